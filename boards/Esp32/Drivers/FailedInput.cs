namespace NanoTune.Boards.Esp32;

/// <summary>
/// Stands in for a driver that would not open. Its loop trips, and the console still starts, so the wiring can be changed.
/// </summary>
internal sealed class FailedInput : IInput
{
    public bool Sample(int now, int conversions) => false;

    public int Read(int channel) => Signal.Invalid;
}
