using NanoTune.Tuning;

namespace NanoTune.Experiments;

/// <summary>Steers a process that has begun to answer to the setpoint, so that it arrives slowly and with a known holding output.</summary>
/// <remarks>
/// After each step it waits until the speed has stopped growing. That gives an interval in which a step takes effect, and the size of the
/// effect. The next step is sized to cover two fifths of the remaining distance in one interval. Distances, steps and speeds count towards
/// the setpoint, and a speed is a distance per interval.
/// </remarks>
internal sealed class Steering
{
    private const int FurthestAim = 2 * Signal.Percent;
    private const int ShortestInterval = 9;
    private const int ReviewsBeforeGivingUp = 3;

    private readonly ExperimentLoop _loop;
    private readonly Smoother _smoother;
    private readonly int _usualStep;
    private int _side;
    private int _output;
    private int _firstOutput;
    private int _firstDistance;
    private int _interval;
    private int _hopelessReviews;
    private bool _wasAtRest;
    private long _outputSum;
    private int _allScans;

    // The speed that a step of one percent adds; 0 until the first review.
    private int _effect;

    // The blind steps: the scans from the first to the last, and from the last to the answer.
    private int _blindScans;
    private int _answerScans;

    // The last step, and how things stood when it was made.
    private int _step;
    private int _scans;
    private int _distanceAtStep;
    private int _speedAtStep;
    private int _alarmDistance;

    // The speed is measured over windows of a third of the interval.
    private int _windowStart;
    private int _windowDistance;
    private int _lastProgress;
    private int _lastScans;

    public Steering(ExperimentLoop loop, Smoother smoother, int usualStep)
    {
        _loop = loop;
        _smoother = smoother;
        _usualStep = usualStep;
    }

    /// <summary>Whether what seemed an answer has gone again, so that it was only noise.</summary>
    public bool WasMisled { get; private set; }

    // How far past the setpoint it aims: little enough for a relay to stop the process there.
    private int Aim => Signal.Clamp((int)((long)_effect * _loop.Amplitude / (2 * Signal.Percent)), _smoother.Band, FurthestAim + _smoother.Band);

    /// <summary>Takes over from blind steps, each of which waited half as long again as the one before.</summary>
    public void Start(int side, int distance, int scansSinceLastStep, int scansSinceFirstStep, int lastStep, int allSteps, bool wasAtRest)
    {
        _side = side;
        WasMisled = false;
        _output = _loop.Output;
        _firstOutput = _output - (side * allSteps);
        _wasAtRest = wasAtRest;
        _step = lastStep == 0 ? _usualStep : lastStep;
        _windowStart = _answerScans = _scans = scansSinceLastStep;
        _lastScans = scansSinceFirstStep;
        _blindScans = scansSinceFirstStep - scansSinceLastStep;
        _interval = Signal.Clamp((_scans * 3 / 2) + Signal.Clamp(_blindScans * 3 / 2, 0, (_loop.Timeout / 200) + (_blindScans / 3)), ShortestInterval, int.MaxValue);
        _firstDistance = _distanceAtStep = distance;
        _lastProgress = _smoother.ClearMove;
        _windowDistance = distance - _lastProgress;
        _alarmDistance = _windowDistance * 2 / 3;
        _smoother.Suit(_interval);
    }

    /// <summary>Gives this scan's output. At a distance of 0 or less it fills in the loop's holding output and its <see cref="Arrival"/>.</summary>
    public int Step(int distance)
    {
        _outputSum += _output;
        _allScans++;
        int scans = ++_scans - _windowStart, progress = _windowDistance - distance;
        int window = (_windowStart > _interval ? _windowStart : _interval) / 3;
        if (distance <= 0 || distance < _alarmDistance)
        {
            Interrupt(distance, scans > window / 4 || progress > _smoother.ClearMove ? Speed(progress, scans) : Speed(_lastProgress, _lastScans));
        }
        else if (scans >= window && (_effect != 0 || progress > 2 * _smoother.ClearMove || scans >= 2 * window))
        {
            bool isGathering = _step > 0 && Speed(progress - (_smoother.Band / 4), scans) > Speed(_lastProgress, _lastScans) * 9L / 8 && progress > _smoother.Band;
            _windowStart = _scans;
            _windowDistance = distance;
            _lastProgress = progress;
            _lastScans = scans;
            WasMisled = _effect == 0 && _distanceAtStep - distance < _smoother.Band / 2;
            if (_scans + 2 >= _interval && !isGathering && !WasMisled)
            {
                Review(distance, Speed(progress, scans));
            }
        }

        return _output;
    }

    private int Speed(int progress, int scans)
    {
        long speed = (long)progress * (_scans > _interval ? _scans : _interval) / scans;
        return speed > Signal.Limit ? Signal.Limit : speed < -Signal.Limit ? -Signal.Limit : (int)speed;
    }

    private int StepFor(int speed) => (int)((long)Signal.Clamp(speed, -64 * (_effect < Signal.Span / 4 ? _effect : Signal.Span / 4), Signal.Limit) * Signal.Percent / _effect);

