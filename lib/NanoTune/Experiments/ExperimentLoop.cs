using NanoTune.Control;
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
    public readonly int OutputMin;
    public readonly int OutputMax;
    public readonly int Amplitude;
    public readonly int Limit;
    public readonly int Timeout;

    /// <summary>The swing that an experiment sizes itself by: the limit, or less near the ends of the measurement's range.</summary>
    public readonly int Room;

    /// <summary>How long to wait for an unknown process. The scan and the timeout are the only hints, so it follows their geometric mean.</summary>
    public readonly int Pace;

    /// <summary>The scans since the tune began.</summary>
    public int Scans;

    /// <summary>This scan's deviation, without spikes.</summary>
    public int Deviation;

    /// <summary>The output last applied. During a scan it is the partner of the sensor's previous sample.</summary>
    public int Output;

    /// <summary>The best estimate so far of the output that holds the setpoint.</summary>
    public int Holding;

    /// <summary>Why the tune must stop, once an experiment has found out.</summary>
    public TuneReason Failure;

    /// <summary>The likely cause, should the tune now run into its limit or its timeout.</summary>
    public TuneReason Suspicion;

    /// <summary>Whether the last experiment gave a usable model, and no sure sign of an unstable process. If it is repeated, the process may be nonlinear.</summary>
    public bool HasRoughModel;

    /// <summary>The last plain cycle of the newest relay, if there is one.</summary>
    public CycleShape? Shape;

    private const double LongestTimeout = 1e9;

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
        Pace = (int)Elementary.Max(Elementary.Sqrt(Timeout / 10.0), 20);
        _setpoint = Signal.FromPercent(options.Setpoint);
        _sign = options.Action == ControlAction.Reverse ? -1 : 1;
        _maxChange = options.OutputRate == 0 ? Signal.Limit : Signal.Clamp(Signal.FromPercent(options.OutputRate * options.Period), 1, Signal.Limit);
        Holding = Output = Signal.Clamp(output, OutputMin, OutputMax);
        Deviation = measurement == Signal.Invalid ? 0 : _sign * (Signal.Clamp(measurement, -Signal.Limit, Signal.Limit) - _setpoint);
        Sensor = new SensorFilter(Deviation);
    }

    /// <summary>How the loop reached the setpoint, and what that showed.</summary>
    public Arrival Arrival { get; } = new();

    /// <summary>Whether a relay has cycled with a swing that a ripple could account for.</summary>
    public bool IsSwingSmall => Shape != null && Shape.Scans != 0 && Shape.Swing < Room / 12;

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
            Sensor.Wander = Signal.Clamp(Shape!.Swing * 5 / 8, Sensor.Wander, Signal.Span);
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
