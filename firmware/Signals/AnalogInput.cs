using NanoTune.Numerics;

namespace NanoTune.Firmware;

/// <summary>One of the board's inputs. It rides through a bad sample on the last good one, and reports a failed sensor or a high level.</summary>
internal sealed class AnalogInput
{
    /// <summary>The last good raw reading, or <see cref="Signal.Invalid"/> before the first.</summary>
    public int Raw = Signal.Invalid;

    /// <summary>The measurement made from <see cref="Raw"/>.</summary>
    public int Measurement;

    /// <summary>The mean of the last sixteen or so raw readings, for calibration.</summary>
    public int SmoothedRaw;

    private const int SmoothingBits = 4;
    private const double SecondsToTrip = 0.5;

    // NAMUR NE 43's failure currents, 3.6 and 21 mA, as fractions of the 16 mA span.
    private const double FailsBelow = 0.4 / 16;
    private const double FailsAbove = 1.0 / 16;

    private const int GlitchJump = 10 * Signal.Percent;
    private const int GlitchHeld = -1;

    // A bad sample counts double, so that a contact which fails every other scan trips too.
    private const int BadWeight = 2;

    private readonly IBoard _board;
    private readonly int _channel;
    private InputScaling? _scaling;
    private int _lowest;
    private int _highest;
    private int _tripLevel;
    private int _tripWeight;
    private int _badWeight;
    private int _highWeight;
    private int _rawBefore;

    public AnalogInput(IBoard board, int channel)
    {
        _board = board;
        _channel = channel;
    }

    /// <summary>The fault that the latest sample points to, however briefly it has stood.</summary>
    public Fault Standing { get; private set; }

    public void Configure(SettingValues values)
    {
        int loop = _channel + 1;
        _scaling = InputScaling.From(values, loop);
        ConfigureRange(values, loop);
        _tripLevel = values[loop, LoopKey.TripHigh] == Setting.Off ? int.MaxValue : values.SignalOf(loop, LoopKey.TripHigh);
        _tripWeight = BadWeight * (int)Elementary.Max(2, SecondsToTrip / values.Period);
        if (Raw != Signal.Invalid)
        {
            Measurement = _scaling == null ? Raw : _scaling.Convert(Raw);
        }
    }

    /// <summary>Takes a sample, and gives the fault that has lasted long enough to trip, if any.</summary>
    public Fault Read()
    {
        int raw = _board.ReadInput(_channel);
        if (raw < _lowest || raw > _highest)
        {
            return Weigh(ref _badWeight, raw == Signal.Invalid ? Fault.ReadingFailed : Fault.OutOfRange);
        }

        if (raw is 0 or Signal.Span && IsGlitch(raw))
        {
            return Fault.None;
        }

        _rawBefore = Raw;
        int jump = raw - SmoothedRaw;
        SmoothedRaw = (uint)(jump + GlitchJump) > 2 * GlitchJump ? raw : SmoothedRaw + (jump >> SmoothingBits);
        Raw = raw;
        Measurement = _scaling == null ? raw : _scaling.Convert(raw);
        if (Measurement > _tripLevel)
        {
            return Weigh(ref _highWeight, Fault.HighLevel);
        }

        if ((_badWeight | _highWeight) != 0)
        {
            Recover();
        }

        return Fault.None;
    }

    private void ConfigureRange(SettingValues values, int loop)
    {
        _lowest = values.SignalOf(loop, LoopKey.InputMin);
        _highest = values.SignalOf(loop, LoopKey.InputMax);
        if (values[loop, LoopKey.InputType] != 0)
        {
            // The converter's own ends count as failures too, since a current beyond them cannot be seen.
            double at4 = values[loop, LoopKey.Input4mA];
            double at20 = values[loop, LoopKey.Input20mA];
            _lowest = Signal.Clamp(Signal.FromPercent(at4 - ((at20 - at4) * FailsBelow)), _lowest, Signal.Span) + 1;
            _highest = Signal.Clamp(Signal.FromPercent(at20 + ((at20 - at4) * FailsAbove)), 0, _highest) - 1;
        }
    }

    // A leap to the very end of the converter's range is believed only when the next sample repeats it, or when it ends a spike from there.
    private bool IsGlitch(int raw)
    {
        bool isGlitch = _rawBefore != GlitchHeld && Raw != Signal.Invalid
            && raw - Raw is > GlitchJump or < -GlitchJump && raw - _rawBefore is > GlitchJump or < -GlitchJump;
        _rawBefore = GlitchHeld;
        return isGlitch;
    }

    private Fault Weigh(ref int weight, Fault fault)
    {
        Standing = fault;
        weight += BadWeight;
        if (weight < _tripWeight)
        {
            return Fault.None;
        }

        weight = _tripWeight;
        return fault;
    }

    private void Recover()
    {
        Standing = Fault.None;
        _badWeight -= _badWeight > 0 ? 1 : 0;
        _highWeight -= _highWeight > 0 ? 1 : 0;
    }
}
