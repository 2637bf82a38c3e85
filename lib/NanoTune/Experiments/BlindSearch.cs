using NanoTune.Control;
using NanoTune.Identification;
using NanoTune.Numerics;
using NanoTune.Tuning;

namespace NanoTune.Experiments;

/// <summary>Moves the output in steps until the measurement answers, and makes a first model from the answer.</summary>
/// <remarks>
/// Until then a dead zone and a dead time look alike. The waits grow, so that a quick process is found soon, and a minute of dead time
/// hides only about two steps beyond a dead zone. A process that drifts is pushed against its drift, soon enough to stop it within the
/// limit, unless it is only creeping towards a far setpoint. An output that is already at its end is tried the other way, which tells a
/// wrong action from a setpoint out of reach.
/// </remarks>
internal sealed class BlindSearch
{
    public const int WidestDeadZone = 35 * Signal.Percent;

    /// <summary>The smoothing suits a process that answers in so many waits.</summary>
    public const int SmoothingWaits = 4;

    /// <summary>Which way the steps go: 1 for up, −1 for down.</summary>
    public int Side;

    /// <summary>The output wanted, and the size of the last step.</summary>
    public int Output, LastStep;

    /// <summary>The scans from the last step to the next.</summary>
    public int Wait;

    /// <summary>The deviation that an answer is counted from: the furthest against the steps.</summary>
    public int Origin;

    /// <summary>The deviation's drift in a <see cref="ExperimentLoop.Pace"/> before the first step, or 0.</summary>
    public int Drift;

    /// <summary>The scan of the answer, at which the loop's record begins.</summary>
    public int AnsweredAt;

    private const int UsualStep = 29 * Signal.Percent / 4;

    // The first and the longest wait in tenths of a pace, and the factor from one wait to the next.
    private const int FirstWait = 7, LastWait = 57, WaitGrowth = 4;
    private const int ShortestWaitScans = 5;

    // So long an output at its end is left alone, in case the process is coming by itself.
    private const int PacesAtEnd = 10;
    private const int StepsTheOtherWay = 5;

    private readonly ExperimentLoop _loop;
    private readonly Smoother _smoother;
    private int _start;
    private int _firstOutput;
    private int _firstStepAt;
    private int _nextStep;
    private int _pushedAt;
    private int _waitAtAnswer;
    private int _longestWait;
    private int _stepsTheOtherWay;
    private int _falseAnswer;
    private int _lostBelow;
    private double _firstRate;

    public BlindSearch(ExperimentLoop loop, Smoother smoother)
    {
        _loop = loop;
        _smoother = smoother;
    }

    /// <summary>Whether the measurement has clearly moved the way of the steps.</summary>
    public bool HasAnswer => Moved > _falseAnswer && Moved > _smoother.ClearMove + _falseAnswer;

    /// <summary>Whether it has since gone back to where it was.</summary>
    public bool HasLostAnswer => Moved < _lostBelow;

    public bool IsFirstStepDue => _loop.Scans >= _nextStep && LastStep == 0;

    /// <summary>Whether enough of the answer is on record to show its rate, or it is too quick to wait for.</summary>
    public bool HasSeenAnswer
    {
        get
        {
            int scans = _loop.Scans - AnsweredAt, pace = _loop.Pace, left = -Side * _smoother.Value;
            return scans >= RoughFit.FewestPoints && (scans >= (pace * 4 / 5) + (Wait / 4) || (Drift == 0 && Moved > left)
                || (scans >= (pace / 2) + (3 * _loop.Sensor.Interval) && Moved > 2 * _smoother.ClearMove));
        }
    }

    private bool IsReadingStill => _loop.Sensor.StillScans >= Signal.Least(_loop.Scans, _loop.Pace);

    private int Moved => Side * (_smoother.Value - Origin);

