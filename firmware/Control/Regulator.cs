using System.Runtime.CompilerServices;
using NanoTune.Control;
using NanoTune.Numerics;

namespace NanoTune.Firmware;

/// <summary>What runs a loop in auto: the setpoint and its ramp, then the PID or the Smith predictor, then the output's limits.</summary>
internal sealed class Regulator
{
    public readonly InputChannel Input;

    /// <summary>Takes a <see cref="CrossCoupling"/>'s share. The Smith predictor takes none.</summary>
    public readonly Pid Pid = new(new PidGains(), 1);

    /// <summary>
    /// The PID, while its step is all of <see cref="Step"/>. The scan then saves a call. Only new settings or a new start end that.
    /// </summary>
    public Pid? PlainPid;

    /// <summary>The same for the Smith predictor.</summary>
    public SmithPredictor? PlainPredictor;

    /// <summary>The setpoint that was asked for.</summary>
    public int Target;

    /// <summary>The setpoint that the controller works to.</summary>
    public int Setpoint;

    // A slow ramp moves by less than a signal's step in a scan.
    private const int RampBits = 16;

    private GainSchedule? _schedule;
    private SetpointFilter? _filter;
    private SmithPredictor? _predictor;
    private int _min;
    private int _max;
    private int _maxChange;
    private bool _isProportional;
    private long _rampStep;
    private long _ramped;

    // A start that waits for the first measurement: the output to hold until then, and the bias to go on with.
    private int _waitingOutput = Signal.Invalid;
    private double _waitingBias;

    public Regulator(InputChannel input) => Input = input;

    public int Error => Setpoint - Input.Measurement;

    public bool IsRateLimited => _maxChange != Signal.Span;

    /// <summary>The constant term of a PID with no integral action, which nothing else would find again; otherwise off.</summary>
    public double Bias => !_isProportional ? Setting.Off : _waitingOutput != Signal.Invalid ? _waitingBias : Pid.Bias;

    /// <summary>True means that another controller has taken the place of the last, and needs a <see cref="Start"/>.</summary>
    public bool Configure(SettingValues values, int loop, Traits changed)
    {
        bool controllerChanged = (changed & Traits.Controller) != 0;
        bool isReplaced = controllerChanged && (_predictor != null || values.RunsPredictor(loop));
        if (controllerChanged)
        {
            ConfigureController(values, loop);
        }

        double rate = values[loop, LoopKey.OutputRate];
        _maxChange = rate == 0 ? Signal.Span : (int)Elementary.Clamp(rate * values.Period * Signal.Percent, 1, Signal.Span);
        _min = values.SignalOf(loop, LoopKey.OutputMin);
        _max = Signal.FromPercent(values.HighestOutput(loop));
        Pid.SetLimits(_min, _max, _maxChange);
        _predictor?.SetLimits(_min, _max, _maxChange);

        double ramp = values[loop, LoopKey.SetpointRate] * values.Period;
        _rampStep = ramp == 0 ? 0 : 1 + (long)(ramp * Signal.Percent * (1 << RampBits));
        bool keepsTarget = loop == 2 && values.IsCascade && (changed & Traits.Setpoint) == 0;
        Target = keepsTarget ? Target : values.SignalOf(loop, LoopKey.Setpoint);
        PlaceSetpoint(_rampStep == 0 ? Target : Setpoint);
        return isReplaced;
    }

    /// <summary>The gains in use.</summary>
    public PidGains Gains(SettingValues values, int loop) => _schedule == null ? values.GainsOf(loop) : _schedule.Gains(values, loop);

    /// <summary>Once for each scan, after it. True means that it has taken other gains from a schedule.</summary>
    public bool FollowSchedule(SettingValues values, int loop)
    {
        if (_schedule == null || !_schedule.Follow(Input.Measurement))
        {
            return false;
        }

        ConfigurePid(values, loop);
        return true;
    }

    /// <summary>
    /// Takes the setpoint from the outer loop of a cascade. No ramp holds that back, since it would only lag the outer loop.
    /// </summary>
    public void Follow(int setpoint)
    {
        Target = setpoint;
        if (PlainPid is not { } pid || _rampStep != 0)
        {
            PlaceSetpoint(setpoint);
        }
        else
        {
            Setpoint = setpoint;
            pid.Aim(setpoint);
        }
    }

