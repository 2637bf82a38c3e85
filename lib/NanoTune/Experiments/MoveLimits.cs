using NanoTune.Identification;
using NanoTune.Numerics;
using NanoTune.Tuning;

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

    /// <summary>The edge of a dead zone that is known for sure, or <see cref="Signal.Invalid"/>.</summary>
    public int LeastOutput = Signal.Invalid;

    private const int UsualPush = 10 * Signal.Percent;
    private const int PushGrowth = 3;

    // Smaller moves, as a part of the amplitude, are not worth making.
    private const int SmallestMove = 16;

    // Over this much of the output, in percent, a gain may double.
    private const int DoublingOutput = 12;

    // A process that moves by itself seems to answer at once, so its first push gets so many paces to show.
    private const int PacesOfMistrust = 4;
    private const int ClearSwingInNoise = 6;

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
        _push = _fit.IsConfirmed ? 2 * UsualPush : _search.LastStep;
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
        // An output inside the dead zone does no more than one at its edge, and would make the gain seem low.
        if (LeastOutput != Signal.Invalid && deviation < _loop.Room / 2)
        {
            output = Signal.Most(output, LeastOutput - (_search.LastStep / 2));
        }

        if (output != Output && (output = Signal.Clamp(output, _loop.OutputMin, _loop.OutputMax)) != Output)
        {
            _fit.Outputs.Add(_loop.Scans, Output = output);
        }
    }

    /// <summary>Tells the relay what the approach has found, as the measurement crosses the setpoint.</summary>
    public void HandOver(int band)
    {
        ExperimentLoop loop = _loop;
        Arrival arrival = loop.Arrival;
        arrival.Side = -Side;
        arrival.IsMoving = true;
        arrival.DeadScans = (int)_fit.Delay / 2;

        // Where the swing is clear at half the amplitude, the relay starts there. Its growth then shows any play in the actuator.
        int clear = AmplitudeFor(ClearSwingInNoise * (loop.Sensor.Noise + loop.Sensor.Ripple));
        arrival.Amplitude = Signal.Least(RelayAmplitude, Signal.Most(clear, loop.Amplitude / (loop.Options.IsBrief ? 1 : 2)));
        arrival.MostAmplitude = AmplitudeFor(loop.Room * 3 / 5);
        arrival.ResponseScans = 1 + (int)(2 * (_fit.Delay + Elementary.Min(band / (_fit.Gain * arrival.Amplitude), loop.Patience)));

        // An output that has carried the process across is beyond its holding value, and that lies outside the dead zone.
        int carried = Signal.Most(Side * _fit.Outputs.Lately(loop.Scans, 2 * _fit.LongestDelay), Side * Output);
        loop.Holding = Signal.Most(Side * Signal.Least(Side * loop.Holding, carried), LeastOutput);
        arrival.DeadZone = arrival.DeadZone > loop.Holding + (_search.LastStep / 2) ? Signal.Invalid : arrival.DeadZone;
        loop.LikelyCause = TuneReason.None;
    }

    private int AmplitudeFor(int swing)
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
        int tried = isBlind ? 0 : Signal.Clamp(Side * ((Side > 0 ? _highestTried : _lowestTried) - Output), 0, wanted);
        if (tried == wanted || wanted < loop.Amplitude / SmallestMove
            || !(isBlind ? _search.AllowsStep(_pushedAt < 0, delay) : loop.Scans - _pushedAt >= ShowingScans(delay)))
        {
            return tried < loop.Amplitude / SmallestMove ? 0 : tried;
        }

        // Until it can be taken back, a push must not carry the process far past the setpoint, even if the gain grows with it.
        double room = Elementary.Max(Signal.ToPercent(loop.Room / 2) - (Side * _fit.Settling), 0);
        double doublings = room * 2 / (3 * DoublingOutput * _fit.Travel((2 * delay) + fitInterval));
        int safe = Signal.FromPercent(DoublingOutput * (Elementary.Sqrt(1 + (4 * doublings)) - 1) / 2);

        // What a process that comes to rest does at one output says less about another than what a tank does.
        bool isSure = _fit.IsGainClear && _fit.LongestDelay < 3 * _fit.Delay;
        _push = Signal.Least(_pushedAt < 0 ? _push : PushGrowth * _push, UsualPush * (!isSure ? 1 : _fit.SettlesWithin(7 * delay) ? 2 : 4));
        _pushedAt = loop.Scans;
        _leastShowing = _leastShowing * 2 / 3;
        return Signal.Least(wanted, Signal.Most(tried, Signal.Least(safe, _push)));
    }

    // A push has shown after the delay and a lag, or after twice that while the gain is not clear.
    private int ShowingScans(int delay)
    {
        int scans = (delay * 7 / 5) + (_fit.SettlesWithin(4 * delay) ? (int)Elementary.Min(1 / _fit.Leak, delay) : 0);
        return Crossings > 0 ? scans
            : Signal.Most(_fit.IsGainClear ? scans : 2 * Signal.Least(scans, Signal.Most(_search.Wait, (int)_fit.Delay)), _leastShowing);
    }

    private int Ease(int wanted)
    {
        if (!_fit.IsConfirmed && _search.Side == Side)
        {
            // A probe of half a step shows the delay. Only a process too slow to dip far is eased by more.
            int harmless = Signal.FromPercent(_loop.Options.Limit / 2 / (_fit.Gain * _fit.LongestDelay));
            wanted = Signal.Least(wanted, (Side * (Output - _search.Output)) + Signal.Most(harmless, _search.LastStep / 2));
        }
        else if (_fit.IsConfirmed && wanted > 0)
        {
            int amplitude = RelayAmplitude;
            wanted = Signal.Least(wanted, (Side * (Output - Signal.FromPercent(_fit.Holding))) + (2 * amplitude));
            if (_fit.SettlesWithin(_fit.Delay * 3 / 2))
            {
                // It comes to rest by itself, so it is only eased a little until that has shown.
                wanted = Signal.Least(wanted, (Side * (Output - _fit.Outputs.Lately(_loop.Scans, _fit.Delay))) + amplitude);
            }
        }

        return wanted < _loop.Amplitude / SmallestMove ? 0 : wanted;
    }
}
