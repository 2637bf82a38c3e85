namespace NanoTune.Boards.Esp32;

/// <summary>A sensor's converter.</summary>
internal interface IAnalogInput
{
    /// <summary>A <see cref="Signal"/> in percent of the converter's range, or <see cref="Signal.Invalid"/>.</summary>
    int Read();
}
