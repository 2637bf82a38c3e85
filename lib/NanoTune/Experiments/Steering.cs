using NanoTune.Identification;
using NanoTune.Numerics;
using NanoTune.Tuning;

namespace NanoTune.Experiments;

/// <summary>Brings a process in manual to the setpoint, as fast as what is known of it makes safe.</summary>
/// <remarks>
/// A <see cref="BlindSearch"/> gets the first answer. From then on a <see cref="RoughFit"/> is renewed between scans, and each time the
/// output is set to what takes the process a little past the setpoint: by the best model, or by the one with the longest possible delay
/// if that asks for less. Every move of the output shortens that delay, so the pace quickens as the model firms. The
/// <see cref="MoveLimits"/> allow for what the model leaves out, and a <see cref="FirstSwing"/> about the setpoint puts it to the test.
/// </remarks>
internal sealed class Steering
{
    /// <summary>Whether the setpoint is reached. The loop's holding output and its <see cref="Arrival"/> are then known.</summary>
    public bool HasArrived;

    /// <summary>Why it has given up, if it has.</summary>
    public TuneReason Verdict;

    private const int FurthestAim = 2 * Signal.Percent;

    // Once it has crossed, the measurement must pass the setpoint by so many noise bands to cross again.
    private const int CrossingBands = 2;

    // The fits grow rarer as the approach goes on, so that their number hardly depends on its length.
    private const int FitsPerAge = 16;
    private const int HorizonInFits = 2;

    // A stretch holds at least this many of the longest delay. Beyond that it is kept to this much travel, in percent, to stay linear.
    private const int StretchInDelays = 4;
    private const int LocalTravel = 28;

    private const int SuddenRise = 3;

    // The holding output is wanted to within this part of the amplitude.
    private const int HoldingPrecision = 8;

    private readonly ExperimentLoop _loop;
    private readonly Smoother _smoother;
    private readonly BlindSearch _search;
    private readonly RoughFit _fit = new();
    private readonly MoveLimits _moves;
    private readonly ProgressWatch _progress;
    private readonly FirstSwing _swing;
    private Stage _stage;
    private int _start;
    private int _nextFit;
    private int _alarmDistance;
    private int _wanted;
    private int _cautious;

    public Steering(ExperimentLoop loop)
    {
        _loop = loop;
        _smoother = new Smoother(loop.Sensor);
        _search = new BlindSearch(loop, _smoother);
        _moves = new MoveLimits(loop, _fit, _search);
        _progress = new ProgressWatch(loop, _fit);
        _swing = new FirstSwing(loop, _fit, _moves);
    }

    private enum Stage
    {
        Searching,
        Watching,
        Waiting,
        Fitting,
        Doubting,
        Predicting,
        Moving,
        Reviewing,
    }

    private int Distance => -_moves.Side * _smoother.Value;

    private int Age => _loop.Scans - _search.AnsweredAt;

    private int FitInterval
    {
        get
        {
            const int FitsPerLocalTravel = 5;
            double longest = Elementary.Max(_fit.LongestDelay / 2, LocalScans / FitsPerLocalTravel);
            return _loop.Sensor.Interval + (int)Elementary.Min(Age / FitsPerAge, longest);
        }
    }

    // How long the process takes for its local travel, at its present rate or at a relay's.
    private double LocalScans => LocalTravel / Elementary.Max(Elementary.Abs(_fit.Rate), _fit.Gain * _loop.Options.Amplitude);

    /// <summary>Starts from a deviation, its drift in a <see cref="ExperimentLoop.Pace"/>, and whether it has moved by itself.</summary>
    public void Start(int deviation, int drift, bool hasMoved)
    {
        _start = deviation;
        _smoother.Reset();
        _search.Start(deviation, drift);
        _moves.Start(deviation > 0 ? -1 : 1, hasMoved);
    }

    /// <summary>Skips the search, since the process is known from another setpoint. It is too long for a scan.</summary>
    public void Assume(ProcessModel model) => _fit.Assume(model, _loop.Options.Period);

    /// <summary>Gives this scan's output.</summary>
    public int Step()
    {
        int distance = -_moves.Side * _smoother.Step();
        if (Verdict != TuneReason.None)
        {
            return _moves.Output;
        }

        if (_stage == Stage.Searching)
        {
            Search();
        }
        else if (!_fit.IsConfirmed && _moves.Crossings == 0 && _search.HasLostAnswer)
        {
            // What seemed an answer was noise, a wave or an inverse response.
            _stage = Stage.Searching;
            _loop.Guard.ResponseScans = 0;
            _search.Resume(_moves.Output);
        }

        if (distance < -_loop.Sensor.Ripple && (_moves.Crossings == 0 || distance < -CrossingBands * _smoother.Band))
        {
            Cross();
        }

        return _moves.Output;
    }

    /// <summary>Does one slice. False means that there was nothing to do.</summary>
    public bool Work()
    {
        switch (_stage)
        {
            case Stage.Watching when _search.HasSeenAnswer:
                _search.Guess(_fit);
                _stage++;
                break;
            case Stage.Waiting when (_loop.Scans >= _nextFit || IsAlarmed()) && _loop.Record.Deviations.Blocks >= RoughFit.FewestPoints:
                _fit.Begin(_loop.Record.Deviations, _search.AnsweredAt, Stretch());
                _stage++;
                break;
            case Stage.Fitting:
                _stage += _fit.Work(_loop.Sensor.NoiseOfMean(_fit.Spacing)) ? 0 : 1;
                break;
            case Stage.Doubting:
                _cautious = _fit.IsDelaySure || _swing.IsUnderWay ? _moves.Side * Signal.Limit : Predict(true);
                _stage++;
                break;
            case Stage.Predicting:
                _wanted = Predict(false);
                _stage++;
                break;
            case Stage.Moving:
                Move();
                _stage++;
                break;
            case Stage.Reviewing:
                Review();
                _stage = Stage.Waiting;
                break;
            default:
                return false;
        }

        return true;
    }