    /// <summary>Starts from a deviation and its drift.</summary>
    public void Start(int deviation, int drift)
    {
        ExperimentLoop loop = _loop;
        Side = deviation > 0 ? -1 : 1;
        Drift = Side * drift > 0 && Side * drift < -Side * deviation / PacesAtEnd && !loop.IsSaturated(Side) ? 0 : drift;
        Origin = _start = deviation;
        Output = _firstOutput = loop.Output;
        loop.Arrival.Climb = Side > 0 && Drift == 0 && Output == loop.OutputMin ? -deviation : 0;
        _longestWait = LastWait * loop.Pace / 10;
        if (Drift != 0)
        {
            // The steps must cover the output's range before the drift has used up half of the limit.
            Side = drift > 0 ? -1 : 1;
            long scans = (long)(Signal.Most(Side * deviation, 0) + (loop.Limit / 2)) * loop.Pace / (-Side * drift);
            _longestWait = Signal.Most((int)Elementary.Min(scans * UsualStep / Signal.Span, 2 * loop.Pace), ShortestWaitScans);
        }

        Wait = Signal.Least(FirstWait * loop.Pace / 10, _longestWait);
        _nextStep = loop.Scans + (Drift == 0 && loop.IsSaturated(Side) ? PacesAtEnd * loop.Pace : 0);
        _smoother.Suit(SmoothingWaits * loop.Pace);
    }

    /// <summary>Takes a scan without an answer, and says why the tune must end, if it must.</summary>
    public TuneReason Step()
    {
        ExperimentLoop loop = _loop;
        int value = _smoother.Value, lost = Side * (_start - value);
        if (Moved < 0 && -Moved > _smoother.Band)
        {
            Origin = value + (Side * _smoother.Band);
        }

        if (loop.Scans >= _nextStep)
        {
            return Move(lost);
        }

        if (_stepsTheOtherWay > 0)
        {
            return lost > 2 * _smoother.ClearMove ? TuneReason.Unreachable : TuneReason.None;
        }

        // A process that was drifting goes on for a while, whatever the output does.
        return Drift == 0 ? (lost > loop.Limit / 2 ? TuneReason.WrongDirection : TuneReason.None)
            : lost < loop.Limit || -Side * value < loop.Limit ? TuneReason.None
            : loop.IsSaturated(Side) ? TuneReason.WrongDirection : TuneReason.Limit;
    }

    /// <summary>Begins the record of an answer. If the output was being tried the other way, that ends the tune.</summary>
    public TuneReason TakeAnswer()
    {
        AnsweredAt = _loop.Scans;
        _waitAtAnswer = Wait;
        _lostBelow = _smoother.ClearMove / 8;
        _loop.Record.Restart(Output);
        return _stepsTheOtherWay > 0 ? TuneReason.WrongDirection : TuneReason.None;
    }

    /// <summary>Goes on after what seemed an answer has gone again. The next must be clearer.</summary>
    public void Resume(int output)
    {
        Output = Side * Signal.Most(Side * output, Side * Output);
        _falseAnswer = Signal.Least(_falseAnswer + (_smoother.ClearMove / 2), _loop.Limit / 10);
    }

    /// <summary>Whether the next step is due, or may be taken early. Saying yes counts it as made.</summary>
    /// <remarks>The one after need only wait for the longest delay that is still possible, and a margin.</remarks>
    public bool AllowsStep(bool isEarly, int delay)
    {
        // The bound on the delay may have fallen since the wait was set.
        int now = _loop.Scans;
        if (!isEarly && now < _nextStep && now - _pushedAt <= (delay * 7 / 4) + (_loop.Pace / 3))
        {
            return false;
        }

        Wait = Signal.Least(Wait * WaitGrowth, _longestWait);
        int wait = Signal.Least(Wait, delay + ((AnsweredAt - _firstStepAt) / 4) + _loop.Pace);
        _nextStep = (isEarly ? Signal.Most(_nextStep, now) : now) + wait;
        _pushedAt = now;
        return true;
    }

    /// <summary>Gives a fit its first model. The answer is put down to a third of one step, and to any delay since the first.</summary>
    public void Guess(RoughFit fit)
    {
        // In a lag's first time constant, its late rate falls behind its mean rate by about this part.
        const double FallInOneLag = 0.28;
        SignalRecord record = _loop.Record.Deviations;
        int end = record.Blocks, quarter = end / 4, part = quarter * record.BlockScans;
        double late = (record.SumBefore(end) - record.SumBefore(end - quarter)) / part;
        double earlier = (record.SumBefore(end - quarter) - record.SumBefore(end - (2 * quarter))) / part;
        double clear = Signal.ToPercent(_smoother.ClearMove), moved = Elementary.Max(Side * (late - Signal.ToPercent(Origin)), clear);
        double meanRate = Elementary.Max(moved - clear, moved / 3) / (end * record.BlockScans);
        double lateRate = Elementary.Clamp(((Side * (late - earlier)) + (clear / 2)) / part, 0, meanRate);
        fit.Leak = (meanRate - lateRate) / (FallInOneLag * moved);
        _firstRate = Elementary.Max(lateRate + (fit.Leak * moved), meanRate);

        // The gain is at least what the whole push gives, and enough to have stopped any drift.
        double step = Signal.ToPercent(LastStep), pushed = Signal.ToPercent(Side * (Output - _firstOutput)) + step;
        fit.Gain = 3 * Elementary.Max(_firstRate / step, Signal.ToPercent(-Side * Drift) / (_loop.Pace * pushed));
        fit.LeastGain = _firstRate / pushed;
        fit.Delay = fit.LongestDelay = Signal.Most(AnsweredAt - _firstStepAt, _loop.Pace / 2);
        fit.Ladder.NoteAnswer(AnsweredAt - (int)Elementary.Min(clear / _firstRate, Wait / 4));
    }

