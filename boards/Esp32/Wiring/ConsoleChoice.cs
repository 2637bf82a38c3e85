namespace NanoTune.Boards.Esp32;

/// <summary>Where the console is. The numbers are those of the <c>console.port</c> setting's words, and are stored.</summary>
internal enum ConsoleChoice
{
    Auto,
    Usb,
    Adapter,
}
