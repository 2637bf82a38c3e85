namespace NanoTune.Boards.Esp32;

/// <summary>The driver of one input, or of both. It measures between scans, so that a scan neither waits nor allocates.</summary>
internal interface IInput
{
    /// <summary>Starts or collects whatever is due. True means that it has left garbage.</summary>
    /// <param name="now">The clock, in microseconds.</param>
    /// <param name="conversions">How many of a reading's <see cref="AdcInput.Conversions"/> are due by now.</param>
    bool Sample(int now, int conversions);

    /// <summary>A <see cref="Signal"/> from 0 to 100 %, or <see cref="Signal.Invalid"/>, or minus a <see cref="Firmware.Fault"/>.</summary>
    int Read(int channel);
}
