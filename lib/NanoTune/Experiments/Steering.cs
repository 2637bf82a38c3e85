using NanoTune.Identification;
using NanoTune.Numerics;
using NanoTune.Tuning;

namespace NanoTune.Experiments;

/// <summary>Brings a process in manual to the setpoint, as fast as what is known of it makes safe.</summary>
/// <remarks>
/// A <see cref="BlindSearch"/> gets the first answer. From then on a <see cref="RoughFit"/> is renewed between scans, and each time the
/// output is set to what takes the process a little past the setpoint: by the best model, or by the one with the longest possible delay
/// if that asks for less. Every change of the output shortens that delay, so the pace quickens as the model firms. The output is only
/// pushed further once its last push is due to have shown. The process crosses the setpoint as if in a relay's first half cycle.
/// </remarks>
internal sealed class Steering
{
    /// <summary>Whether the measurement has reached the setpoint. The loop's holding output and its <see cref="Arrival"/> are then known.</summary>
    public bool HasArrived;

    private const int FurthestAim = 3 * Signal.Percent;
    private const int LargestPush = 4 * BlindSearch.UsualStep;
    private const int MostCrossings = 3;
    private const int PacesOfMistrust = 4;
    private const int ClearSwingInNoise = 6;

    // The fits grow rarer as the approach goes on, so that their number hardly depends on its length.
    private const int FitsPerAge = 14;

    // A stretch holds at least this many of the longest delay, and a push has shown after that many.
    private const double StretchInDelays = 5;
    private const double ShowingInDelays = 1.4;

    // In percent. Over this much of its span a process is taken as linear, and over that much of the output its gain may double.
    private const double LocalTravel = 20;
    private const double DoublingOutput = 12;

    private readonly ExperimentLoop _loop;
    private readonly Smoother _smoother;
    private readonly BlindSearch _search;
    private readonly OutputHistory _outputs = new();
    private readonly RoughFit _fit;
    private Stage _stage;
    private int _output;
    private int _side;
    private int _start;
    private int _onset;
    private int _onsetOutput;
    private int _nextFit;
    private int _alarmDistance;
    private int _lowest;
    private int _highest;
    private int _push;
    private int _leastShowing;

    private int _pushedAt;
    private int _crossings;
    private bool _isConfirmed;
    private bool _mayArrive;
    private int _best;
    private int _longest;
    private double _cautiousOutput;
    private double _firstRate;
    private double _steadyHolding;
    private int _steadySince;
    private int _nextReview;
    private int _distanceAtReview;

    public Steering(ExperimentLoop loop)
    {
        _loop = loop;
        _smoother = new Smoother(loop.Sensor);
        _search = new BlindSearch(loop, _smoother);
        _fit = new RoughFit(_outputs);
    }

    private enum Stage
    {
        Searching,
        Watching,
        Waiting,
        Fitting,
        Doubting,
        Deciding,
    }

    private int Distance => -_side * _smoother.Value;

    // What the model says of a relay: the amplitude that gives the swing wanted.
    private int RelayAmplitude => AmplitudeFor(_loop.WantedSwing);


    /// <summary>Starts from a deviation and its drift in a <see cref="ExperimentLoop.Pace"/>.</summary>
    public void Start(int deviation, int drift, bool hasMoved)
    {
        // A process that moves by itself seems to answer at once, so the first pushes get more time to show than the fit asks for.
        _leastShowing = hasMoved ? PacesOfMistrust * _loop.Pace : 0;

        _side = deviation > 0 ? -1 : 1;
        _start = deviation;
        _smoother.Reset();
        _search.Start(deviation, drift);
        _outputs.Add(0, _output = _lowest = _highest = _loop.Output);
    }

    /// <summary>Skips the search, since the process is known from another setpoint. It allocates nothing, but is too long for a scan.</summary>
    public void Assume(ProcessModel model)
    {
        double period = _loop.Options.Period, delay = model.DeadTime + period + Elementary.Max(-model.Zero, 0);
        double inertia = Elementary.Max(model.A1, model.A0 * delay / 4);
        _fit.Gain = period / inertia;
        _fit.Leak = model.A0 * _fit.Gain;
        _fit.Delay = (delay + (model.A2 / inertia)) / period;
        _fit.LongestDelay = 1.5 * _fit.Delay;
        _isConfirmed = true;
    }

