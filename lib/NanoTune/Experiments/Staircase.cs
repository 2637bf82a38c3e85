using NanoTune.Tuning;

namespace NanoTune.Experiments;

/// <summary>Brings an unknown process to the setpoint in steps of the output.</summary>
/// <remarks>
/// Until the measurement answers, each step waits longer than the last; that crosses a dead zone soon, without outrunning a slow process.
/// The answer gives a time scale. From then on the output is reviewed at that interval, and set to cover a third of the remaining distance in
/// the next, so that it arrives gently and near the holding output.
/// </remarks>
internal sealed class Staircase
{
    private const int UsualStep = 10 * Signal.Percent;
    private const int AimPast = 2 * Signal.Percent;
    private const int ShortestInterval = 20;
    private const int StepsTheOtherWay = 5;
    private const int ReviewsBeforeGivingUp = 3;

    private readonly ExperimentLoop _loop;
    private readonly Smoother _smoother;
    private readonly int _largestStep;
    private int _side;
    private int _output;
    private int _step;
    private int _steps;
    private int _scans;
    private int _scansSinceStep;
    private int _interval;
    private int _startDistance;
    private int _mostDistance;
    private int _distanceAtStep;
    private int _firstProgress;
    private int _lastProgress;
    private int _hopelessReviews;
    private bool _startedStopped;
    private bool _hasAnswered;
    private bool _isProbingOtherWay;

    // The change in progress per interval that a step of one percent makes, as a signal.
    private int _effect;

    public Staircase(ExperimentLoop loop)
    {
        _loop = loop;
        _smoother = new Smoother(loop.Sensor);
        _largestStep = loop.Amplitude > UsualStep ? loop.Amplitude : UsualStep;
    }

    /// <summary>Whether the measurement has reached the setpoint.</summary>
    public bool HasArrived { get; private set; }

    /// <summary>Starts from a deviation, and from the drift that was seen over the shortest interval.</summary>
    public void Start(int deviation, int drift)
    {
        _side = deviation > 0 ? -1 : 1;
        _smoother.Reset();
        _distanceAtStep = _startDistance = -_side * deviation;
        _output = _loop.Output;
        _startedStopped = _side > 0 && _loop.IsSaturated(-1);
        _isProbingOtherWay = drift == 0 && _loop.IsSaturated(_side);

        // A process that is on the move cannot wait for the effect of one step.
        _hasAnswered = drift > _smoother.ClearMove || drift < -_smoother.ClearMove;
        _lastProgress = _firstProgress = _hasAnswered ? _side * drift : 0;
        _mostDistance = _startDistance + (drift == 0 ? _loop.Limit / 2 : _loop.Limit);

        // The timeout is the only hint of how slow the process may be.
        _interval = _hasAnswered ? ShortestInterval : Signal.Clamp(_loop.Timeout / 600, ShortestInterval, int.MaxValue);
        _smoother.Suit(_interval);
        Move(Signal.Clamp(_startDistance / 2, 1, _hasAnswered ? _largestStep : _loop.Amplitude));
    }

    /// <summary>Gives this scan's output.</summary>
    public int Step()
    {
        int distance = -_side * _smoother.Step();
        _scans++;
        _scansSinceStep++;
        if (_isProbingOtherWay)
        {
            ProbeOtherWay(distance);
        }
        else if (distance <= 0 && _firstProgress > _loop.Limit / 10)
        {
            // It was racing this way from the start, and is only passing through.
            Start(_side * (1 - distance), _side * _firstProgress);
        }
        else if (distance <= 0)
        {
            Arrive();
        }
        else if (distance > _mostDistance && !IsSlowingRunaway(distance))
        {
            _loop.Failure = TuneReason.WrongDirection;
        }
        else if (!_hasAnswered)
        {
            AwaitAnswer(distance);
        }
        else if (_scansSinceStep >= _interval)
        {
            Review(distance);
        }

        return _output;
    }

    // A tank that was draining from the start goes on for a while, but no faster.
    private bool IsSlowingRunaway(int distance) => _firstProgress < 0 && _distanceAtStep - distance > (3L * _firstProgress * _interval / (2 * ShortestInterval));

