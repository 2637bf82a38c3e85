using NanoTune.Tests.Esp32;

namespace System.Device.Dac;

public sealed class DacController
{
    public static DacController GetDefault() => new();

    /// <summary>Fails for a channel that was open before the interpreter restarted.</summary>
    public DacChannel OpenChannel(int channelNumber)
    {
        if (channelNumber is not (0 or 1) || Chip.Pad(25 + channelNumber).IsDacOpen)
        {
            throw new ArgumentException("The channel is unavailable.");
        }

        return new DacChannel(Chip.Pad(25 + channelNumber));
    }
}

public sealed class DacChannel
{
    private readonly Pad _pad;

    internal DacChannel(Pad pad)
    {
        _pad = pad;
        pad.IsDacOpen = true;
    }

    /// <summary>Masks the value instead of clamping it.</summary>
    public void WriteValue(ushort value) => _pad.Level = (value & 0xFF) / 255.0;
}
