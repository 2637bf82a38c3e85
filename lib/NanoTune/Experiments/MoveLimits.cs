using NanoTune.Identification;
using NanoTune.Numerics;

namespace NanoTune.Experiments;

/// <summary>Moves the output on the way to the setpoint, no further than a rough, linear model can be trusted.</summary>
/// <remarks>
/// A push takes the output where it has not been. It is made only when the last one is due to have shown, and is small enough for a gain
/// that grows with the output. Easing back is kept small too, because what is on its way through a dead time cannot be recalled.
/// </remarks>
internal sealed class MoveLimits
{
    /// <summary>The output wanted.</summary>
    public int Output;

    /// <summary>Which way the setpoint lies: 1 for up, −1 for down.</summary>
    public int Side;

    /// <summary>How often the measurement has crossed the setpoint.</summary>
    public int Crossings;

    /// <summary>The lowest that the edge of a known dead zone can be, or <see cref="Signal.Invalid"/>.</summary>
    public int LeastOutput = Signal.Invalid;

    // The largest push: while the model is in doubt, for a process that comes to rest, and for one that fills.
    private const int UnsurePush = 15 * Signal.Percent, RestingPush = 20 * Signal.Percent, FillingPush = 60 * Signal.Percent;
    private const int PushGrowth = 3;

    // Smaller moves, as a part of the amplitude, are not worth making.
    private const int SmallestMove = 16;

    // Over this much of the output, in percent, a gain may double.
    private const int DoublingOutput = 14;
    private const double SafeShareOfRoom = 0.6;

    // A process that settles within a few delays takes a push before any of it can be recalled, so it is allowed for at this gain.
    private const int HighestRestingGain = 4;

    // A process that moves by itself seems to answer at once, so its first push gets so many paces to show.
    private const int PacesOfMistrust = 4;

    private readonly ExperimentLoop _loop;
    private readonly RoughFit _fit;
    private readonly BlindSearch _search;
    private int _lowestTried;
    private int _highestTried;
    private int _push;
    private int _pushedAt;
    private int _leastShowing;

    public MoveLimits(ExperimentLoop loop, RoughFit fit, BlindSearch search)
    {
        _loop = loop;
        _fit = fit;
        _search = search;
    }

    /// <summary>The amplitude that the model says would give a relay the swing that it wants.</summary>
    public int RelayAmplitude => AmplitudeFor(_loop.WantedSwing);

    /// <summary>Whether the output is at its end, towards the setpoint.</summary>
    public bool IsSaturated => Output == (Side > 0 ? _loop.OutputMax : _loop.OutputMin);

    public void Start(int side, bool hasMoved)
    {
        Side = side;
        _leastShowing = hasMoved ? PacesOfMistrust * _loop.Pace : 0;
        _fit.Outputs.Add(0, Output = _lowestTried = _highestTried = _loop.Output);
    }

    /// <summary>Allows a first push at once, no larger than a blind step unless the process is known.</summary>
    public void BeginPushing()
    {
        _push = _fit.IsConfirmed ? 2 * UnsurePush : _search.LastStep;
        _pushedAt = -_loop.Timeout;
    }

    /// <summary>Turns round, since the setpoint has been crossed.</summary>
    public void Reverse()
    {
        Side = -Side;
        Crossings++;
        _pushedAt = -_loop.Timeout;
    }

    /// <summary>Moves towards the output that the best model asks for, or the one with the longest delay if that asks for less.</summary>
    public void Move(int wanted, int cautious, int fitInterval, int deviation)
    {
        int shown = _fit.Outputs.At(_loop.Scans - (2 * _fit.LongestDelay)), before = Output;
        _highestTried = shown > _highestTried ? shown : _highestTried;
        _lowestTried = shown < _lowestTried ? shown : _lowestTried;
        wanted = Side * (wanted - Output);
        cautious = Signal.Least(Side * (cautious - Output), wanted);
        Set(Output + (Side * (cautious > 0 ? Push(cautious, fitInterval) : -Ease(_fit.IsConfirmed ? -wanted : -cautious))), deviation);
        _loop.Sensor.Turns = Output == before ? _loop.Sensor.Turns : 0;
    }

    /// <summary>Sets the output, within its limits.</summary>
    public void Set(int output, int deviation)
    {
        // An output inside the dead zone does no more than one at its edge, and would make the gain seem low. Well above the
        // setpoint, the edge may have been misjudged.
        if (LeastOutput != Signal.Invalid && deviation < _loop.Room / 10)
        {
            output = Signal.Most(output, LeastOutput);
        }

        if (output != Output && (output = Signal.Clamp(output, _loop.OutputMin, _loop.OutputMax)) != Output)
        {
            _fit.Outputs.Add(_loop.Scans, Output = output);
        }
    }

