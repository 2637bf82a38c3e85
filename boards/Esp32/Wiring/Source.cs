namespace NanoTune.Boards.Esp32;

/// <summary>What an input reads. The numbers are those of the <c>input.source</c> setting's words, and are stored.</summary>
internal enum Source
{
    Analog,
    Ultrasonic,
    Pulse,
    Ads1115,
}
