using System.Runtime.CompilerServices;
using NanoTune.Control;
using NanoTune.Numerics;

namespace NanoTune.Firmware;

/// <summary>
/// One of the board's inputs. It rides through a bad reading on the last good one, and reports a failed sensor or a high level.
/// </summary>
/// <remarks>
/// A sound reading sets a band around itself, in which no sample can be a glitch, a leap or a fault. Most scans then test only that.
/// </remarks>
internal sealed class InputChannel
{
    /// <summary>The last good raw reading, or <see cref="Signal.Invalid"/> before the first.</summary>
    public int Raw = Signal.Invalid;

    /// <summary>The measurement made from <see cref="Raw"/>.</summary>
    public int Measurement;

    /// <summary>The mean of the last sixteen or so raw readings.</summary>
    public int SmoothedRaw;

    /// <summary>The input that the scan reads after this one.</summary>
    public InputChannel? Next;

    private const int SmoothingBits = 4;
    private const int Leap = 10 * Signal.Percent;
    private const int ChangesToKnowSensor = 8;
    private const double SecondsToTrip = 0.5;

    // NAMUR NE 43's failure currents, 3.6 and 21 mA, as fractions of the 16 mA span.
    private const double FailsBelow = 0.4 / 16;
    private const double FailsAbove = 1.0 / 16;

    // A bad sample counts double, so that a contact which fails every other scan trips too.
    private const int BadWeight = 2;

    private readonly IBoard _board;
    private readonly int _channel;
    private GlitchFilter _glitches = null!;
    private double _period;
    private InputScaling? _scaling;
    private int _lowest;
    private int _highest;
    private int _tripLevel;
    private int _tripWeight;

    // The trip level, or the lowest of all while a weight stands. One test then tells a scan that there is nothing to do.
    private int _calmLevel;
    private int _badWeight;
    private int _highWeight;
    private int _doubted = Signal.Invalid;

    // The band, and the scans for which it still holds. Each is counted as a change in advance.
    private bool _hasBand;
    private bool _isBandStraight;
    private int _bandLow;
    private int _bandWidth;
    private int _bandScans;
    private int _changes;

    public InputChannel(IBoard board, int channel)
    {
        _board = board;
        _channel = channel;
    }

    /// <summary>The fault that the latest sample points to, however briefly it has stood.</summary>
    public Fault Standing { get; private set; }

    /// <summary>How many good readings have differed from the one before. It wraps.</summary>
    public int Changes => _changes - _bandScans;

    /// <summary>The seconds for which the source repeats a reading, if the board knows; otherwise 0.</summary>
    public double UpdateInterval => _board is ISensors sensors ? sensors.UpdateInterval(_channel) : 0;

    /// <summary>Whether the sensor works, whatever the level.</summary>
    public bool IsSound => Raw != Signal.Invalid && Standing is Fault.None or Fault.HighLevel;

    public void Configure(SettingValues values)
    {
        int loop = _channel + 1;
        DropBand();
        if (_period != values.Period)
        {
            _period = values.Period;
            _glitches = new GlitchFilter((int)-Elementary.Floor(-UpdateInterval / _period), _period);
        }

        _scaling = InputScaling.From(values, loop);
        ConfigureRange(values, loop);
        _tripLevel = values[loop, LoopKey.TripHigh] == Setting.Off ? int.MaxValue : values.SignalOf(loop, LoopKey.TripHigh);
        _calmLevel = (_badWeight | _highWeight) == 0 ? _tripLevel : int.MinValue;
        _tripWeight = BadWeight * (int)Elementary.Max(2, SecondsToTrip / values.Period);
        if (Raw != Signal.Invalid)
        {
            Measurement = Convert(Raw);
        }
    }

    /// <summary>Takes a sample, and gives the fault that has lasted long enough to trip, if any.</summary>
    public Fault Read()
    {
        int sample = _board.ReadInput(_channel);
        if (_bandScans == 0 || (uint)(sample - _bandLow) > (uint)_bandWidth)
        {
            return Examine(sample);
        }

        _bandScans--;
        SmoothedRaw += (sample - SmoothedRaw) >> SmoothingBits;
        if (sample == Raw)
        {
            _changes--;
            return Fault.None;
        }

        Raw = sample;
        if (_scaling != null)
        {
            if (!_isBandStraight)
            {
                return (Measurement = _scaling.Convert(sample)) <= _calmLevel ? Fault.None : CheckLevel();
            }

            sample = _scaling.AlongLine(sample);
        }

        Measurement = sample;
        return Fault.None;
    }

