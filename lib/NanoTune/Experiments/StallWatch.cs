using NanoTune.Tuning;

namespace NanoTune.Experiments;

/// <summary>Pushes harder when a relay's switch is overdue: first with the amplitude, then with the bias, until the actuator is at its end.</summary>
internal sealed class StallWatch
{
    /// <summary>The scan of this half cycle at which <see cref="Review"/> is next due.</summary>
    public int NextReview;

    private const int ReviewsPerHalfCycle = 4;
    private const int SaturatedPushesBeforeGivingUp = 6;

    private readonly ExperimentLoop _loop;
    private readonly RelayLevels _levels;
    private int _expected;
    private int _interval;
    private int _nextPush;
    private int _pushedAt;
    private int _lastToGo;
    private int _saturatedPushes;

    public StallWatch(ExperimentLoop loop, RelayLevels levels)
    {
        _loop = loop;
        _levels = levels;
    }

    /// <summary>Whether a level was changed in this half cycle.</summary>
    public bool HasPushed { get; private set; }

    /// <summary>Whether the bias was.</summary>
    public bool HasMovedBias { get; private set; }

    /// <summary>
    /// How long a half cycle of so many scans shows the process to take. The wait for a push was not the process's doing.
    /// </summary>
    public int OwnScans(int scans) =>
        HasPushed ? Signal.Clamp(3 * (scans - _pushedAt), _expected < scans ? _expected : scans, scans) : scans;

    /// <summary>Begins a half cycle that should take about this many scans.</summary>
    public void Expect(int scans)
    {
        _expected = scans;
        _interval = 1 + (scans / ReviewsPerHalfCycle);
        _nextPush = 5 * scans / 2;
        _saturatedPushes = 0;
        _lastToGo = Signal.Limit;
        NextReview = scans;
        HasPushed = HasMovedBias = false;
    }

    /// <summary>Judges the progress of a half cycle that still has a distance to go, and says why to give up, if need be.</summary>
    public TuneReason Review(int side, int scans, int toGo, int hysteresis)
    {
        int progress = _lastToGo - toGo;
        bool isRunningAway = progress < -hysteresis && toGo > _loop.Limit / (_loop.Arrival.IsAtRest ? 2 : 4);
        bool isStalled = scans >= _nextPush && progress < toGo / 16;
        if (isRunningAway || isStalled)
        {
            // Near the setpoint a slow process looks stalled too, and only a long wait shows that the bias is wrong.
            Push(side, isRunningAway, toGo > 3 * hysteresis || scans / 6 > _expected);
            _pushedAt = scans;
            _interval += 1 + (_interval / 3);
            _nextPush = scans + (2 * _interval);
        }

        _lastToGo = toGo;
        NextReview = scans + _interval;
        return _saturatedPushes >= SaturatedPushesBeforeGivingUp ? TuneReason.Unreachable : TuneReason.None;
    }

    private void Push(int side, bool isRunningAway, bool mayMoveBias)
    {
        if (_loop.IsSaturated(side))
        {
            _loop.LikelyCause = TuneReason.Unreachable;
            _saturatedPushes += isRunningAway ? 0 : 1;
        }
        else if (_levels.Resize(2 * _levels.Amplitude))
        {
            HasPushed = true;
        }
        else if (mayMoveBias)
        {
            _loop.Arrival.IsAtRest = false;
            _levels.Centre(_levels.Bias + (side * Signal.Least(_loop.Amplitude / 2, _levels.Amplitude)), _levels.Amplitude);
            HasPushed = HasMovedBias = true;
        }
    }
}
