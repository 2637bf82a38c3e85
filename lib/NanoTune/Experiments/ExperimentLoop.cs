using NanoTune.Control;
using NanoTune.Identification;
using NanoTune.Numerics;
using NanoTune.Tuning;

namespace NanoTune.Experiments;

/// <summary>The loop as an experiment sees it. Values are <see cref="Signal"/>s, and times are in scans.</summary>
/// <remarks>
/// The deviation is the measurement less the setpoint, negated for a reverse-acting process. To an experiment, therefore, the setpoint is 0
/// and more output always raises the deviation. What a scan reads is held in fields, because a property costs the interpreter a call.
/// </remarks>
internal sealed class ExperimentLoop
{
    public readonly TuneOptions Options;
    public readonly SensorFilter Sensor;
    public readonly ExperimentRecord Record;
    public readonly TuneGuard Guard;
    public readonly int OutputMin;
    public readonly int OutputMax;
    public readonly int Amplitude;
    public readonly int Limit;
    public readonly int Timeout;

    /// <summary>The swing that an experiment sizes itself by: the limit, or less near the ends of the measurement's range.</summary>
    public readonly int Room;

    /// <summary>How long to wait for a measurement that does not move: ten minutes, or longer at a slow scan.</summary>
    public readonly int Patience;

    /// <summary>
    /// The time scale assumed for an unknown process, between the scan and the <see cref="Patience"/>: 6 s at a scan of 0.1 s.
    /// </summary>
    public readonly int Pace;

    /// <summary>The window of a time-proportioned output; 1 for any other.</summary>
    public readonly int Window;

    /// <summary>The scans since the tune began.</summary>
    public int Scans;

    /// <summary>This scan's deviation, without spikes.</summary>
    public int Deviation;

    /// <summary>The output last applied. During a scan it is the partner of the sensor's previous sample.</summary>
    public int Output;

    /// <summary>The best estimate so far of the output that holds the setpoint.</summary>
    public int Holding;

    /// <summary>The likely cause, should the tune now run into its limit or its timeout.</summary>
    public TuneReason LikelyCause;

    /// <summary>Whether the last experiment gave a usable model, and no sure sign of an unstable process. If it is repeated, the process may be nonlinear.</summary>
    public bool HasRoughModel;

    /// <summary>Whether the model so far is sound, but needs a longer or a stronger experiment.</summary>
    public bool IsUnsure;

    /// <summary>The last plain cycle of the newest relay, if there is one.</summary>
    public CycleShape? Shape;

    private const double LongestTimeout = 1e9;
    private const int PatienceSecondsOrScans = 600;
    private const double LongestSensorInterval = 1.2;
    private const int SmallestJump = Signal.Percent / 20;
    private const int WantedSwingInNoise = 40;

    private readonly int _setpoint;
    private readonly int _sign;
    private readonly int _maxChange;

    public ExperimentLoop(TuneOptions options, int measurement, int output, int recordBlocks = ExperimentRecord.MostBlocks)
    {
        Options = options;
        Record = new ExperimentRecord(recordBlocks);
        OutputMin = Signal.FromPercent(options.OutputMin);
        OutputMax = Signal.FromPercent(options.OutputMax);
        Amplitude = Signal.FromPercent(options.Amplitude);
        Limit = Signal.FromPercent(options.Limit);
        Timeout = ToScans(options.Timeout);
        Room = Signal.Clamp(Signal.FromPercent(Elementary.Min(options.Setpoint, options.Ceiling - options.Setpoint)), Limit / 8, Limit);
        Patience = Signal.Clamp(ToScans(PatienceSecondsOrScans), PatienceSecondsOrScans, int.MaxValue);
        Window = ToScans(options.OutputWindow);
        Pace = (int)Elementary.Max(Elementary.Sqrt(0.6 * Patience), Elementary.Max(20, Window));
        _setpoint = Signal.FromPercent(options.Setpoint);
        _sign = options.Action == ControlAction.Reverse ? -1 : 1;
        _maxChange = options.OutputRate == 0 ? Signal.Limit : Signal.Clamp(Signal.FromPercent(options.OutputRate * options.Period), 1, Signal.Limit);
        Holding = Output = Signal.Clamp(output, OutputMin, OutputMax);
        Deviation = measurement == Signal.Invalid ? 0 : _sign * (Signal.Clamp(measurement, -Signal.Limit, Signal.Limit) - _setpoint);
        bool isIntervalKnown = 0 < options.SensorInterval;
        int longestInterval = isIntervalKnown ? ToScans(options.SensorInterval) : ToScans(LongestSensorInterval) + 1;
        Sensor = new SensorFilter(Deviation, longestInterval, isIntervalKnown);
        Guard = new TuneGuard(this);
        SensorTraits? known = options.KnownSensor;
        if (known != null)
        {
            Sensor.Assume(Signal.FromPercent(known.Noise), Signal.FromPercent(known.Step), ToScans(known.Interval));
            Sensor.Ripple = Signal.FromPercent(known.Ripple);
            Sensor.RippleScans = (int)(known.RipplePeriod / options.Period);
        }
    }

