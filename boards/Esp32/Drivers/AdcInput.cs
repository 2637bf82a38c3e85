using System;
using System.Device.Adc;

namespace NanoTune.Boards.Esp32;

/// <summary>An oversampled input on ADC1. ADC2 is of no use, because it fails while Wi-Fi runs, as it does by default.</summary>
/// <remarks>The conversions are spread over the time before a scan, which keeps them out of it and averages a pump's ripple.</remarks>
internal sealed class AdcInput : IInput
{
    /// <summary>The most conversions in a reading. An input that needs fewer takes the last of them.</summary>
    public const int Conversions = 18;

    private readonly AdcChannel _channel;
    private readonly int _first;
    private int _next;
    private int _sum;
    private int _lowest;
    private int _highest;
    private int _reading;

    /// <summary>Averages <paramref name="samples"/> conversions, after dropping the highest and the lowest of two more.</summary>
    public AdcInput(AdcController controller, int pin, int samples)
    {
        _channel = controller.OpenChannel(ChannelOf(pin));
        _next = _first = Conversions - samples - 2;
    }

    public bool Sample(int now, int conversions)
    {
        // Fewer are due than were taken only when the wait has started again.
        if (conversions < _next)
        {
            _next = _first;
        }

        if (conversions > _next)
        {
            ConvertUpTo(conversions);
        }

        return false;
    }

    public int Read(int channel)
    {
        // Only a scan that comes with no idle time before it has any left to do.
        if (_next < Conversions)
        {
            ConvertUpTo(Conversions);
        }

        _next = _first;
        return _reading;
    }

    private static int ChannelOf(int pin) => pin switch
    {
        >= 32 and <= 35 => pin - 28,
        >= 36 and <= 39 => pin - 36,
        _ => throw new ArgumentException("GPIO" + pin + " is not on ADC1; use GPIO32 to GPIO39."),
    };

    private void ConvertUpTo(int end)
    {
        if (_next == _first)
        {
            _sum = _highest = 0;
            _lowest = Signal.FullScaleCounts;
        }

        try
        {
            // The chip's driver reports a failed conversion as -1, which spoils the reading.
            for (int i = _next; i < end && _lowest >= 0; i++)
            {
                int counts = _channel.ReadValue();
                _sum += counts;
                _lowest = counts < _lowest ? counts : _lowest;
                _highest = counts > _highest ? counts : _highest;
            }
        }
        catch (Exception)
        {
            _lowest = -1;
        }

        _next = end;
        if (end == Conversions)
        {
            _reading = _lowest < 0 ? Signal.Invalid : Signal.FromCounts(_sum - _lowest - _highest, Conversions - _first - 2);
        }
    }
}
