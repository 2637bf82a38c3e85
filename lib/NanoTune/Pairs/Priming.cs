using NanoTune.Experiments;
using NanoTune.Numerics;

namespace NanoTune.Pairs;

/// <summary>Takes outputs off their limits, as with empty tanks, until the process rests part of the way to its setpoints.</summary>
/// <remarks>
/// No loop may be closed before the pairing is known: a wrong one drives the pumps apart until an unmeasured tank overflows. So the outputs
/// move together, a step at a time, and follow the measurement that is furthest along. Progress is in thousandths of the way.
/// </remarks>
internal sealed class Priming
{
    private const int LargestStep = 10 * Signal.Percent;
    private const int Enough = 450;
    private const int Aim = 800;
    private const int WholeWay = 1000;
    private const int ClearProgress = 20;

    // The first review comes after these scans and a share of the horizon, and each later one after a further third of the wait so far.
    private const int ShortestWait = 20, HorizonShares = 600, ReviewShares = 3;

    // With no answer, the wait grows by a quarter at each step, and counts as over after four times the first review.
    private const int SilenceFactor = 4;

    // The process has levelled off once it has lately moved by under a tenth of its move since the step. This is that ratio squared.
    private const long LevelRatio2 = 100;

    private readonly LoopPair _pair;
    private readonly Smoother[] _smoothers = new Smoother[2];
    private readonly int[] _sides = new int[2];
    private int _push;
    private int _weakPush;
    private int _scans;
    private int _firstReview;
    private int _nextReview;
    private int _atStep;
    private int _atReview;
    private bool _wasTooFar;

    public Priming(LoopPair pair)
    {
        _pair = pair;
        _firstReview = ShortestWait + Signal.Clamp(pair.Horizon / HorizonShares, 0, pair.Loops[0].Pace);
        for (int i = 0; i < 2; i++)
        {
            ExperimentLoop loop = pair.Loops[i];
            int side = loop.Holding < loop.OutputMin + Signal.Percent ? 1 : loop.Holding > loop.OutputMax - Signal.Percent ? -1 : 0;
            _sides[i] = side == 0 && pair.Room(i) < Signal.Percent ? (loop.Deviation < 0 ? 1 : -1) : side;
            _smoothers[i] = new Smoother(loop.Sensor);
            _smoothers[i].Suit(SilenceFactor * _firstReview);
        }

        IsDone = _sides[0] == 0 && _sides[1] == 0;
    }

    public bool IsDone { get; private set; }

    /// <summary>Sets this scan's outputs.</summary>
    public void Step()
    {
        if (IsDone)
        {
            return;
        }

        int one = Progress(0), other = Progress(1), progress = one > other ? one : other;
        if (_push == 0)
        {
            Move(LargestStep, one + other);
        }
        else if (++_scans >= _nextReview || (progress > WholeWay && !_wasTooFar))
        {
            Review(progress, one + other);
        }
    }

    private int Progress(int loop) => _sides[loop] == 0
        ? 0
        : WholeWay + (int)((long)WholeWay * _sides[loop] * _smoothers[loop].Step() / (_pair.Reach(loop, -_sides[loop]) + Signal.Percent));

    // The furthest measurement decides the next step, and both together whether the last one has had its effect.
    private void Review(int progress, int both)
    {
        int moved = both - _atStep, recent = both - _atReview;
        bool hasAnswered = moved > ClearProgress || moved < -ClearProgress;
        bool isLevel = hasAnswered
            ? LevelRatio2 * recent * recent < (long)moved * moved && recent > -ClearProgress
            : _scans > SilenceFactor * _firstReview;
        _wasTooFar = progress > WholeWay;
        _atReview = both;
        _nextReview = _scans + (_scans / ReviewShares) + 1;
        if (_wasTooFar && recent > ClearProgress / 2)
        {
            Move(Signal.Clamp((_weakPush + _push) / 2, 1, _push), both);
        }
        else if (isLevel && (progress >= Enough || _push >= Signal.Span))
        {
            IsDone = true;
        }
        else if (isLevel && hasAnswered)
        {
            // Half of what proportion suggests, because a level rises with the square of the flow.
            _weakPush = _push;
            _firstReview = _scans / 2;
            Move(_push + (int)Elementary.Min(0.5 * _push * (Aim - progress) / Elementary.Max(progress, 1), LargestStep), both);
        }
        else if (_push < Signal.Span && progress < Enough && (!hasAnswered || recent < 0))
        {
            // A dead zone, or a tank that is still draining.
            _firstReview += _firstReview / SilenceFactor;
            Move(_push + LargestStep, both);
        }
    }

    private void Move(int push, int both)
    {
        for (int i = 0; i < 2; i++)
        {
            _pair.Wanted[i] += _sides[i] * (push - _push);
        }

        _push = push;
        _atStep = _atReview = both;
        _nextReview = _firstReview;
        _scans = 0;
    }
}