    private void Search()
    {
        if (!_fit.IsConfirmed && (!_search.HasAnswer || _search.IsFirstStepDue))
        {
            Verdict = _search.Step();
            _moves.Set(_search.Output, 0);
        }
        else if (!_fit.IsConfirmed && _search.LastStep == 0)
        {
            // It moves although the output has not: a drift too slow to have shown before.
            _search.Start(_smoother.Value, (int)((long)(_smoother.Value - _search.Origin) * _loop.Pace / _loop.Scans) | 1);
        }
        else
        {
            Verdict = _search.TakeAnswer();
            _moves.BeginPushing();
            _nextFit = _loop.Scans + (_fit.IsConfirmed ? Signal.Clamp((int)_fit.Delay, 0, _loop.Pace) : 0);
            _alarmDistance = -Signal.Limit;
            _stage = _fit.IsConfirmed ? Stage.Waiting : Stage.Watching;
        }
    }

    // A quarter of the way has gone by since the last fit.
    private bool IsAlarmed() => Distance < _alarmDistance && _fit.IsDated(_loop.Scans);

    private int Stretch()
    {
        // The relay's amplitude must move the process well beyond the noise in it.
        const int ClearBands = 3;
        int age = Age;
        double clear = ClearBands * _smoother.Band / (_fit.Gain * _loop.Amplitude), local = Elementary.Min(age * 2 / 5, LocalScans);
        double shortest = Elementary.Max(StretchInDelays * (_fit.LongestDelay + _loop.Sensor.Interval), clear);
        return (int)Elementary.Min(Elementary.Max(shortest, local), age);
    }

    // It aims past the setpoint, by so much that the output is within a relay's amplitude of its holding value on getting there.
    private int Predict(bool isCautious)
    {
        int horizon = HorizonInFits * FitInterval, band = _smoother.Band;
        int least = _loop.Sensor.Ripple + (_moves.Crossings == 0 ? band : (CrossingBands * band) + (band / 2));
        double aim = _fit.Travel(Elementary.Max(2 * _fit.Delay, horizon)) * _moves.RelayAmplitude * 7 / 10;
        double target = _moves.Side * Elementary.Clamp(aim, least, FurthestAim + least) / Signal.Percent;
        return Signal.FromPercent(_fit.Predict(isCautious, _loop.Scans, target, horizon, _loop.Options.Amplitude / HoldingPrecision));
    }

    private void Move()
    {
        bool wasConfirmed = _fit.IsConfirmed;
        double earlierDelay = _fit.LongestDelay;
        _fit.Keep();
        if (_fit.IsConfirmed && _fit.IsGainClear)
        {
            _search.FindDeadZone(_fit);
        }

        // A dead zone that was placed by too short a delay would bar the way back to the setpoint.
        int deadZone = _loop.Arrival.DeadZone;
        _moves.LeastOutput = deadZone != Signal.Invalid && _search.IsQuick(_fit) ? deadZone - (_search.LastStep / 2) : Signal.Invalid;
        if (_swing.IsUnderWay)
        {
            _wanted = _cautious = _swing.Level;
        }

        // A delay far beyond the bound may be a coincidence in a short stretch. The next fit, over a longer one, decides.
        if (!wasConfirmed || _fit.Delay < SuddenRise * earlierDelay)
        {
            _moves.Move(_wanted, _cautious, FitInterval, _smoother.Value);
        }
    }

    private void Review()
    {
        ExperimentLoop loop = _loop;
        int distance = Distance, interval = FitInterval, band = _smoother.Band;
        _swing.Review(distance);
        _nextFit = loop.Scans + interval;
        _alarmDistance = (distance * 3 / 4) - band;
        _smoother.Suit(_fit.IsConfirmed ? 2 * HorizonInFits * interval : BlindSearch.SmoothingWaits * _search.Wait);
        loop.Guard.ResponseScans = (int)Elementary.Max(_fit.LongestDelay, _fit.HasBeenClear ? 0 : _search.Wait) + loop.Sensor.Interval
            + (int)Elementary.Min(loop.Sensor.Resolution / (_fit.Gain * loop.Amplitude), loop.Patience);
        bool hasLostGround = _moves.Crossings == 0 && _search.Drift == 0 && distance + (_moves.Side * _start) > loop.Limit / 2;
        Verdict = hasLostGround ? TuneReason.WrongDirection : _progress.Review(_moves, distance, band, Age);
    }

    private void Cross()
    {
        _loop.Guard.Arm(_loop.Limit);
        HasArrived = _swing.IsLastCrossing && _stage > Stage.Watching;
        if (HasArrived)
        {
            _swing.HandOver(_smoother.Band, _search.LastStep);
            return;
        }

        _moves.Reverse();
        _progress.Restart();
        _swing.TryBegin();
        _nextFit = _swing.IsUnderWay ? _loop.Scans + (int)_fit.Delay : 0;
        _alarmDistance = _swing.IsUnderWay ? -Signal.Limit : _alarmDistance;
    }
}
