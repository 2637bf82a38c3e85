using NanoTune.Control;

namespace NanoTune.Firmware;

/// <summary>What runs a loop in auto: the PID behind its setpoint filter, or the Smith predictor, which shapes its own setpoint response.</summary>
internal sealed class Regulator
{
    private readonly SetpointFilter _filter = new();
    private readonly Pid _pid = new(new PidGains(), 1);
    private SmithPredictor? _predictor;
    private bool _filtersSetpoint;
    private int _setpoint;

    /// <summary>Takes a <see cref="CrossTerm"/>'s share. The Smith predictor takes none.</summary>
    public Pid Pid => _pid;

    /// <summary>True means that another controller has taken the place of the last, and needs a <see cref="Start"/>.</summary>
    public bool Configure(SettingValues values, int loop, bool controllerChanged, int maxChange)
    {
        bool isReplaced = controllerChanged && (_predictor != null || values.RunsPredictor(loop));
        if (controllerChanged && values.RunsPredictor(loop))
        {
            _predictor = new SmithPredictor(values.ModelOf(loop), values[loop, LoopKey.ModelTo], values.Period, values.ActionOf(loop));
        }
        else if (controllerChanged)
        {
            PidGains gains = values.GainsOf(loop);
            _pid.Configure(gains, values.Period, values.ActionOf(loop));
            _filter.Configure(gains.SetpointLead, gains.SetpointLag, values.Period);
            if (!_filtersSetpoint)
            {
                _filter.Start(_setpoint);
            }

            _filtersSetpoint = gains.SetpointLag != 0;
            _predictor = null;
        }

        int min = values.SignalOf(loop, LoopKey.OutputMin), max = values.SignalOf(loop, LoopKey.OutputMax);
        _pid.SetLimits(min, max, maxChange);
        _predictor?.SetLimits(min, max, maxChange);
        _setpoint = values.SignalOf(loop, LoopKey.Setpoint);
        if (_predictor != null)
        {
            _predictor.Setpoint = _setpoint;
        }
        else if (!_filtersSetpoint)
        {
            _pid.Setpoint = _setpoint;
        }

        return isReplaced;
    }

    /// <summary>Takes over without a bump.</summary>
    public void Start(int measurement, int output)
    {
        IController controller = _predictor ?? (IController)_pid;
        _filter.Start(_setpoint);
        controller.Setpoint = _setpoint;
        controller.Start(measurement, output);
    }

    public int Step(int measurement)
    {
        if (_predictor != null)
        {
            return _predictor.Step(measurement);
        }

        if (_filtersSetpoint)
        {
            _pid.Setpoint = _filter.Step(_setpoint);
        }

        return _pid.Step(measurement);
    }
}