    /// <summary>The amplitude that the model says would give a relay this swing.</summary>
    public int AmplitudeFor(int swing)
    {
        const int ShortestHalfCycleReadings = 3;
        double travel = _fit.Travel((_fit.LongestDelay * 3 / 2) + (ShortestHalfCycleReadings * _loop.Sensor.Interval));
        return (int)Elementary.Clamp(swing / travel, _loop.Amplitude / 10, _loop.Amplitude);
    }

    private int Push(int wanted, int fitInterval)
    {
        ExperimentLoop loop = _loop;
        bool isBlind = !_fit.IsConfirmed && Crossings == 0;
        int delay = (int)_fit.LongestDelay + loop.Sensor.Interval;
        bool isResting = _fit.SettlesWithin(3 * delay);

        // A tank that is going well past the setpoint is pulled back with whatever it takes.
        int tried = Crossings > 0 && !isResting && Side * Signal.FromPercent(_fit.Settling) < -loop.Room / 3 ? wanted
            : isBlind ? 0
            : Signal.Clamp(Side * ((Side > 0 ? _highestTried : _lowestTried) - Output), 0, wanted);

        // A reading that has not changed at all since the last push may be stuck.
        if (tried == wanted || wanted < loop.Amplitude / SmallestMove || loop.Sensor.StillScans >= loop.Scans - _pushedAt
            || !(isBlind ? _search.AllowsStep(_pushedAt < 0, delay) : loop.Scans - _pushedAt >= ShowingScans(delay)))
        {
            return tried < loop.Amplitude / SmallestMove ? 0 : tried;
        }

        // Until it can be taken back, a push must not carry the process far past the setpoint, even if the gain grows with it.
        double room = Elementary.Max(Signal.ToPercent(loop.Room / 2) - (Side * _fit.Settling), 0);
        double doublings = room * SafeShareOfRoom / (DoublingOutput * _fit.Travel((2 * delay) + fitInterval));
        double safe = DoublingOutput * (Elementary.Sqrt(1 + (4 * doublings)) - 1) / 2;
        safe = isResting ? Elementary.Min(safe, room / HighestRestingGain) : safe;

        // What a process that comes to rest does at one output says less about another than what a tank does.
        bool isSure = _fit.IsGainClear && _fit.LongestDelay < 3 * _fit.Delay;
        int largest = !isSure ? UnsurePush : _fit.SettlesWithin(7 * delay) ? RestingPush : FillingPush;
        _push = Signal.Least(_pushedAt < 0 ? _push : PushGrowth * _push, largest);
        _pushedAt = loop.Scans;
        _leastShowing = _leastShowing * 2 / 3;
        return Signal.Least(wanted, Signal.Most(tried, Signal.Least(Signal.FromPercent(safe), _push)));
    }

    // A push has shown after the delay and a lag, or after three times that while the gain is not clear.
    private int ShowingScans(int delay)
    {
        int scans = (delay * 7 / 5) + (_fit.SettlesWithin(4 * delay) ? (int)Elementary.Min(1 / _fit.Leak, delay) : 0);
        return Crossings > 0 ? scans
            : Signal.Most(_fit.IsGainClear ? scans : 3 * Signal.Least(scans, Signal.Most(_search.Wait, (int)_fit.Delay)), _leastShowing);
    }

    private int Ease(int wanted)
    {
        if (!_fit.IsConfirmed && _search.Side == Side)
        {
            // A probe of most of a step shows the delay. Only a process too slow to dip far is eased by more.
            int harmless = Signal.FromPercent(_loop.Options.Limit / 2 / (_fit.Gain * _fit.LongestDelay));
            wanted = Signal.Least(wanted, (Side * (Output - _search.Output)) + Signal.Most(harmless, _search.LastStep * 2 / 3));
        }
        else if (_fit.IsConfirmed && wanted > 0)
        {
            int amplitude = RelayAmplitude;
            wanted = Signal.Least(wanted, (Side * (Output - Signal.FromPercent(_fit.Holding))) + (2 * amplitude));
            if (_fit.SettlesWithin(_fit.Delay))
            {
                // It comes to rest by itself, so it is only eased a little until that has shown.
                wanted = Signal.Least(wanted, (Side * (Output - _fit.Outputs.Lately(_loop.Scans, _fit.Delay))) + amplitude);
            }
        }

        return wanted < _loop.Amplitude / SmallestMove ? 0 : wanted;
    }
}
