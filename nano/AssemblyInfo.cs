using System.Reflection;
using System.Runtime.CompilerServices;

// The runtime binds by the first two numbers, so a program built against an earlier release needs them to stay.
[assembly: AssemblyVersion("1.0.0.0")]
[assembly: InternalsVisibleTo("NanoTune.Pairs")]
[assembly: InternalsVisibleTo("NFUnitTest")]
