using NanoTune.Control;
using NanoTune.Tuning;

namespace NanoTune.Experiments;

/// <summary>What precedes every experiment: it listens to the noise, then brings the measurement to the setpoint.</summary>
/// <remarks>
/// A loop in auto is left to its own gains, since it may be unstable without them, unless they make no headway or keep it swinging widely.
/// Otherwise a <see cref="Staircase"/> moves the output. On arrival the loop's holding output and its <see cref="Arrival"/> are filled in.
/// </remarks>
internal sealed class Approach
{
    private const int ShortestWindow = 20;
    private const double WindowSeconds = 2;
    private const int NearSetpoint = Signal.Percent / 2;
    private const int ShortestHeadwayScans = 300;

    private readonly ExperimentLoop _loop;
    private readonly Staircase _staircase;
    private readonly int _integralScans;
    private Pid? _pid;
    private Stage _stage;
    private int _scans;

    // Listening compares the means of two windows.
    private int _window;
    private bool _hasListenedLonger;
    private int _listened;
    private long _earlySum;
    private long _lateSum;
    private int _lowest = int.MaxValue;
    private int _highest = int.MinValue;

    // Following a controller.
    private int _meanOutput;
    private int _side;
    private int _peak;
    private int _crossings;
    private int _scansNear;
    private int _nextReview;
    private int _distanceAtReview;
    private int _cycleScans;
    private long _cycleOutput;

    public Approach(ExperimentLoop loop)
    {
        _loop = loop;
        _staircase = new Staircase(loop);
        _pid = loop.CreatePid(loop.Options.GainsInUse);
        _pid?.Start(loop.Deviation, loop.Output);
        _meanOutput = loop.Output;
        _integralScans = loop.Options.GainsInUse == null ? 0 : loop.ToScans(loop.Options.GainsInUse.Ti);
        _nextReview = ShortestHeadwayScans + (_integralScans / 2);
        _window = Signal.Clamp(_integralScans / 8, Signal.Clamp(loop.ToScans(WindowSeconds), ShortestWindow, loop.Pace), 3 * loop.Pace);
    }

    private enum Stage
    {
        Listening,
        Waiting,
        Following,
        Stepping,
    }

    /// <summary>Whether the noise is still being measured.</summary>
    public bool IsListening => _stage == Stage.Listening;

    /// <summary>Whether the measurement has reached the setpoint.</summary>
    public bool HasArrived { get; private set; }

    private int Near => NearSetpoint + (2 * _loop.Sensor.Noise);

    /// <summary>Gives this scan's output.</summary>
    public int Step()
    {
        if (_stage == Stage.Stepping)
        {
            int step = _staircase.Step();
            HasArrived = _staircase.HasArrived;
            return step;
        }

        _scans++;
        int output = _meanOutput;
        if (_pid != null)
        {
            output = _pid.Step(_loop.Deviation);
            _meanOutput += (output - _meanOutput) / (_scans < _window ? _scans : _window);
        }

        if (_stage == Stage.Following)
        {
            FollowController(-_side * _loop.Deviation);
        }
        else
        {
            Listen(_loop.Sensor.Previous);
        }

        return output;
    }

    private void Listen(int deviation)
    {
        _lowest = deviation < _lowest ? deviation : _lowest;
        _highest = deviation > _highest ? deviation : _highest;
        _earlySum += ++_listened > 0 && _listened <= _window ? deviation : 0;
        _lateSum += _listened > _window ? deviation : 0;
        if (_listened == 2 * _window)
        {
            ChooseRoute((int)(_lateSum / _window), (int)((_lateSum - _earlySum) / _window));
            _earlySum = _lateSum = _listened = 0;
        }
    }

    private void ChooseRoute(int deviation, int drift)
    {
        // So few samples span about four standard deviations, and white noise seldom seven.
        int noise = _loop.Sensor.Noise + _loop.Sensor.Resolution, spread = _highest - _lowest;
        int speed = drift < 0 ? -drift : drift;
        bool isDrifting = speed > 2 * noise && (speed > spread / 3 || _stage == Stage.Waiting);
        bool isNear = deviation <= Near && deviation >= -Near;
        _side = (isDrifting && isNear ? drift : deviation - noise) > 0 ? -1 : 1;
        _peak = _distanceAtReview = -_side * deviation;
        if (IsListening && !isDrifting && !_hasListenedLonger && (speed > noise || spread > 7 * noise))
        {
            // It may be a ripple, a slow drift, or a drift that has only just begun.
            _hasListenedLonger = true;
            _window *= 2;
            _lowest = _highest = deviation;
        }
        else if (isNear && !isDrifting)
        {
            _loop.Arrival.IsAtRest = true;
            _loop.Arrival.RestOutput = _meanOutput;
            _loop.Arrival.Deviation = deviation;
            _loop.Sensor.Wander = spread > 7 * noise && IsListening ? Signal.Clamp(spread / 4, 0, NearSetpoint) : 0;
            Arrive(_side);
        }
        else if (_pid != null)
        {
            _stage = Stage.Following;
        }
        else if (isDrifting && _side * drift > _peak / 64 && _scans < _loop.Timeout / 10)
        {
            // It is coming by itself, and a step now would be credited with that.
            _stage = Stage.Waiting;
        }
        else
        {
            _stage = Stage.Stepping;
            _staircase.Start(_side, -_side * _loop.Deviation, isDrifting && _side * drift < 0 ? Signal.Clamp(_loop.Limit / speed, 1, 1000) * _window : 0);
        }
    }

    private void FollowController(int distance)
    {
        _loop.Suspicion = _loop.IsSaturated(_side) ? TuneReason.Unreachable : TuneReason.None;
        _peak = distance > _peak ? distance : _peak;
        _scansNear = distance < Near && distance > -Near ? _scansNear + 1 : 0;
        _cycleOutput += _loop.Output;
        _cycleScans++;
        if (_scansNear > _window + (_scans / 8))
        {
            _loop.Arrival.Deviation = _loop.Deviation;
            Arrive(_side);
        }
        else if (distance < -Near)
        {
            Cross();
        }
        else if (_scans >= _nextReview)
        {
            ReviewHeadway(distance);
        }
    }

    // Gains that keep the loop swinging widely are given up for the mean output of a cycle, until the process has calmed down.
    private void Cross()
    {
        if (++_crossings == 1)
        {
            _cycleOutput = _cycleScans = 0;
        }
        else if (_crossings == 3)
        {
            _meanOutput = (int)(_cycleOutput / _cycleScans);
            LetGo(-_cycleScans);
            if (_peak < _loop.Limit / 5)
            {
                _loop.Arrival.ResponseScans = 1 + Signal.Clamp(_cycleScans / 3, 0, _integralScans == 0 ? int.MaxValue : _integralScans);
                Arrive(-_side);
            }
        }

        _side = -_side;
        _peak = 0;
        _distanceAtReview = Signal.Limit;
        _nextReview = 2 * _scans;
    }

    private void ReviewHeadway(int distance)
    {
        if (distance > _distanceAtReview - (_loop.IsSaturated(_side) ? Near : _distanceAtReview / 4) && distance > Near)
        {
            _meanOutput = _loop.Output;
            LetGo(0);
        }

        _distanceAtReview = distance;
        _nextReview += _scans / 2;
    }

    private void LetGo(int listened)
    {
        _pid = null;
        _stage = Stage.Waiting;
        _listened = listened;
    }

    private void Arrive(int side)
    {
        _loop.Holding = _meanOutput;
        _loop.Arrival.Side = side;
        _loop.Suspicion = TuneReason.None;
        HasArrived = true;
    }
}
