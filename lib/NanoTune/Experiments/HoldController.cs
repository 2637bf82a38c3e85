using NanoTune.Control;
using NanoTune.Numerics;

namespace NanoTune.Experiments;

/// <summary>
/// Brings the process to rest after an experiment and keeps it at the setpoint, within the relay's amplitude of the holding output.
/// </summary>
internal sealed class HoldController
{
    // In half cycles: how long the output must have been steady to show a lost hold, or a changed load.
    private const int LostWindows = 6;
    private const int RestedWindows = 3;

    private readonly ExperimentLoop _loop;
    private readonly int _centre;
    private readonly Pid? _pid;
    private readonly int _window;
    private int _coastScans;
    private int _coastOutput;
    private int _scansInWindow;
    private int _peak;
    private int _earlierPeak;
    private int _deviation;
    private long _outputSum;
    private int _meanOutput;
    private int _steadyWindows;

    /// <summary>Takes over with gains that are known to be stable, from an experiment that oscillated with about this period.</summary>
    public HoldController(ExperimentLoop loop, PidGains gains, int cycleScans)
    {
        _loop = loop;
        _centre = loop.Holding;
        _window = 1 + (cycleScans / 2);
        CycleScans = cycleScans;
        Gain = gains.Kp;
        _pid = loop.CreatePid(gains);
        _pid?.SetLimits(Within(loop.Holding - loop.Amplitude), Within(loop.Holding + loop.Amplitude), 0);
        _pid?.Start(0, loop.Holding);
    }

    /// <summary>The experiment's period of oscillation: the time scale of the process.</summary>
    public int CycleScans { get; }

    /// <summary>The proportional gain in use.</summary>
    public double Gain { get; }

    /// <summary>The largest deviation over the last half cycle or more.</summary>
    public int RecentPeak => _peak > _earlierPeak ? _peak : _earlierPeak;

    /// <summary>Whether the output has stayed at its end for cycles, so that the process is not what the experiment made it seem.</summary>
    public bool HasLostHold =>
        _steadyWindows >= LostWindows && (_meanOutput == _centre + _loop.Amplitude || _meanOutput == _centre - _loop.Amplitude);

    /// <summary>Takes over from a relay that has just switched.</summary>
    public static HoldController After(ExperimentLoop loop, Relay relay)
    {
        // An unstable process needs a least gain, which the gains in use are known to have.
        PidGains cautious = CautiousGains(relay.Shape, loop.Options.Period);
        PidGains? inUse = loop.Options.GainsInUse;
        PidGains? proven = relay.Shape.ReturnsSlowly && inUse != null && cautious.Kp < inUse.Kp ? inUse : null;

        // Half of one more half cycle takes the energy out of the oscillation.
        return new HoldController(loop, proven ?? cautious, relay.Shape.Scans)
        {
            _coastScans = proven == null ? relay.Shape.Scans / 4 : 0,
            _coastOutput = relay.Levels.Bias + (relay.Side * relay.Levels.Amplitude),
            _earlierPeak = relay.Swing,
        };
    }

    /// <summary>Gives this scan's output.</summary>
    public int Step()
    {
        int deviation = _loop.Deviation;
        int distance = deviation < 0 ? -deviation : deviation;
        _peak = distance > _peak ? distance : _peak;
        _deviation += (deviation - _deviation) >> 2;
        _outputSum += _loop.Output;
        if (++_scansInWindow == _window)
        {
            _earlierPeak = _peak;
            int change = (int)(_outputSum / _window) - _meanOutput;
            _steadyWindows = change < _loop.Amplitude / 16 && change > -_loop.Amplitude / 16 ? _steadyWindows + 1 : 0;
            _meanOutput += change;
            _outputSum = _scansInWindow = _peak = 0;
        }

        int output = _pid == null ? _loop.Holding : _pid.Step(deviation);
        if (_coastScans > 0)
        {
            _coastScans--;
            return _coastOutput;
        }

        return output;
    }

    /// <summary>
    /// The output from which a controller with this gain should take over, so that its integral starts at the holding output.
    /// </summary>
    /// <remarks>If the holder has come to rest well away from that, the load has changed since the experiment.</remarks>
    public int HandOverOutput(double kp) => _steadyWindows >= RestedWindows
        && (_meanOutput > _loop.Holding + (_loop.Amplitude / 5) || _meanOutput < _loop.Holding - (_loop.Amplitude / 5))
        ? _meanOutput
        : _loop.Holding - (int)Elementary.Clamp(kp * _deviation, -_loop.Amplitude / 2, _loop.Amplitude / 2);

    // About a quarter of the ultimate gain. A near double integrator needs the derivative; a square response, from dead time alone, cannot
    // bear it.
    private static PidGains CautiousGains(CycleShape shape, double scanPeriod)
    {
        double period = shape.Scans * scanPeriod;
        double td = shape.IsSquare ? 0 : period / 5;
        double kp = Elementary.Clamp(0.3 * shape.Amplitude / (Elementary.Max(shape.Swing, shape.LatestSwing / 3) + 1), PidRange.MinKp,
            PidRange.MaxKp);
        return new PidGains { Kp = kp, Ti = shape.IsSquare ? period / 2 : 3 * period, Td = td, Tf = td / 5, Ty = period / 100 };
    }

    private int Within(int output) => Signal.Clamp(output, _loop.OutputMin, _loop.OutputMax);
}