    // The process has come further than was planned, or has arrived.
    private void Interrupt(int distance, int speed)
    {
        bool isRacing = distance < _alarmDistance && speed > _speedAtStep + (_speedAtStep / 4);
        _alarmDistance = distance <= 0 ? 0 : distance * 2 / 3;
        if (isRacing || _effect == 0)
        {
            Review(distance, speed);
        }

        if (distance <= 0)
        {
            Arrive(speed > _loop.Limit / 2 && _step <= 0);
        }
    }

    // An integrator would stop at the output found in the last review, and a pure gain at nearly the present one. If the steps have
    // outrun the process, the reviews were wrong and the mean output is the better guess.
    private void Arrive(bool isTooFast)
    {
        _loop.Holding = (_loop.Holding + _output) / 2;
        if (isTooFast)
        {
            int reach = _wasAtRest ? StepFor(_firstDistance) : Signal.Span;
            _loop.Holding = Signal.Clamp((int)(_outputSum / _allScans), _firstOutput - reach, _firstOutput + reach);
        }

        _loop.Arrival.Side = -_side;
        _loop.Arrival.ResponseScans = _interval * 2 / 3;
        _loop.Arrival.Amplitude = Signal.Clamp(StepFor(_loop.Limit / 2), isTooFast ? _loop.Amplitude / 2 : 1, _loop.Amplitude / 2);
        _loop.Suspicion = TuneReason.None;
    }

    private void Review(int distance, int speed)
    {
        Learn(_distanceAtStep - distance, speed);
        JudgeReach(distance, speed);
        int wanted = (distance * 2 / 5) + Aim, before = _output;
        _loop.Holding = Bound(_output - (_side * StepFor(speed)));
        _output = Bound(_output + (_side * Signal.Clamp(StepFor(wanted - speed), -Signal.Span, _usualStep + (_side * (_output - _firstOutput) / 4))));
        _step = _side * (_output - before);
        _speedAtStep = speed;
        _windowDistance = _distanceAtStep = distance;
        _alarmDistance = distance - (wanted * 5 / 4);
        _windowStart = _scans = 0;
        _smoother.Suit(_interval);
    }

    // A process that was at rest needs more output than it had.
    private int Bound(int output) =>
        Signal.Clamp(output, _wasAtRest && _side > 0 ? _firstOutput : _loop.OutputMin, _wasAtRest && _side < 0 ? _firstOutput : _loop.OutputMax);

    private void Learn(int moved, int speed)
    {
        if (_effect == 0)
        {
            BlameBlindSteps(speed < moved / 4);
        }

        // An integrator shows the effect in its speed, and a pure gain in its position.
        bool isComplete = _scans + 2 >= _interval;
        _interval = _scans > _interval ? _scans : _interval;
        int change = moved - (int)((long)_speedAtStep * _scans / _interval);
        change = speed - _speedAtStep > change ? speed - _speedAtStep : change;
        if (_step > 0 && (_effect == 0 || _step > _loop.Amplitude / 8))
        {
            long effect = (long)(_effect == 0 || change > _smoother.Band ? change : 0) * Signal.Percent / _step;
            _effect = Signal.Clamp(effect > Signal.Limit ? Signal.Limit : (int)effect, 1 + (isComplete && speed < _distanceAtStep / 4 ? _effect * 2 / 3 : _effect), Signal.Limit);
        }
        else if (_step > 0 && isComplete && moved < _distanceAtStep / 8)
        {
            _effect -= _effect / 3;
        }
    }

    // Steps made more than an interval before the answer did nothing, as in a dead zone. If the answer is already over, there is no telling.
    private void BlameBlindSteps(bool hasStopped)
    {
        int all = _side * (_output - _firstOutput), last = _step;
        for (int gap = _blindScans * 2 / 5, age = _answerScans + gap; gap > 0 && age < _scans && _step < all; age += gap = gap * 2 / 3)
        {
            _step += last;
        }

        _step = Signal.Clamp(_step, 1, all > 0 ? all : last);
        _interval = hasStopped && _scans < _blindScans ? _blindScans : _interval;
        if (_step < all && _wasAtRest && _firstOutput == _loop.OutputMin)
        {
            _loop.Arrival.DeadZone = _output - _step + (last / 2);
        }
    }

    private void JudgeReach(int distance, int speed)
    {
        bool isSaturated = _loop.IsSaturated(_side);
        long reach = (long)(_distanceAtStep - distance - (_smoother.Band / 2)) * ((_loop.Timeout - _loop.Scans) / _interval);
        _hopelessReviews = isSaturated && reach < distance && speed < distance ? _hopelessReviews + 1 : 0;
        _loop.Suspicion = isSaturated ? TuneReason.Unreachable : TuneReason.None;

        // A slow creep shows only over a longer time.
        _interval += _hopelessReviews > 0 ? _interval : 0;
        if (_hopelessReviews >= ReviewsBeforeGivingUp)
        {
            _loop.Failure = TuneReason.Unreachable;
        }
    }
}
