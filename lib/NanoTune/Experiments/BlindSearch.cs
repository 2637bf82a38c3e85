using NanoTune.Tuning;

namespace NanoTune.Experiments;

/// <summary>Moves the output in steps until the measurement answers. Until then a dead zone and a dead time look alike.</summary>
/// <remarks>
/// The waits grow, so that a quick process is found soon and a long dead time does not hide more than a few steps. A process that drifts
/// is pushed against its drift, soon enough to stop it within the limit, unless it is only creeping towards a far setpoint. An output that is already at its end is tried the other way,
/// which tells a wrong action from a setpoint out of reach.
/// </remarks>
internal sealed class BlindSearch
{
    public const int UsualStep = 10 * Signal.Percent;
    public const int WidestDeadZone = 35 * Signal.Percent;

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

    // In tenths of a pace.
    private const int FirstWait = 18;
    private const int LastWait = 65;
    private const int ShortestWaitScans = 5;
    private const int StepsOverTheRange = Signal.Span / UsualStep;
    private const int PacesAtEnd = 10;
    private const int StepsTheOtherWay = 4;

    private readonly ExperimentLoop _loop;
    private readonly Smoother _smoother;
    private int _start;
    private int _firstOutput;
    private int _nextStep;
    private int _longestWait;
    private int _giveUpAt;
    private int _stepsTheOtherWay;

    public BlindSearch(ExperimentLoop loop, Smoother smoother)
    {
        _loop = loop;
        _smoother = smoother;
    }

    /// <summary>Whether the measurement has clearly moved the way of the steps.</summary>
    public bool HasAnswer => Side * (_smoother.Value - Origin) > _smoother.ClearMove;

    /// <summary>Whether the first step is due in this scan.</summary>
    public bool IsDue => _loop.Scans >= _nextStep && LastStep == 0;

    /// <summary>Starts from a deviation and its drift.</summary>
    public void Start(int deviation, int drift)
    {
        ExperimentLoop loop = _loop;
        Side = deviation > 0 ? -1 : 1;
        bool isFarOff = Side * drift > 0 && Side * drift < -Side * deviation / PacesAtEnd && !loop.IsSaturated(Side);
        drift = isFarOff ? 0 : drift;
        Side = drift == 0 ? Side : drift > 0 ? -1 : 1;

        Origin = _start = deviation;
        Output = _firstOutput = loop.Output;
        Drift = drift;
        _longestWait = LastWait * loop.Pace / 10;
        if (drift != 0)
        {
            int room = Signal.Clamp(Side * deviation, 0, Signal.Span) + (loop.Limit / 2);
            long scansToLimit = (long)room * loop.Pace / (-Side * drift);
            _longestWait = scansToLimit / StepsOverTheRange < 2 * loop.Pace ? (int)(scansToLimit / StepsOverTheRange) : 2 * loop.Pace;
        }

        _longestWait = Signal.Clamp(_longestWait, ShortestWaitScans, int.MaxValue);
        Wait = Signal.Clamp(FirstWait * loop.Pace / 10, 0, _longestWait);
        _giveUpAt = loop.Scans + loop.Patience;
        _nextStep = loop.Scans + (drift == 0 && loop.IsSaturated(Side) ? PacesAtEnd * loop.Pace : 0);
        _smoother.Suit(4 * Wait);
    }

    /// <summary>Whether the next step is due, or may be taken early. Saying yes counts it as made.</summary>
    public bool AllowsStep(bool isEarly)
    {
        if (!isEarly && _loop.Scans < _nextStep)
        {
            return false;
        }

        Wait = Signal.Clamp(Wait * FirstWait / 10, 0, _longestWait);
        _nextStep = (_nextStep < _loop.Scans ? _loop.Scans : _nextStep) + Wait;
        return true;
    }

    /// <summary>Goes on after what seemed an answer has gone again.</summary>
    public void Resume(int output) => Output = output;

    /// <summary>Takes a scan without an answer, and says why the tune must end, if it must.</summary>
    public TuneReason Step()
    {
        ExperimentLoop loop = _loop;
        int value = _smoother.Value, lost = Side * (_start - value), band = _smoother.Band;
        if (Side * (Origin - value) > band)
        {
            Origin = value + (Side * band);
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

    /// <summary>What an answer means for the tune: the end, if the output was being tried the other way.</summary>
    public TuneReason Verdict => _stepsTheOtherWay > 0 ? TuneReason.WrongDirection : TuneReason.None;

    private TuneReason Move(int lost)
    {
        ExperimentLoop loop = _loop;
        if (_stepsTheOtherWay == StepsTheOtherWay)
        {
            return TuneReason.Unreachable;
        }

        if (loop.Scans >= _giveUpAt - Wait)
        {
            int moved = lost < 0 ? -lost : lost;
            if (lost > _smoother.ClearMove)
            {
                return Drift != 0 ? TuneReason.Unreachable : TuneReason.WrongDirection;
            }

            // One step of a quiet sensor is too little for an answer, but it is a reason to wait for the next.
            if (moved <= _smoother.Band || loop.Scans / 3 >= _giveUpAt)
            {
                return TuneReason.NoResponse;
            }
        }

        bool isOtherWay = _stepsTheOtherWay > 0 || (LastStep == 0 && Drift == 0 && loop.IsSaturated(Side));
        _stepsTheOtherWay += isOtherWay ? 1 : 0;
        Wait = LastStep == 0 ? Wait : Signal.Clamp(Wait * FirstWait / 10, 0, _longestWait);
        LastStep = LastStep != 0 || Drift != 0 ? Signal.Clamp(Drift != 0 ? UsualStep : 2 * LastStep, 0, UsualStep)
            : Signal.Clamp(-Side * _start / 3, Signal.Clamp(loop.Amplitude / 4, 1, UsualStep), Signal.Clamp(loop.Amplitude, 1, UsualStep));
        Output = Signal.Clamp(Output + ((isOtherWay ? -Side : Side) * LastStep), loop.OutputMin, loop.OutputMax);
        if (loop.Sensor.StillScans >= loop.Scans && !loop.IsAtEndOfRange)
        {
            // A reading that has never changed may be stuck, and hide a process that is well on its way.
            int highest = (_firstOutput > WidestDeadZone ? _firstOutput : WidestDeadZone) + (2 * loop.Amplitude);
            Output = Signal.Clamp(Output, _firstOutput - (2 * loop.Amplitude), highest);
        }

        _nextStep = loop.Scans + Wait;
        _smoother.Suit(4 * Wait);
        return TuneReason.None;
    }
}
