using System.Runtime.CompilerServices;

// The firmware's scan takes short cuts through these classes that are no part of the library's API.
[assembly: InternalsVisibleTo("NanoTune.Firmware")]