    /// <summary>Tells the controller what became of its last output, so that it does not wind up.</summary>
    public void Track(int achieved)
    {
        Pid.Track(achieved);
        _predictor?.Track(achieved);
    }

    public bool IsAtLimit(int output) => output <= _min || output >= _max;

    public int Limit(int output) => output < _min ? _min : output > _max ? _max : output;

    /// <summary>One scan's move towards a manual output.</summary>
    public int Approach(int output, int wanted) =>
        wanted - output > _maxChange ? output + _maxChange : output - wanted > _maxChange ? output - _maxChange : wanted;

    /// <summary>Takes over from this output: without a bump, or else with the <see cref="Bias"/> from before an interruption.</summary>
    public void Start(int output, double bias = Setting.Off)
    {
        _waitingBias = bias;
        _waitingOutput = Input.Raw == Signal.Invalid ? output : Signal.Invalid;

        // A ramp leaves from where the process is.
        PlaceSetpoint(_rampStep == 0 ? Target : Signal.Clamp(Input.Measurement, 0, Signal.Span));
        _filter?.Start(Setpoint);
        Pid.Setpoint = Setpoint;
        Pid.Start(Input.Measurement, output);
        _predictor?.Start(Input.Measurement, output);
        if (_isProportional && bias != Setting.Off)
        {
            Pid.Bias = bias;
        }
    }

    public int Step()
    {
        if (_waitingOutput != Signal.Invalid)
        {
            if (Input.Raw == Signal.Invalid)
            {
                return Limit(_waitingOutput);
            }

            Start(_waitingOutput, _waitingBias);
        }

        if (Setpoint != Target)
        {
            long left = ((long)Target << RampBits) - _ramped;
            _ramped += left > _rampStep ? _rampStep : left < -_rampStep ? -_rampStep : left;
            Setpoint = (int)(_ramped >> RampBits);
            PassSetpoint();
        }

        if (_predictor != null)
        {
            return _predictor.StepInRange(Input.Measurement);
        }

        if (_filter != null)
        {
            Pid.Setpoint = _filter.Step(Setpoint);
        }

        return Pid.StepInRange(Input.Measurement);
    }

    private void ConfigureController(SettingValues values, int loop)
    {
        _schedule = values[loop, LoopKey.SchedulePoints] == 0 ? null : _schedule ?? new GainSchedule(Input.Measurement);
        _schedule?.Configure(values, loop);
        if (values.RunsPredictor(loop))
        {
            _predictor = new SmithPredictor(values.ModelOf(loop), values[loop, LoopKey.ModelTo], values.Period, values.ActionOf(loop));
            _isProportional = false;
            return;
        }

        PidGains gains = ConfigurePid(values, loop);
        _predictor = null;
        _isProportional = gains.Ti == 0;
        if (gains.SetpointLag == 0)
        {
            _filter = null;
        }
        else if (_filter == null)
        {
            _filter = new SetpointFilter();
            _filter.Start(Setpoint);
        }

        _filter?.Configure(gains.SetpointLead, gains.SetpointLag, values.Period);
    }

    private PidGains ConfigurePid(SettingValues values, int loop)
    {
        // Gains between two points at the very edge of the PID's range may fall outside it. The last ones then stay.
        PidGains gains = Gains(values, loop);
        if (_schedule == null)
        {
            Pid.Configure(gains, values.Period, values.ActionOf(loop));
        }
        else if (PidRange.Check(gains, values.Period) == null)
        {
            Pid.ConfigureInRange(gains, values.Period, values.ActionOf(loop));
        }

        return gains;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void PlaceSetpoint(int setpoint)
    {
        _ramped = setpoint == _ramped >> RampBits ? _ramped : (long)setpoint << RampBits;
        Setpoint = setpoint;
        PassSetpoint();
    }

    private void PassSetpoint()
    {
        bool isSettled = Setpoint == Target && _waitingOutput == Signal.Invalid;
        PlainPid = isSettled && _predictor == null && _filter == null ? Pid : null;
        PlainPredictor = isSettled ? _predictor : null;
        if (_predictor != null)
        {
            _predictor.Setpoint = Setpoint;
        }
        else if (_filter == null)
        {
            Pid.Setpoint = Setpoint;
        }
    }
}
