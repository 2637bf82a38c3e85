using NanoTune.Tuning;

namespace NanoTune.Experiments;

/// <summary>Steers a process that has begun to answer to the setpoint, so that it arrives slowly and with a known holding output.</summary>
/// <remarks>
/// After each step it waits until the speed has stopped growing. That gives an interval in which a step takes effect, and the size of the
/// effect. The next step is sized to cover about half the remaining distance in one interval. Everything counts towards the setpoint: a
/// push is the output less the one at the start, and a speed is a distance per interval.
/// </remarks>
internal sealed class Steering
{
    public const int UsualStep = 10 * Signal.Percent;

    /// <summary>Whether what seemed an answer has gone again, so that it was only noise.</summary>
    public bool WasMisled;

    private const int FurthestAim = 3 * Signal.Percent;
    private const int ShortestInterval = 9;
    private const int ReviewsBeforeGivingUp = 3;

    private readonly ExperimentLoop _loop;
    private readonly Smoother _smoother;
    private int _side;
    private int _firstOutput;
    private int _firstDistance;
    private int _push;
    private int _mostPush;
    private long _pushSum;
    private int _allScans;
    private int _interval;
    private int _hopelessReviews;

    // The speed that a step of one percent adds; 0 until the first review.
    private int _effect;

    // The push that would have stopped the process at the last review, and the most that has been seen to fall short.
    private int _stoppingPush;
    private int _leastPush;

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
    private bool _isPrompt;

    public Steering(ExperimentLoop loop, Smoother smoother)
    {
        _loop = loop;
        _smoother = smoother;
    }

    /// <summary>Takes over from blind steps, each of which waited half as long again as the one before.</summary>
    public void Start(int side, int distance, int scansSinceLastStep, int scansSinceFirstStep, int lastStep, int firstOutput, bool wasAtRest)
    {
        WasMisled = false;
        _side = side;
        _firstOutput = firstOutput;
        _push = side * (_loop.Output - firstOutput);
        _mostPush = side > 0 ? _loop.OutputMax - firstOutput : firstOutput - _loop.OutputMin;
        _leastPush = wasAtRest ? 0 : _mostPush - (_loop.OutputMax - _loop.OutputMin);
        _step = lastStep == 0 ? UsualStep : lastStep;
        _windowStart = _answerScans = _scans = scansSinceLastStep;
        _lastScans = scansSinceFirstStep;
        _blindScans = scansSinceFirstStep - scansSinceLastStep;

        // The earlier steps may be what answers. After many of them a dead zone is likelier than so slow a process.
        int doubt = Signal.Clamp(_blindScans * 3 / 2, 0, (3 * _loop.Pace) + (_blindScans / 3));
        _interval = Signal.Clamp((_scans * 3 / 2) + doubt, ShortestInterval, int.MaxValue);
        _firstDistance = _distanceAtStep = distance;
        _lastProgress = _smoother.ClearMove;
        _windowDistance = distance - _lastProgress;
        _alarmDistance = _windowDistance * 2 / 3;
        _smoother.Suit(_interval);
    }

    /// <summary>Gives this scan's output. At a distance of 0 or less it fills in the loop's holding output and its <see cref="Arrival"/>.</summary>
    public int Step(int distance)
    {
        _pushSum += _push;
        _allScans++;
        int scans = ++_scans - _windowStart, progress = _windowDistance - distance;
        int window = (_windowStart > _interval ? _windowStart : _interval) / 3;
        if (distance <= 0 || distance < _alarmDistance)
        {
            Interrupt(distance, scans > window / 4 || progress > _smoother.ClearMove ? Speed(progress, scans) : Speed(_lastProgress, _lastScans));
        }
        else if (scans >= window && (_effect != 0 || scans >= 2 * window || progress > 2 * _smoother.ClearMove))
        {
            EndWindow(distance, progress, scans);
        }

        return _firstOutput + (_side * _push);
    }

    private int Speed(int progress, int scans) => Saturate((long)progress * (_scans > _interval ? _scans : _interval) / scans);

    private int StepFor(int speed) => Saturate((long)speed * Signal.Percent / _effect);

    private static int Saturate(long signal) => signal > Signal.Limit ? Signal.Limit : signal < -Signal.Limit ? -Signal.Limit : (int)signal;

    private void EndWindow(int distance, int progress, int scans)
    {
        int band = _smoother.Band;
        bool isGathering = _step > 0 && progress > band && Speed(progress - (band / 4), scans) > Speed(_lastProgress, _lastScans) * 9L / 8;
        _isPrompt = _windowStart == 0 ? isGathering && Speed(progress - _smoother.ClearMove, scans) > 2 * _speedAtStep : _isPrompt && !isGathering;
        _windowStart = _scans;
        _windowDistance = distance;
        _lastProgress = progress;
        _lastScans = scans;
        WasMisled = _effect == 0 && _distanceAtStep - distance < band / 2;
        if (_scans + 2 >= _interval && !isGathering && !WasMisled)
        {
            Review(distance, Speed(progress, scans), true);
        }
    }

    // The process has come further than was planned, or has arrived.
    private void Interrupt(int distance, int speed)
    {
        if (_effect == 0 || (distance < _alarmDistance && speed > _speedAtStep + (_speedAtStep / 4)))
        {
            Review(distance, speed, false);
        }
        else
        {
            _alarmDistance = distance * 2 / 3;
        }

        if (distance <= 0)
        {
            Arrive(speed > _loop.Limit / 2 && _step <= 0);
        }
    }