    /// <summary>Gives this scan's output.</summary>
    public int Step()
    {
        _smoother.Step();
        if (_stage == Stage.Searching)
        {
            Search();
        }
        else if (!_isConfirmed && _search.Side * (_smoother.Value - _search.Origin) < 0 && _search.Side * (_output - _onsetOutput) >= 0)
        {
            // What seemed an answer was noise, a wave or an inverse response.
            _stage = Stage.Searching;
            _loop.Guard.ResponseScans = 0;
            _search.Resume(_output);
        }

        if (Distance < -_loop.Sensor.Ripple && (_crossings == 0 || Distance < -2 * _smoother.Band))
        {
            Cross();
        }

        return _output;
    }

    /// <summary>Does one slice. False means that there was nothing to do.</summary>
    public bool Work()
    {
        SignalRecord record = _loop.Record.Deviations;
        switch (_stage)
        {
            case Stage.Watching when record.Blocks >= RoughFit.FewestPoints && HasSeenEnough():
                Guess(record);
                break;
            case Stage.Waiting when record.Blocks >= RoughFit.FewestPoints && (_loop.Scans >= _nextFit || (Distance < _alarmDistance && _fit.Age(_loop.Scans) > 0.2)):
                _fit.Begin(record, _onset, Stretch());
                _stage = Stage.Fitting;
                break;
            case Stage.Fitting when !_fit.Work(PointNoise()):
                _best = _fit.Rank(out _longest);
                _stage = Stage.Doubting;
                break;
            case Stage.Fitting:
                break;
            case Stage.Doubting:
                _cautiousOutput = _fit.Predict(_longest, _loop.Scans, Target(), ShortestHorizon, Signal.ToPercent(_loop.Amplitude / 10));
                _stage = Stage.Deciding;
                break;
            case Stage.Deciding:
                Decide();
                break;
            default:
                return false;
        }

        return true;
    }

    private int FitInterval => _loop.Sensor.Interval + (int)Elementary.Min(
        (_loop.Scans - _onset) / FitsPerAge, Elementary.Max(_fit.LongestDelay / 2, TimeToTravel(LocalTravel / 8)));

    private double ShortestHorizon => 2.5 * FitInterval;

    private int AmplitudeFor(int swing) => (int)Elementary.Clamp(
        swing / (_fit.Gain * RoughFit.Reach(_fit.Leak, (1.5 * _fit.LongestDelay) + (3 * _loop.Sensor.Interval))), _loop.Amplitude / 10, _loop.Amplitude);

    private double TimeToTravel(double distance) =>
        distance / Elementary.Max(Elementary.Abs(_fit.Rate), _fit.Gain * Signal.ToPercent(_loop.Amplitude));

    private void Search()
    {
        if (!_isConfirmed && (!_search.HasAnswer || _search.IsDue))
        {
            _loop.Fail(_search.Step());
            Set(_search.Output);
        }
        else if (!_isConfirmed && _outputs.Count == 1)
        {
            // It moves although the output has not: a drift too slow to have shown before.
            _search.Start(_smoother.Value, (int)((long)(_smoother.Value - _search.Origin) * _loop.Pace / _loop.Scans) | 1);
        }
        else
        {
            _loop.Fail(_search.Verdict);
            _loop.Record.Restart(_onsetOutput = _output);
            _onset = _loop.Scans;
            _push = _isConfirmed ? 2 * BlindSearch.UsualStep : _search.LastStep;
            _pushedAt = -_loop.Timeout;
            _nextFit = _onset + Signal.Clamp((int)_fit.Delay, 0, _loop.Pace);
            _alarmDistance = -Signal.Limit;
            _stage = _isConfirmed ? Stage.Waiting : Stage.Watching;
        }
    }

