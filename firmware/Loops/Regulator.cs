using NanoTune.Control;

namespace NanoTune.Firmware;

/// <summary>What runs a loop in auto: the setpoint filter, and the controller that the settings describe.</summary>
internal sealed class Regulator
{
    private readonly SetpointFilter _filter = new();
    private readonly Pid _pid = new(new PidGains(), 1);
    private bool _filtersSetpoint;
    private int _setpoint;

    public void Configure(SettingValues values, int loop, bool controllerChanged, int maxChange)
    {
        if (controllerChanged)
        {
            PidGains gains = values.GainsOf(loop);
            _pid.Configure(gains, values.Period, values.ActionOf(loop));
            _filter.Configure(gains.SetpointLead, gains.SetpointLag, values.Period);
            if (!_filtersSetpoint)
            {
                _filter.Start(_setpoint);
            }

            _filtersSetpoint = gains.SetpointLag != 0;
        }

        _pid.SetLimits(values.SignalOf(loop, LoopKey.OutputMin), values.SignalOf(loop, LoopKey.OutputMax), maxChange);
        _setpoint = values.SignalOf(loop, LoopKey.Setpoint);
        if (!_filtersSetpoint)
        {
            _pid.Setpoint = _setpoint;
        }
    }

    /// <summary>Takes over without a bump.</summary>
    public void Start(int measurement, int output)
    {
        _filter.Start(_setpoint);
        _pid.Setpoint = _setpoint;
        _pid.Start(measurement, output);
    }

    public int Step(int measurement)
    {
        if (_filtersSetpoint)
        {
            _pid.Setpoint = _filter.Step(_setpoint);
        }

        return _pid.Step(measurement);
    }
}