    // An integrator would stop at the push found in the last review, and a pure gain at nearly the present one. If the steps have
    // outrun the process, the reviews were wrong and the mean push is the better guess.
    private void Arrive(bool isTooFast)
    {
        int push = !isTooFast ? (_stoppingPush + _push) / 2
            : Signal.Clamp((int)(_pushSum / _allScans), _stoppingPush, _leastPush < 0 ? _mostPush : _stoppingPush + StepFor(_firstDistance));
        _loop.Holding = _firstOutput + (_side * push);
        _loop.Arrival.Side = -_side;
        _loop.Arrival.ResponseScans = _interval * 2 / 3;
        _loop.Arrival.Amplitude = isTooFast ? Signal.Clamp(push - _push, _loop.Amplitude / 2, _loop.Amplitude) : Signal.Clamp(StepFor(_loop.Room / 2), 1, _loop.Amplitude / 2);
        _loop.Suspicion = TuneReason.None;
    }

    private void Review(int distance, int speed, bool isDue)
    {
        // Only a sliver of the last blind step may have cleared a dead zone, so the first estimate of the effect can be far too low.
        int mostStep = UsualStep + (_effect != 0 && _push > 0 ? _push / 4 : 0);
        int moved = _distanceAtStep - distance;
        bool hasStopped = isDue && speed < moved / 3 && speed < distance / 4 && speed > -_smoother.ClearMove;
        Learn(moved, speed, isDue && speed < _distanceAtStep / 4);
        JudgeReach(distance, moved, speed);
        _stoppingPush = Signal.Clamp(_push - StepFor(speed), _leastPush, _mostPush);
        _leastPush = !isDue || speed > distance / 8 ? _leastPush : speed < 0 ? _push : _stoppingPush;

        // It aims past the setpoint, but by little enough for a relay to stop the process there.
        int aim = Signal.Clamp(Saturate((long)_effect * _loop.Amplitude / (2 * Signal.Percent)), _smoother.Band, FurthestAim + _smoother.Band);
        int wanted = (distance * (hasStopped ? 3 : 2) / 5) + aim;

        // A self-regulating process loses a little excess speed by itself, and a backward drift too.
        int lack = speed < 0 ? wanted - (speed / 2) : isDue && speed > wanted && speed < wanted * 3 / 2 ? 0 : wanted - speed;
        int push = Signal.Clamp(_push + Signal.Clamp(StepFor(lack), -Signal.Span, mostStep), _leastPush, _mostPush);
        _step = push - _push;
        _push = push;
        _interval -= isDue && _isPrompt && _interval > 2 * ShortestInterval ? _interval / 2 : 0;
        _speedAtStep = speed;
        _windowDistance = _distanceAtStep = distance;
        _alarmDistance = distance - (wanted * 5 / 4);
        _windowStart = _scans = 0;
        _smoother.Suit(_interval);
    }

    private void Learn(int moved, int speed, bool isLagging)
    {
        if (_effect == 0)
        {
            BlameBlindSteps(speed < moved / 4);
        }

        // An integrator shows the effect in its speed, and a pure gain in its position.
        _interval = _scans > _interval ? _scans : _interval;
        int change = moved - (int)((long)Signal.Clamp(speed, 0, _speedAtStep > 0 ? _speedAtStep : 0) * _scans / _interval);
        change = speed - _speedAtStep > change ? speed - _speedAtStep : change;
        int least = 1 + (isLagging && _step > 0 ? _effect * 2 / 3 : _effect);
        bool isTelling = _effect == 0 || (_step > _loop.Amplitude / 8 && change > _smoother.Band);
        _effect = isTelling ? Signal.Clamp(Saturate((long)change * Signal.Percent / _step), least, Signal.Limit) : moved < _distanceAtStep / 8 ? least : _effect;
    }

    // Steps made more than an interval before the answer did nothing, as in a dead zone. If the answer is already over, there is no telling.
    private void BlameBlindSteps(bool hasStopped)
    {
        int last = _step;
        for (int gap = _blindScans * 2 / 5, age = _answerScans + gap; gap > 0 && age < _scans && _step < _push; age += gap = gap * 2 / 3)
        {
            _step += last;
        }

        _step = Signal.Clamp(_step, 1, _push > 0 ? _push : last);
        _interval = hasStopped && _scans < _blindScans ? _blindScans : _interval;
        if (_step < _push && _leastPush == 0 && _firstOutput == _loop.OutputMin)
        {
            _loop.Arrival.DeadZone = _firstOutput + _push - _step + (last / 2);
        }
    }

    private void JudgeReach(int distance, int moved, int speed)
    {
        bool isSaturated = _push == _mostPush;
        long reach = (long)(moved - (_smoother.Band / 2)) * ((_loop.Timeout - _loop.Scans) / _interval);
        _hopelessReviews = isSaturated && reach < distance && speed < distance ? _hopelessReviews + 1 : 0;
        _loop.Suspicion = isSaturated ? TuneReason.Unreachable : TuneReason.None;

        // A slow creep shows only over a longer time.
        _interval += _hopelessReviews > 0 ? _interval : 0;
        if (_hopelessReviews >= ReviewsBeforeGivingUp)
        {
            _loop.Failure = speed > moved * 7 / 8 && moved > _smoother.ClearMove ? TuneReason.Timeout : TuneReason.Unreachable;
        }
    }
}
