using NanoTune.Tuning;

namespace NanoTune.Experiments;

/// <summary>Brings an unknown process to the setpoint in steps of the output.</summary>
/// <remarks>
/// Until the measurement answers, each step waits longer than the last; that crosses a dead zone soon, without outrunning a slow process by
/// much. From the answer on, <see cref="Steering"/> sizes the steps.
/// </remarks>
internal sealed class Staircase
{
    private const int UsualStep = Steering.UsualStep;
    private const int ShortestWait = 5;
    private const int WaitsAtEnd = 3;
    private const int StepsTheOtherWay = 4;

    private readonly ExperimentLoop _loop;
    private readonly Smoother _smoother;
    private readonly Steering _steering;
    private int _side;
    private int _firstOutput;
    private int _output;
    private int _step;
    private int _steps;
    private int _scans;
    private int _scansSinceStep;
    private int _wait;
    private int _startDistance;
    private int _farthest;
    private bool _wasDrifting;
    private bool _startedAtEnd;
    private bool _hasAnswered;
    private bool _isProbingOtherWay;

    public Staircase(ExperimentLoop loop)
    {
        _loop = loop;
        _smoother = new Smoother(loop.Sensor);
        _steering = new Steering(loop, _smoother);
    }

    /// <summary>Whether the measurement has reached the setpoint.</summary>
    public bool HasArrived { get; private set; }

    /// <summary>Starts towards a side, from a distance. A process that is drifting away covers the tune's limit in so many scans; otherwise they are 0.</summary>
    public void Start(int side, int distance, int scansToLimit)
    {
        _side = side;
        _smoother.Reset();
        _farthest = _startDistance = distance;
        _firstOutput = _output = _loop.Output;
        _wasDrifting = scansToLimit != 0;
        _startedAtEnd = !_wasDrifting && _loop.IsSaturated(side);

        // A drift calls for haste.
        _wait = _wasDrifting ? Signal.Clamp(scansToLimit / 12, ShortestWait, _loop.Pace) : 2 * _loop.Pace;
        int urgency = _wasDrifting ? (int)(12L * _wait * UsualStep / scansToLimit) : 0;
        Move(Signal.Clamp((distance / 3) + urgency, Signal.Percent / 2, _wasDrifting || UsualStep < _loop.Amplitude ? UsualStep : _loop.Amplitude));
    }

    /// <summary>Gives this scan's output.</summary>
    public int Step()
    {
        int distance = -_side * _smoother.Step();
        if (_hasAnswered)
        {
            int output = _steering.Step(distance);
            HasArrived = distance <= 0;
            _hasAnswered = !_steering.WasMisled;

            // What seemed an answer was an inverse response, or the swing back of a resonance.
            if (!_wasDrifting && distance - _startDistance > (_loop.Failure == TuneReason.None ? _loop.Limit / 2 : _smoother.ClearMove))
            {
                _loop.Failure = TuneReason.WrongDirection;
            }

            return output;
        }

        _scans++;
        _scansSinceStep++;
        _farthest = distance - _smoother.Band > _farthest ? distance - _smoother.Band : _farthest;
        if (_isProbingOtherWay)
        {
            ProbeOtherWay(distance);
        }
        else if (_farthest - distance > _smoother.ClearMove)
        {
            _hasAnswered = true;
            _steering.Start(_side, _farthest, _scansSinceStep, _scans, _step, _firstOutput, !_wasDrifting);
        }
        else
        {
            AwaitAnswer(distance - _startDistance);
        }

        return _output;
    }

    private void AwaitAnswer(int lost)
    {
        // A process that was drifting goes on for a while, whatever the output does.
        if (_wasDrifting ? lost > _loop.Limit && (_startDistance < _loop.Limit / 10 || (_step == 0 && _scansSinceStep > _wait / 2)) : lost > _loop.Limit / 2)
        {
            _loop.Failure = _wasDrifting && _step != 0 ? TuneReason.Limit : TuneReason.WrongDirection;
        }
        else if (_scans > _loop.Timeout / 6)
        {
            _loop.Failure = lost <= _smoother.ClearMove ? TuneReason.NoResponse : _wasDrifting ? TuneReason.Unreachable : TuneReason.WrongDirection;
        }
        else if (_scansSinceStep >= _wait)
        {
            StepBlindly();
        }
    }

    // The actuator is at its end. Only a move the other way tells a wrong action from a setpoint out of reach.
    private void ProbeOtherWay(int distance)
    {
        if (_startDistance - distance > 2 * _smoother.ClearMove)
        {
            _loop.Failure = TuneReason.WrongDirection;
        }
        else if (distance - _startDistance > 2 * _smoother.ClearMove || (_scansSinceStep >= _wait && _steps >= WaitsAtEnd + StepsTheOtherWay))
        {
            _loop.Failure = TuneReason.Unreachable;
        }
        else if (_scansSinceStep >= _wait)
        {
            StepBlindly();
        }
    }

    private void StepBlindly()
    {
        _wait += _wait / 2;
        _isProbingOtherWay = _startedAtEnd && _steps >= WaitsAtEnd;
        Move(Signal.Clamp(2 * _step, _step == 0 ? UsualStep / 4 : 1, UsualStep));
    }

    private void Move(int step)
    {
        int before = _output;
        _output = Signal.Clamp(_output + ((_isProbingOtherWay ? -_side : _side) * step), _loop.OutputMin, _loop.OutputMax);
        _step = _output > before ? _output - before : before - _output;
        _steps++;
        _scansSinceStep = 0;
        _smoother.Suit(4 * _wait);
    }
}
