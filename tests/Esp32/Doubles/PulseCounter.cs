using NanoTune.Tests.Esp32;

namespace System.Device.Gpio;

public enum GpioPulsePolarity
{
    Both,
    Falling,
    Rising,
}

public struct GpioPulseCount
{
    public long Count { get; set; }
}

/// <summary>Counts nothing until it is started, and cannot tell when a pulse came.</summary>
public sealed class GpioPulseCounter
{
    // The share of its period for which a meter's output is high.
    private const double Duty = 0.4;

    private readonly Pad _pad;
    private GpioPulsePolarity _polarity = GpioPulsePolarity.Falling;
    private ushort _filter;
    private long _start = -1;

    public GpioPulseCounter(int pinNumberA) => _pad = Chip.Pad(pinNumberA);

    public GpioPulsePolarity Polarity
    {
        get => _polarity;
        set => _polarity = _start < 0 ? value : throw new InvalidOperationException("The counter is running.");
    }

    /// <summary>Documented in clock cycles, and passed on as nanoseconds.</summary>
    public ushort FilterPulses
    {
        get => _filter;
        set => _filter = value <= 1023 ? value : throw new ArgumentException("The filter is too long.");
    }

    public void Start() => _start = _start < 0 ? Edges() : throw new InvalidOperationException("The counter is running.");

    /// <summary>Allocates its result.</summary>
    public GpioPulseCount Read()
    {
        Chip.Allocations++;
        return _pad.Failure == null ? new GpioPulseCount { Count = _start < 0 ? 0 : Edges() - _start } : throw _pad.Failure;
    }

    private long Edges() =>
        (_polarity == GpioPulsePolarity.Falling ? 0 : (long)(_pad.Pulses + Duty))
        + (_polarity == GpioPulsePolarity.Rising ? 0 : (long)_pad.Pulses);
}
