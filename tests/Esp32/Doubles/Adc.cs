using NanoTune.Tests.Esp32;

namespace System.Device.Adc;

public sealed class AdcController
{
    /// <summary>Takes a channel, not a GPIO number.</summary>
    public AdcChannel OpenChannel(int channelNumber) =>
        channelNumber is >= 0 and < 20 ? new AdcChannel(channelNumber) : throw new ArgumentException("No such channel.");
}

public sealed class AdcChannel
{
    private readonly int[] _adc1Pins = { 36, 37, 38, 39, 32, 33, 34, 35 };
    private readonly int _channel;

    internal AdcChannel(int channel) => _channel = channel;

    /// <summary>One raw conversion. ADC2 fails, because Wi-Fi is on by default.</summary>
    public int ReadValue() =>
        _channel < _adc1Pins.Length ? Chip.Pad(_adc1Pins[_channel]).Convert() : throw new InvalidOperationException("The pin is unavailable.");
}