    private void AwaitAnswer(int distance)
    {
        if (_startDistance - distance > _smoother.ClearMove)
        {
            _hasAnswered = true;
            _interval = Signal.Clamp(_steps == 1 ? _scans * 3 / 2 : _scans * 2 / 3, ShortestInterval, int.MaxValue);
            _loop.Arrival.DeadZone = _startedStopped && _steps > 1 ? _output - (_step / 2) : Signal.Invalid;
            _loop.Arrival.ResponseScans = _scans;
            _smoother.Suit(_interval);

            // The last step may be as long in coming as the first was.
            _scansSinceStep = _interval < _scans ? _interval - _scans : 0;
        }
        else if (_scans > _loop.Timeout / 6)
        {
            _loop.Failure = distance - _startDistance > _smoother.ClearMove ? TuneReason.WrongDirection : TuneReason.NoResponse;
        }
        else if (_scansSinceStep >= _interval)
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
        else if (distance - _startDistance > 2 * _smoother.ClearMove || (_scansSinceStep >= _interval && _steps >= StepsTheOtherWay))
        {
            _loop.Failure = TuneReason.Unreachable;
        }
        else if (_scansSinceStep >= _interval)
        {
            StepBlindly();
        }
    }

    private void StepBlindly()
    {
        _interval += _interval * 3 / 10;
        _smoother.Suit(_interval);
        Move(Signal.Clamp(2 * _step, 1, _largestStep));
    }

    private void Review(int distance)
    {
        int progress = _distanceAtStep - distance;
        int wanted = (distance / 3) + AimPast;
        LearnEffect(progress, wanted);
        JudgeReach(distance, progress);

        // It backs off only to avoid racing past the setpoint: a self-regulating process slows down by itself.
        long step = progress < wanted || progress > distance + AimPast ? (long)(wanted - progress) * Signal.Percent / _effect : 0;
        Move(step > _largestStep ? _largestStep : step < -_largestStep ? -_largestStep : (int)step);
        _distanceAtStep = distance;
        _lastProgress = progress;

        // However wrong the first time scale was, a growing interval ends up long enough.
        _interval = Signal.Clamp(_scans / 8, _interval, int.MaxValue);
        _smoother.Suit(_interval);
    }

    private void LearnEffect(int progress, int wanted)
    {
        if (progress < wanted / 3)
        {
            _effect -= _effect / 4;
        }

        if (_effect == 0 || _step >= _largestStep / 2)
        {
            long effect = (long)(progress - _lastProgress) * Signal.Percent / _step;
            _effect = effect > Signal.Limit ? Signal.Limit : effect > _effect ? (int)effect : _effect;
        }

        _effect = Signal.Clamp(_effect, 1, Signal.Limit);
    }

    private void JudgeReach(int distance, int progress)
    {
        bool isSaturated = _loop.IsSaturated(_side);
        long reach = (long)(progress - _smoother.Band) * ((_loop.Timeout - _loop.Scans) / _interval);
        _hopelessReviews = isSaturated && reach < distance ? _hopelessReviews + 1 : 0;
        _loop.Suspicion = isSaturated ? TuneReason.Unreachable : TuneReason.None;
        if (_hopelessReviews >= ReviewsBeforeGivingUp)
        {
            _loop.Failure = TuneReason.Unreachable;
        }
    }

    private void Move(int step)
    {
        _step = step;
        _steps++;
        _scansSinceStep = 0;
        _output = Signal.Clamp(_output + ((_isProbingOtherWay ? -_side : _side) * step), _loop.OutputMin, _loop.OutputMax);
    }

    // The latest progress per interval.
    private int Speed() => Signal.Clamp(_scansSinceStep > _interval / 4 ? (int)((long)_distanceAtStep * _interval / _scansSinceStep) : _lastProgress, 0, Signal.Limit);

    private void Arrive()
    {
        // The output that would just have stopped the movement, but near enough for the relay to return to this one.
        long excess = _effect == 0 ? 0 : (long)Speed() * Signal.Percent / _effect;
        int most = _loop.Amplitude / 2;
        _loop.Holding = Signal.Clamp(_loop.Output - (_side * (int)(excess > most ? most : excess)), _loop.OutputMin, _loop.OutputMax);
        _loop.Arrival.Side = -_side;
        _loop.Arrival.ResponseScans = Signal.Clamp(_loop.Arrival.ResponseScans, _interval, int.MaxValue);
        _loop.Suspicion = TuneReason.None;
        HasArrived = true;
    }
}