    private bool HasSeenEnough()
    {
        int moved = _search.Side * (_smoother.Value - _search.Origin), scans = _loop.Scans - _onset;
        return scans >= _search.Wait || (_search.Side == _side && moved > Distance)
            || (scans >= (_loop.Pace / 2) + (3 * _loop.Sensor.Interval) && moved > 2 * _smoother.ClearMove);
    }

    // The first model, from the answer alone. It is put down to half of one step, and to any delay since the first.
    private void Guess(SignalRecord record)
    {
        int quarter = record.Blocks / 4, end = record.Blocks;
        double scans = end * record.BlockScans, part = quarter * record.BlockScans;
        double late = (record.SumBefore(end) - record.SumBefore(end - quarter)) / part;
        double earlier = (record.SumBefore(end - quarter) - record.SumBefore(end - (2 * quarter))) / part;
        double clear = Signal.ToPercent(_smoother.ClearMove), moved = Elementary.Max(_search.Side * (late - Signal.ToPercent(_search.Origin)), clear);
        double meanRate = Elementary.Max(moved - clear, moved / 3) / scans;

        // A lag shows in how far the rate has fallen below its mean, beyond what noise explains.
        double rate = Elementary.Min((_search.Side * (late - earlier)) + (clear / 2), meanRate * part) / part;
        _fit.Leak = 3.5 * (1 - (Elementary.Max(rate, 0) / meanRate)) * meanRate / moved;
        _firstRate = Elementary.Max(rate + (_fit.Leak * moved), meanRate);
        double pushed = Elementary.Abs(Signal.ToPercent(_output) - _outputs.Levels[0]) + Signal.ToPercent(_push);
        double stopped = Elementary.Abs(Signal.ToPercent(_search.Drift)) / _loop.Pace;
        _fit.Gain = Elementary.Max(2 * _firstRate / Signal.ToPercent(_push), 2 * stopped / pushed);
        _fit.Delay = _fit.LongestDelay = _onset - _outputs.Times[1] + 1;
        _fit.Onset = _onset - (int)Elementary.Min(clear / _firstRate, _search.Wait / 4);
        _nextFit = 0;
        _stage = Stage.Waiting;
    }

    private int Stretch()
    {
        // The relay's amplitude must move the process well beyond the noise in it.
        double age = _loop.Scans - _onset, clear = 4 * _smoother.Band / (_fit.Gain * _loop.Amplitude);
        return (int)Elementary.Min(Elementary.Max(Elementary.Max(StretchInDelays * (_fit.LongestDelay + _loop.Sensor.Interval), clear), Elementary.Min(age * 0.6, TimeToTravel(LocalTravel))), age);
    }

    private double PointNoise()
    {
        SensorFilter sensor = _loop.Sensor;
        double share = Elementary.Min(sensor.Interval / _fit.Spacing, 1);
        return Signal.ToPercent(1 + (int)(sensor.Noise * Elementary.Sqrt(share)) + (sensor.Ripple / 2) + (sensor.Resolution / 8));
    }

    // Past the setpoint, by so much that the output is within a relay's amplitude of its holding value when the process gets there.
    private double Target()
    {
        double reach = RoughFit.Reach(_fit.Leak, Elementary.Max(2 * _fit.Delay, ShortestHorizon));
        int least = _smoother.Band + _loop.Sensor.Ripple;
        return _side * Elementary.Clamp(0.7 * _fit.Gain * reach * RelayAmplitude, least, FurthestAim + least) / Signal.Percent;
    }

