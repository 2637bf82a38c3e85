using NanoTune.Control;

namespace NanoTune.Stages;

/// <summary>Leads each loop from a schedule's last point back to its setpoint, under gains that follow the measurement.</summary>
internal sealed class ReturnTrip
{
    private const int Band = 2 * Signal.Percent;

    // The gains are looked up anew whenever the measurement has moved this far.
    private const int Stride = 2 * Signal.Percent;

    private readonly StagedSupervisor _tune;
    private readonly TunedPoints[] _points;
    private readonly double _lag;
    private readonly int _deadline;
    private readonly Pid?[] _controllers = new Pid[2];
    private readonly SetpointFilter[] _filters = { new(), new() };

    // By loop: where its gains were last looked up, and the measurements between which it must stay.
    private readonly int[] _scheduledAt = new int[2], _lowest = new int[2], _highest = new int[2];
    private bool _isNear;

    /// <summary>Prepares for setpoints that move with this lag, in seconds.</summary>
    public ReturnTrip(StagedSupervisor tune, TunedPoints[] points, double lag)
    {
        _tune = tune;
        _points = points;
        _lag = lag;

        // A way back that takes longer than a point did is left to the loop in auto.
        _deadline = tune.Scans + (tune.Scans / points[0].Gains.Length);
        for (int i = 0; i < points.Length; i++)
        {
            int here = tune.Measurements[i], there = tune.Setpoints[i], limit = Signal.FromPercent(tune.Options[i].Limit);
            _lowest[i] = (here < there ? here : there) - limit;
            _highest[i] = (here < there ? there : here) + limit;
        }
    }

    /// <summary>Whether every loop is near its setpoint, or has had long enough.</summary>
    public bool IsOver => _isNear || _tune.Scans >= _deadline;

    /// <summary>Sets this scan's outputs. False means that a measurement is beyond its limit.</summary>
    public bool Step()
    {
        bool isWithin = _isNear = true;
        for (int i = 0; i < _points.Length; i++)
        {
            int measurement = _tune.Measurements[i], setpoint = _tune.Setpoints[i];
            Pid? pid = _controllers[i];
            if (pid != null)
            {
                pid.Setpoint = _filters[i].Step(setpoint);
                _tune.Outputs[i] = pid.Step(measurement);
            }

            _isNear &= measurement - setpoint is < Band and > -Band;
            isWithin &= measurement >= _lowest[i] && measurement <= _highest[i];
        }

        return isWithin;
    }

    /// <summary>Closes a loop, or gives one new gains. False means that there was nothing to do.</summary>
    public bool Work()
    {
        for (int i = 0; i < _points.Length; i++)
        {
            int measurement = _tune.Measurements[i];
            if (_controllers[i] == null || measurement - _scheduledAt[i] is > Stride or < -Stride)
            {
                PidGains gains = _points[i].GainsAt(Signal.ToPercent(_scheduledAt[i] = measurement));
                if (_controllers[i] == null)
                {
                    _filters[i].Configure(0, _lag, _tune.Period);
                    _filters[i].Start(measurement);
                    _controllers[i] = _tune.Close(i, gains);
                }
                else
                {
                    _controllers[i]!.Configure(gains, _tune.Period, _tune.Options[i].Action);
                }

                return true;
            }
        }

        return false;
    }
}
