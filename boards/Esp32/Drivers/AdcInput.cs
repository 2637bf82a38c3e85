using System;
using System.Device.Adc;

namespace NanoTune.Boards.Esp32;

/// <summary>An oversampled input on ADC1. ADC2 is of no use, because it fails while Wi-Fi runs, as it does by default.</summary>
internal sealed class AdcInput : IAnalogInput
{
    private readonly AdcChannel _channel;
    private readonly int _samples;

    /// <summary>Averages <paramref name="samples"/> conversions, after dropping the highest and the lowest of two more.</summary>
    public AdcInput(AdcController controller, int pin, int samples)
    {
        _channel = controller.OpenChannel(ChannelOf(pin));
        _samples = samples;
    }

    public int Read()
    {
        try
        {
            return ReadTrimmedMean();
        }
        catch (Exception)
        {
            return Signal.Invalid;
        }
    }

    private static int ChannelOf(int pin) => pin switch
    {
        >= 32 and <= 35 => pin - 28,
        >= 36 and <= 39 => pin - 36,
        _ => throw new ArgumentException("GPIO" + pin + " is not on ADC1; use GPIO32 to GPIO39."),
    };

    private int ReadTrimmedMean()
    {
        int sum = 0;
        int lowest = Signal.FullScaleCounts;
        int highest = 0;
        for (int i = _samples + 2; i > 0; i--)
        {
            int counts = _channel.ReadValue();
            sum += counts;
            lowest = counts < lowest ? counts : lowest;
            highest = counts > highest ? counts : highest;
        }

        // The chip's driver reports a failed conversion as -1.
        return lowest < 0 ? Signal.Invalid : Signal.FromCounts(sum - lowest - highest, _samples);
    }
}