    /// <summary>Whether the process is so quick that the answer was surely to the last step before it.</summary>
    public bool IsQuick(RoughFit fit) => 3 * fit.Delay < _waitAtAnswer;

    /// <summary>Notes where a pump that started from rest began to deliver, by the latest model, while the steps are on record.</summary>
    public void FindDeadZone(RoughFit fit)
    {
        if (_loop.Arrival.Climb != 0 && fit.Outputs.Times[0] == 0)
        {
            // Only a sliver of the step that was answered may have cleared the dead zone.
            int sliver = Signal.Least(Signal.FromPercent(_firstRate / fit.Gain), LastStep);
            _loop.Arrival.DeadZone = (IsQuick(fit) ? Output : fit.Outputs.At(AnsweredAt - (fit.Delay / 2))) - (sliver / 2);
        }
    }

    private TuneReason Move(int lost)
    {
        ExperimentLoop loop = _loop;
        TuneReason reason = _stepsTheOtherWay == StepsTheOtherWay ? TuneReason.Unreachable : GiveUp(lost);
        bool isFirst = LastStep == 0, isOtherWay = _stepsTheOtherWay > 0 || (isFirst && Drift == 0 && loop.IsSaturated(Side));
        _stepsTheOtherWay += isOtherWay ? 1 : 0;
        _firstStepAt = isFirst ? loop.Scans : _firstStepAt;
        Wait = isFirst ? Wait : Signal.Least(Wait * WaitGrowth, _longestWait);

        // Near the setpoint the steps start small.
        int step = Drift != 0 ? UsualStep : isFirst ? Signal.Clamp(-Side * _start / 3, loop.Amplitude / 4, loop.Amplitude) : 2 * LastStep;
        LastStep = Signal.Clamp(step, 1, UsualStep);
        int lowest = loop.OutputMin, highest = loop.OutputMax;
        if (IsReadingStill && (!loop.IsAtEndOfRange || (Side > 0 && loop.Options.Action == ControlAction.Direct)))
        {
            // It may be stuck, and hide a process that is well on its way. Only a full tank is emptied with whatever it takes.
            int reach = 2 * loop.Amplitude;
            lowest = Signal.Clamp(_firstOutput - reach, lowest, Output);
            highest = Signal.Clamp(Signal.Most(_firstOutput, WidestDeadZone) + reach, Output, highest);
        }

        Output = Signal.Clamp(Output + ((isOtherWay ? -Side : Side) * LastStep), lowest, highest);
        _nextStep = loop.Scans + Wait;
        _smoother.Suit(SmoothingWaits * Signal.Most(Wait, loop.Pace));
        return reason;
    }

    // A still reading gets a third longer for its first step. That is too little for an answer, but a reason to wait three times as long.
    private TuneReason GiveUp(int lost)
    {
        int patience = _loop.Patience, scans = _loop.Scans;
        return (IsReadingStill && !_loop.IsAtEndOfRange ? scans - (patience / 3) : scans + Wait) < patience ? TuneReason.None
            : _loop.Sensor.StillScans >= patience ? (lost == 0 ? TuneReason.NoResponse : TuneReason.StuckReading)
            : lost > _smoother.ClearMove ? (Drift != 0 ? TuneReason.Unreachable : TuneReason.WrongDirection)
            : Signal.IsWithin(lost, _smoother.Band) || scans / 3 >= patience ? TuneReason.NoResponse
            : TuneReason.None;
    }
}