    private void Decide()
    {
        ExperimentLoop loop = _loop;
        double wanted = _fit.Predict(_best, loop.Scans, Target(), ShortestHorizon, Signal.ToPercent(_loop.Amplitude / 10));
        _fit.Keep(_best, _longest);
        if (_fit.IsGainClear && !_isConfirmed)
        {
            _isConfirmed = true;
            FindDeadZone();
        }

        int shown = Signal.FromPercent(_outputs.Levels[_outputs.IndexAt(loop.Scans - (2 * _fit.LongestDelay))]);
        _highest = shown > _highest ? shown : _highest;
        _lowest = shown < _lowest ? shown : _lowest;
        int change = _side * (Signal.FromPercent(wanted) - _output), cautious = _side * (Signal.FromPercent(_cautiousOutput) - _output);
        cautious = cautious < change ? cautious : change;
        Set(_output + (_side * (cautious > 0 ? Push(cautious) : -Ease(_isConfirmed ? -Signal.Clamp(change, -Signal.Limit, 0) : -cautious))));

        loop.Holding = Signal.Clamp(Signal.FromPercent(_fit.Holding), loop.OutputMin, loop.OutputMax);
        double amplitude = Signal.ToPercent(RelayAmplitude), room = Signal.ToPercent(loop.Room), ahead = _side * _fit.Bound;
        if (Elementary.Abs(_fit.Holding - _steadyHolding) > 0.6 * amplitude)
        {
            _steadyHolding = _fit.Holding;
            _steadySince = loop.Scans;
        }

        _mayArrive = _isConfirmed && Elementary.Abs(_fit.Holding - Signal.ToPercent(_output)) < 1.5 * amplitude
            && _fit.LongestDelay < loop.Scans - _steadySince && -room / 8 < ahead && ahead < room / 3;
        _nextFit = loop.Scans + FitInterval;
        loop.Guard.ResponseScans = (int)Elementary.Max(_fit.LongestDelay, _isConfirmed ? 0 : _search.Wait) + loop.Sensor.Interval
            + (int)Elementary.Min(loop.Sensor.Resolution / (_fit.Gain * loop.Amplitude), loop.Patience);
        _alarmDistance = (Distance * 3 / 4) - _smoother.Band;
        _smoother.Suit((int)(_isConfirmed ? 2 * ShortestHorizon : 4.0 * _search.Wait));
        _stage = Stage.Waiting;
        loop.Fail(Review());
    }

    // A pump that started from rest began to deliver somewhat below the output that the first answer came from.
    private void FindDeadZone()
    {
        if (_lowest == _loop.OutputMin && _search.Side > 0 && _search.Drift == 0 && _outputs.Times[0] == 0)
        {
            double sliver = Elementary.Min(_firstRate / _fit.Gain, Signal.ToPercent(_search.LastStep));
            _loop.Arrival.DeadZone = Signal.FromPercent(_outputs.Levels[_outputs.IndexAt(_onset - (_fit.Delay / 2))] - (sliver / 2));
        }
    }

    // How far to move the output towards the setpoint. Where it has not been before, it goes a step at a time.
    private int Push(int wanted)
    {
        ExperimentLoop loop = _loop;
        int tried = _isConfirmed ? Signal.Clamp(_side * ((_side > 0 ? _highest : _lowest) - _output), 0, wanted) : 0;
        double delay = _fit.LongestDelay + loop.Sensor.Interval;
        double showing = (ShowingInDelays * delay) + (4 * _fit.Leak * delay < 1 ? 0 : Elementary.Min(1 / _fit.Leak, delay));
        bool isBlind = !_isConfirmed && _crossings == 0;
        showing = _crossings > 0 ? showing : Elementary.Max(_fit.IsGainClear ? showing : 2 * showing, _leastShowing);
        if (wanted < loop.Amplitude / 16 || (isBlind ? !_search.AllowsStep(_pushedAt < 0) : loop.Scans - _pushedAt < showing && tried < wanted))
        {
            return tried < loop.Amplitude / 16 ? 0 : tried;
        }

        if (tried == wanted)
        {
            return wanted;
        }

        // Until it can be taken back, a push must not carry the process far past the setpoint, even if the gain grows with it.
        double room = Elementary.Max(Signal.ToPercent(loop.Room / 2) - (_side * _fit.Bound), 0);
        double linear = room / (1.5 * _fit.Gain * RoughFit.Reach(_fit.Leak, (2 * delay) + FitInterval));
        int safe = Signal.FromPercent(DoublingOutput * (Elementary.Sqrt(0.25 + (linear / DoublingOutput)) - 0.5));
        int usual = _fit.IsGainClear && _fit.LongestDelay < 3 * _fit.Delay ? LargestPush : BlindSearch.UsualStep;
        _push = Signal.Clamp(_pushedAt < 0 ? _push : 2 * _push, 0, usual);
        _pushedAt = loop.Scans;
        _leastShowing = _leastShowing * 2 / 3;

        return Signal.Clamp(wanted, 0, Signal.Clamp(tried, Signal.Clamp(safe, 0, _push), Signal.Limit));
    }

