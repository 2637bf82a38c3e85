using NanoTune.Identification;
using NanoTune.Tuning;

namespace NanoTune.Experiments;

/// <summary>Checks, over ever longer times, that the approach gains ground. Stalls end the tune.</summary>
internal sealed class ProgressWatch
{
    private const int ReviewInDelays = 4;

    // Less than this part of the distance in one review is a stall.
    private const int LeastProgress = 32;

    // A setpoint that has been crossed once is hardly out of reach, however slowly the process comes back.
    private const int StallsAfterCrossing = 3;

    // Each stall doubles the moves, so this many in a row mean that the measurement no longer follows them.
    private const int StallsWithinRange = 5;

    private readonly ExperimentLoop _loop;
    private readonly RoughFit _fit;
    private int _nextReview;
    private int _distance;
    private int _stalls;
    private bool _wasSaturated;

    public ProgressWatch(ExperimentLoop loop, RoughFit fit)
    {
        _loop = loop;
        _fit = fit;
    }

    public void Restart() => _nextReview = 0;

    /// <summary>Takes the distance left, so many scans after the first answer, and says why the tune must end, if it must.</summary>
    public TuneReason Review(MoveLimits moves, int distance, int band, int age)
    {
        bool isSaturated = moves.IsSaturated, isAnew = _nextReview == 0 || isSaturated != _wasSaturated;
        _loop.LikelyCause = isSaturated ? TuneReason.Unreachable : TuneReason.None;
        if (!isAnew && _loop.Scans < _nextReview)
        {
            return TuneReason.None;
        }

        bool isStalled = !isAnew && _distance - distance < (band / 2) + (distance / LeastProgress);
        if (isStalled && !isSaturated)
        {
            // A gain that is taken too high asks for moves too small to matter.
            _fit.Gain /= 2;
            _fit.Loosen();
        }

        // A tune that travels by a known model reaches the output's end sooner than a slow process can show progress.
        age = isSaturated && _loop.Options.KnownModel != null ? Signal.Most(age, _loop.Patience / 2) : age;
        _nextReview = _loop.Scans + Signal.Most(ReviewInDelays * (int)_fit.LongestDelay, age / 2);
        _distance = distance;
        _wasSaturated = isSaturated;
        _stalls = isStalled ? _stalls + 1 : 0;
        return !isSaturated ? (_stalls >= StallsWithinRange && _loop.Scans > _loop.Patience ? TuneReason.NoResponse : TuneReason.None)
            : _stalls >= (moves.Crossings == 0 ? 1 : StallsAfterCrossing) ? TuneReason.Unreachable
            : TuneReason.None;
    }
}
