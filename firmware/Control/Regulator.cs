using NanoTune.Control;
using NanoTune.Numerics;

namespace NanoTune.Firmware;

/// <summary>What runs a loop in auto: its setpoint, the PID behind its setpoint filter or the Smith predictor, and the output's limits.</summary>
internal sealed class Regulator
{
    public readonly InputChannel Input;

    /// <summary>Takes a <see cref="CrossCoupling"/>'s share. The Smith predictor takes none.</summary>
    public readonly Pid Pid = new(new PidGains(), 1);

    /// <summary>The PID, while its step is all of <see cref="Step"/>. The scan then saves a call.</summary>
    public Pid? PlainPid;

    /// <summary>The setpoint that was asked for.</summary>
    public int Target;

    /// <summary>The setpoint that the controller works to.</summary>
    public int Setpoint;

    private SetpointFilter? _filter;
    private SmithPredictor? _predictor;
    private int _min;
    private int _max;
    private int _maxChange;
    private bool _isProportional;

    // A start that waits for the first measurement: the output to hold until then, and the bias to go on with.
    private int _waitingOutput = Signal.Invalid;
    private double _waitingBias;

    public Regulator(InputChannel input) => Input = input;

    public bool IsRateLimited => _maxChange != Signal.Span;

    /// <summary>The constant term of a PID with no integral action, which nothing else would find again; otherwise off.</summary>
    public double Bias => !_isProportional ? Setting.Off : _waitingOutput != Signal.Invalid ? _waitingBias : Pid.Bias;

    /// <summary>True means that another controller has taken the place of the last, and needs a <see cref="Start"/>.</summary>
    public bool Configure(SettingValues values, int loop, bool controllerChanged)
    {
        bool isReplaced = controllerChanged && (_predictor != null || values.RunsPredictor(loop));
        if (controllerChanged)
        {
            ConfigureController(values, loop);
        }

        double rate = values[loop, LoopKey.OutputRate];
        _maxChange = rate == 0 ? Signal.Span : (int)Elementary.Clamp(rate * values.Period * Signal.Percent, 1, Signal.Span);
        _min = values.SignalOf(loop, LoopKey.OutputMin);
        _max = values.SignalOf(loop, LoopKey.OutputMax);
        Pid.SetLimits(_min, _max, _maxChange);
        _predictor?.SetLimits(_min, _max, _maxChange);
        Target = Setpoint = values.SignalOf(loop, LoopKey.Setpoint);
        PassSetpoint();
        return isReplaced;
    }

    public int Limit(int output) => output < _min ? _min : output > _max ? _max : output;

    /// <summary>One scan's move towards a manual output.</summary>
    public int Approach(int output, int wanted) =>
        wanted - output > _maxChange ? output + _maxChange : output - wanted > _maxChange ? output - _maxChange : wanted;

    /// <summary>Takes over from this output: without a bump, or else with the <see cref="Bias"/> from before an interruption.</summary>
    public void Start(int output, double bias = Setting.Off)
    {
        _waitingBias = bias;
        _waitingOutput = Input.Raw == Signal.Invalid ? output : Signal.Invalid;
        _filter?.Start(Setpoint);
        Pid.Setpoint = Setpoint;
        PassSetpoint();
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

        if (_predictor != null)
        {
            return _predictor.Step(Input.Measurement);
        }

        if (_filter != null)
        {
            Pid.Setpoint = _filter.Step(Setpoint);
        }

        return Pid.Step(Input.Measurement);
    }

    private void ConfigureController(SettingValues values, int loop)
    {
        if (values.RunsPredictor(loop))
        {
            _predictor = new SmithPredictor(values.ModelOf(loop), values[loop, LoopKey.ModelTo], values.Period, values.ActionOf(loop));
            _isProportional = false;
            return;
        }

        PidGains gains = values.GainsOf(loop);
        Pid.Configure(gains, values.Period, values.ActionOf(loop));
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

    private void PassSetpoint()
    {
        PlainPid = _predictor == null && _filter == null && _waitingOutput == Signal.Invalid ? Pid : null;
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