    // How far to move the output back. What is on its way through a dead time cannot be recalled, and a dip would only follow it.
    private int Ease(int wanted)
    {
        int most = _isConfirmed ? (_side * (_output - Signal.FromPercent(_fit.Holding))) + (2 * RelayAmplitude)
            : _search.Side == _side ? (_side * (_output - _onsetOutput)) + (_search.LastStep / 2)
            : wanted;
        wanted = wanted < most ? wanted : most;
        return wanted < _loop.Amplitude / 16 ? 0 : wanted;
    }

    // With the output at its end, the process must keep gaining ground over ever longer times.
    private TuneReason Review()
    {
        ExperimentLoop loop = _loop;
        int distance = Distance;
        if (_crossings == 0 && _search.Drift == 0 && distance + (_side * _start) > loop.Limit / 2)
        {
            return TuneReason.WrongDirection;
        }

        bool isSaturated = _output == (_side > 0 ? loop.OutputMax : loop.OutputMin);
        bool isStalled = _distanceAtReview - distance < (_smoother.Band / 2) + (distance / 32);
        bool isDue = loop.Scans >= _nextReview && _nextReview != 0;
        loop.LikelyCause = isSaturated ? TuneReason.Unreachable : TuneReason.None;
        if (isDue || _nextReview == 0 || (!isSaturated && loop.Sensor.StillScans == 0))
        {
            _nextReview = loop.Scans + (int)Elementary.Max(4 * _fit.LongestDelay, (loop.Scans - _onset) / 2);
            _distanceAtReview = distance;
        }

        return isDue && isStalled && isSaturated ? TuneReason.Unreachable : TuneReason.None;
    }

    private void Cross()
    {
        ExperimentLoop loop = _loop;
        loop.Guard.Arm(loop.Limit);
        if (++_crossings >= MostCrossings ? _stage > Stage.Watching : _mayArrive)
        {
            Arrive();
        }

        _side = -_side;
        _nextFit = _nextReview = 0;
        _pushedAt = -loop.Timeout;
    }

    private void Arrive()
    {
        Arrival arrival = _loop.Arrival;
        arrival.Side = -_side;
        arrival.IsMoving = true;

        // Where the swing is clear at half the amplitude, the relay starts there. Its growth then shows any play in the actuator.
        int clear = AmplitudeFor(ClearSwingInNoise * (_loop.Sensor.Noise + _loop.Sensor.Ripple));
        arrival.Amplitude = Signal.Clamp(RelayAmplitude, 0, clear > _loop.Amplitude / 2 ? clear : _loop.Amplitude / 2);
        arrival.Amplitude = _loop.Options.IsBrief ? RelayAmplitude : arrival.Amplitude;
        arrival.ResponseScans = 1 + (int)((2 * _fit.Delay) + Elementary.Min(2 * _smoother.Band / (_fit.Gain * arrival.Amplitude), _loop.Patience));
        arrival.MostAmplitude = AmplitudeFor(_loop.Room * 3 / 5);

        // An output that has carried the process across is beyond its holding value.
        int past = Signal.FromPercent(_outputs.Mean(_loop.Scans - (2 * _fit.LongestDelay), _loop.Scans));
        _loop.Holding = _side * Signal.Clamp(_side * _loop.Holding, -Signal.Limit, Signal.Clamp(_side * past, _side * _output, Signal.Limit));
        _loop.LikelyCause = TuneReason.None;
        HasArrived = true;
    }

    private void Set(int output)
    {
        output = Signal.Clamp(output, _loop.OutputMin, _loop.OutputMax);
        if (output != _output)
        {
            _loop.Sensor.Turns = _stage == Stage.Searching ? _loop.Sensor.Turns : 0;
            _outputs.Add(_loop.Scans, _output = output);
        }
    }
}
