using NanoTune.Control;
using NanoTune.Identification;
using NanoTune.Tuning;

namespace NanoTune.Experiments;

/// <summary>What precedes every experiment: it listens to the noise, then brings the measurement to the setpoint.</summary>
/// <remarks>
/// A loop in auto is left to its own gains, since it may be unstable without them, unless they make no headway or keep it swinging widely.
/// Otherwise the <see cref="Steering"/> moves the output. On arrival the loop's holding output and its <see cref="Arrival"/> are filled in.
/// </remarks>
internal sealed class Approach
{
    private const int ShortestWindow = 20;
    private const double WindowSeconds = 2;
    private const int NearSetpoint = Signal.Percent / 2;
    private const int ShortestHeadwayScans = 300;

    private readonly ExperimentLoop _loop;
    private readonly Listening _listening;
    private readonly Steering _steering;
    private readonly int _integralScans;
    private readonly int _window;
    private Pid? _pid;
    private Stage _stage;
    private int _scans;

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

    /// <summary>Prepares the approach. A model from another setpoint spares it the search for a first answer.</summary>
    public Approach(ExperimentLoop loop)
    {
        ProcessModel? known = loop.Options.KnownModel;
        _loop = loop;
        _steering = new Steering(loop);
        _pid = loop.CreatePid(loop.Options.GainsInUse);
        if (known != null && 0 <= known.A0)
        {
            _steering.Start(loop.Deviation, 0, false);
            _steering.Assume(known);
            _stage = Stage.Steering;
            _pid = null;
        }

        _pid?.Start(loop.Deviation, loop.Output);
        _meanOutput = loop.Output;
        _integralScans = _pid == null ? 0 : loop.ToScans(loop.Options.GainsInUse!.Ti);
        _nextReview = ShortestHeadwayScans + (_integralScans / 2);
        _window = Signal.Clamp(_integralScans / 8, Signal.Clamp(loop.ToScans(WindowSeconds), ShortestWindow, loop.Pace), 3 * loop.Pace);
        _listening = new Listening(loop, _window > loop.Window ? _window : loop.Window);
    }

    private enum Stage
    {
        Listening,
        Calming,
        Following,
        Steering,
    }

    /// <summary>Whether the noise is still being measured.</summary>
    public bool IsListening => _stage == Stage.Listening;

    /// <summary>Whether the measurement has reached the setpoint.</summary>
    public bool HasArrived { get; private set; }

    /// <summary>Why it has given up, if it has.</summary>
    public TuneReason Verdict => _steering.Verdict;

    private int Near => NearSetpoint + (2 * _loop.Sensor.Noise) + _loop.Sensor.Ripple;

    /// <summary>Gives this scan's output.</summary>
    public int Step()
    {
        if (_stage == Stage.Steering)
        {
            int steered = _steering.Step();
            HasArrived = _steering.HasArrived;
            return steered;
        }

        _scans++;
        int output = _meanOutput;
        if (_pid != null)
        {
            output = _pid.Step(_loop.Deviation);
            _meanOutput += (output - _meanOutput) / (_scans < _window ? _scans : _window);
            _loop.Sensor.Turns = 0;
        }

        if (_stage == Stage.Following)
        {
            FollowController(-_side * _loop.Deviation);
        }
        else if (--_cycleScans < 0 && !_listening.Step())
        {
            ChooseRoute(_listening.Deviation, _listening.Drift);
        }

        return output;
    }

    /// <summary>Does one slice. False means that there was nothing to do.</summary>
    public bool Work() => _steering.Work();

    private void ChooseRoute(int deviation, int drift)
    {
        bool isNear = deviation <= Near && deviation >= -Near;
        _side = (drift != 0 && isNear ? drift : deviation - _loop.Sensor.Noise - _loop.Sensor.Resolution) > 0 ? -1 : 1;
        _peak = _distanceAtReview = -_side * deviation;
        if (isNear && drift == 0)
        {
            _loop.Arrival.IsAtRest = true;
            _loop.Arrival.RestOutput = _meanOutput;
            _loop.Arrival.Deviation = deviation;
            Arrive(_side);
        }
        else if (_pid != null)
        {
            _stage = Stage.Following;
        }
        else
        {
            _stage = Stage.Steering;
            _steering.Start(deviation, drift, _listening.HasMoved);
        }
    }

    private void FollowController(int distance)
    {
        _loop.LikelyCause = _loop.IsSaturated(_side) ? TuneReason.Unreachable : TuneReason.None;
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
            LetGo();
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
            _cycleScans = 0;
            LetGo();
        }

        _distanceAtReview = distance;
        _nextReview += _scans / 2;
    }

    // It listens again after one more cycle's time.
    private void LetGo()
    {
        _pid = null;
        _stage = Stage.Calming;
        _listening.Restart();
    }

    private void Arrive(int side)
    {
        _loop.Holding = _meanOutput;
        _loop.Arrival.Side = side;
        _loop.LikelyCause = TuneReason.None;
        HasArrived = true;
    }
}
