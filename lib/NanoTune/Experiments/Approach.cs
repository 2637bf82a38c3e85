using NanoTune.Control;
using NanoTune.Tuning;

namespace NanoTune.Experiments;

/// <summary>What precedes every experiment: it listens to the noise, then brings the measurement to the setpoint.</summary>
/// <remarks>
/// A loop in auto is left to its own gains, since it may be unstable without them, unless they make no headway. Otherwise a
/// <see cref="Staircase"/> moves the output. On arrival the loop's holding output and its <see cref="Arrival"/> are filled in.
/// </remarks>
internal sealed class Approach
{
    private const int HalfOfListening = 20;
    private const int NearSetpoint = Signal.Percent / 2;
    private const int ShortestHeadwayScans = 300;

    private readonly ExperimentLoop _loop;
    private readonly Staircase _staircase;
    private Pid? _pid;
    private int _scans;
    private int _earlySum;
    private int _lateSum;
    private int _lowest = int.MaxValue;
    private int _highest = int.MinValue;
    private int _meanOutput;
    private int _side;
    private int _nextReview;
    private int _distanceAtReview;

    public Approach(ExperimentLoop loop)
    {
        _loop = loop;
        _staircase = new Staircase(loop);
        _pid = loop.CreatePid(loop.Options.GainsInUse);
        _pid?.Start(loop.Deviation, loop.Output);
        _meanOutput = loop.Output;
        _nextReview = ShortestHeadwayScans + (loop.Options.GainsInUse == null ? 0 : loop.ToScans(loop.Options.GainsInUse.Ti / 2));
    }

    /// <summary>Whether the noise is still being measured.</summary>
    public bool IsListening => _scans < 2 * HalfOfListening;

    /// <summary>Whether the measurement has reached the setpoint.</summary>
    public bool HasArrived { get; private set; }

    /// <summary>Gives this scan's output.</summary>
    public int Step()
    {
        int output = _loop.Output;
        if (_pid != null)
        {
            output = _pid.Step(_loop.Deviation);
            _meanOutput += (output - _meanOutput) / (_scans < HalfOfListening ? _scans + 1 : HalfOfListening);
        }

        if (++_scans <= 2 * HalfOfListening)
        {
            Listen();
        }
        else if (_pid != null)
        {
            FollowController();
        }
        else
        {
            output = _staircase.Step();
            HasArrived = _staircase.HasArrived;
        }

        return output;
    }

    private int Near => NearSetpoint + (2 * _loop.Sensor.Noise);

    private void Listen()
    {
        _lowest = _loop.Sensor.Previous < _lowest ? _loop.Sensor.Previous : _lowest;
        _highest = _loop.Sensor.Previous > _highest ? _loop.Sensor.Previous : _highest;
        if (_scans <= HalfOfListening)
        {
            _earlySum += _loop.Sensor.Previous;
            return;
        }

        _lateSum += _loop.Sensor.Previous;
        if (!IsListening)
        {
            ChooseRoute(_lateSum / HalfOfListening, (_lateSum - _earlySum) / HalfOfListening);
        }
    }

    private void ChooseRoute(int deviation, int drift)
    {
        int noise = _loop.Sensor.Noise + _loop.Sensor.Resolution;
        bool isDrifting = drift > 2 * noise || drift < -2 * noise;
        _side = (isDrifting && deviation <= Near && deviation >= -Near ? drift : deviation - noise) > 0 ? -1 : 1;
        _distanceAtReview = -_side * deviation;
        if (deviation <= Near && deviation >= -Near)
        {
            _loop.Arrival.IsAtRest = !isDrifting;
            _loop.Arrival.Deviation = deviation;

            // So few samples span about four standard deviations, and white noise seldom seven.
            int spread = _highest - _lowest;
            _loop.Sensor.Wander = spread > 7 * noise ? Signal.Clamp(spread / 4, 0, NearSetpoint) : 0;
            Arrive(_side);
        }
        else if (_pid == null)
        {
            _staircase.Start(deviation, isDrifting ? drift : 0);
        }
    }

    private void FollowController()
    {
        int distance = -_side * _loop.Deviation;
        _loop.Suspicion = _loop.IsSaturated(_side) ? TuneReason.Unreachable : TuneReason.None;
        if (distance < NearSetpoint / 2)
        {
            _loop.Arrival.ResponseScans = _scans / 4;
            Arrive(-_side);
        }
        else if (distance > _distanceAtReview + (_loop.Limit / 2))
        {
            _loop.Failure = _loop.IsSaturated(_side) ? TuneReason.Limit : TuneReason.WrongDirection;
        }
        else if (_scans == _nextReview)
        {
            ReviewHeadway(distance);
        }
    }

    private void ReviewHeadway(int distance)
    {
        if (distance > _distanceAtReview - (_distanceAtReview / 4))
        {
            _pid = null;
            _staircase.Start(_loop.Deviation, 0);
        }

        _distanceAtReview = distance;
        _nextReview += _scans / 2;
    }

    private void Arrive(int side)
    {
        _loop.Holding = _meanOutput;
        _loop.Arrival.Side = side;
        _loop.Suspicion = TuneReason.None;
        HasArrived = true;
    }
}