    /// <summary>How the loop reached the setpoint, and what that showed.</summary>
    public Arrival Arrival { get; } = new();

    /// <summary>Whether a relay has cycled with a swing that a ripple could account for.</summary>
    public bool IsSwingSmall => Shape != null && Shape.Scans != 0 && Shape.LatestSwing < Room / 12;

    /// <summary>The peak that a relay should reach: well clear of the noise, and well within the <see cref="Room"/>.</summary>
    public int WantedSwing =>
        Signal.Clamp(WantedSwingInNoise * Signal.Clamp(Sensor.Noise + (Sensor.Resolution / 4), 0, Signal.Span), Room / 5, Room / 3);

    /// <summary>Whether the measurement is at an end of its span, where even a noisy sensor reads steadily.</summary>
    public bool IsAtEndOfRange => (_sign * Deviation) + _setpoint is < Signal.Percent / 2 or > Signal.Span - (Signal.Percent / 2);

    /// <summary>What the sensor has shown of itself so far. It allocates.</summary>
    public SensorTraits Traits() => new()
    {
        Noise = Signal.ToPercent(Sensor.Noise),
        Ripple = Signal.ToPercent(Sensor.Ripple),
        RipplePeriod = Sensor.RippleScans * Options.Period,
        Step = Signal.ToPercent(Sensor.Resolution),
        Interval = Sensor.Interval * Options.Period,
    };

    /// <summary>Converts seconds to at least one scan.</summary>
    public int ToScans(double seconds) => (int)Elementary.Clamp((seconds / Options.Period) + 0.5, 1, LongestTimeout);

    /// <summary>Begins a scan with its measurement.</summary>
    public void Sense(int measurement)
    {
        // Anything this far out, a failed conversion included, says nothing about the process.
        Sensor.Step(measurement is > Signal.Limit or < -Signal.Limit ? Deviation : _sign * (measurement - _setpoint));
        Deviation = Sensor.Latest;
        Scans++;
        if (Record.IsOn)
        {
            Record.Add(Output, Sensor.Previous);
        }
    }

    /// <summary>Ends a scan, and gives the output that the limits allow.</summary>
    public int Drive(int wanted)
    {
        if (wanted == Output)
        {
            return wanted;
        }

        Sensor.HasOutputJumped |= (uint)(wanted - Output + SmallestJump) > 2 * SmallestJump;
        wanted = wanted > Output + _maxChange ? Output + _maxChange : wanted < Output - _maxChange ? Output - _maxChange : wanted;
        return Output = wanted > OutputMax ? OutputMax : wanted < OutputMin ? OutputMin : wanted;
    }

    /// <summary>Whether the output is at its upper limit (side 1) or its lower one (side −1).</summary>
    public bool IsSaturated(int side) => Output == (side > 0 ? OutputMax : OutputMin);

    /// <summary>Widens the hysteresis beyond a small swing that led nowhere, since it may be a ripple's or a last digit's and not the relay's.</summary>
    public void SuspectRipple()
    {
        if (IsSwingSmall)
        {
            Sensor.Ripple = Signal.Clamp(Shape!.Swing * 5 / 8, Sensor.Ripple, Signal.Span);
        }
    }

    /// <summary>A controller for the deviation, within the output's limits; null if its format cannot hold the gains. It allocates.</summary>
    public Pid? CreatePid(PidGains? gains)
    {
        Pid? pid = gains == null ? null : Pid.TryCreate(gains, Options.Period);
        pid?.SetLimits(OutputMin, OutputMax, _maxChange);
        return pid;
    }
}