    /// <summary>
    /// The measurement with a jump in it at once, though the next reading may show it false. A tune judges that with hindsight.
    /// </summary>
    public int Latest() => _doubted <= _lowest || _doubted >= _highest || _doubted == Raw ? Measurement : Convert(_doubted);

    public int SmoothedMeasurement() => Convert(SmoothedRaw);

    private int Convert(int raw) => _scaling == null ? raw : _scaling.Convert(raw);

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

    [MethodImpl(MethodImplOptions.NoInlining)]
    private Fault Examine(int sample)
    {
        DropBand();
        int raw = _glitches.Step(sample);
        if ((raw != sample && !IsFirstStep(sample)) || sample < _lowest || sample > _highest)
        {
            return Doubt(sample, raw);
        }

        int jump = sample - SmoothedRaw;
        SmoothedRaw = (uint)(jump + Leap) > 2 * Leap ? sample : SmoothedRaw + (jump >> SmoothingBits);
        _doubted = Signal.Invalid;
        if (sample != Raw)
        {
            _changes++;
            Measurement = Convert(Raw = sample);
        }

        if (Measurement > _calmLevel)
        {
            return CheckLevel();
        }

        if (_glitches.RestingScans > 0 && (uint)(jump + (Leap / 2)) <= Leap && raw == sample)
        {
            SetBand();
        }

        return Fault.None;
    }

    // No two samples in it are a jump apart, nor is any a leap from a mean that moves towards them.
    private void SetBand()
    {
        int reach = Signal.Least(_glitches.Tolerance, Leap) / 2;
        int highest = _scaling == null ? Signal.Least(_highest, _calmLevel) : _highest;
        _bandLow = Signal.Most(Raw - reach, _lowest);
        _bandWidth = Signal.Least(Raw + reach, highest) - _bandLow;
        _isBandStraight = _scaling != null && _scaling.IsStraight(_bandLow, _bandLow + _bandWidth, _calmLevel);
        _changes += _bandScans = _glitches.RestingScans;
        _hasBand = true;
    }

    private void DropBand()
    {
        if (_hasBand)
        {
            _glitches.Skip(_bandScans, Raw);
            _changes -= _bandScans;
            _bandScans = 0;
            _hasBand = false;
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private Fault CheckLevel()
    {
        DropBand();
        return Measurement > _tripLevel ? Weigh(ref _highWeight, Fault.HighLevel) : Recover();
    }

    // A reading that has hardly ever moved, as from a calibrator, has no noise to judge a jump by. Only a leap to either end is held back.
    private bool IsFirstStep(int sample) => (uint)_changes < ChangesToKnowSensor && sample > _lowest && sample < _highest;

    // A bad reading that the filter still holds back weighs once, however many scans repeat it.
    private Fault Doubt(int sample, int raw)
    {
        _doubted = sample;
        bool isBad = sample < _lowest || sample > _highest, isBelieved = raw < _lowest || raw > _highest;
        if (!isBad || !(isBelieved || Standing is Fault.None or Fault.HighLevel))
        {
            return Fault.None;
        }

        Fault failure = sample == Signal.Invalid && _board is ISensors sensors ? sensors.FaultOf(_channel) : Fault.ReadingFailed;
        return Weigh(ref _badWeight, sample == Signal.Invalid ? failure : Fault.OutOfRange);
    }

    private Fault Weigh(ref int weight, Fault fault)
    {
        Standing = fault;
        _calmLevel = int.MinValue;
        weight += BadWeight;
        if (weight < _tripWeight)
        {
            return Fault.None;
        }

        weight = _tripWeight;
        return fault;
    }

    private Fault Recover()
    {
        Standing = Fault.None;
        _badWeight -= _badWeight > 0 ? 1 : 0;
        _highWeight -= _highWeight > 0 ? 1 : 0;
        _calmLevel = (_badWeight | _highWeight) == 0 ? _tripLevel : int.MinValue;
        return Fault.None;
    }
}
