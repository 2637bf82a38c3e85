using NanoTune.Tuning;

namespace NanoTune.Experiments;

/// <summary>A relay's soft start on a process that has not yet been seen to answer. It also finds a wrong direction and a dead channel.</summary>
/// <remarks>
/// A measurement that goes the wrong way may be an inverse response, which turns by itself; a wrong action; or a wrong holding output.
/// Reversing the move tells the last two apart, and with a wrong action also brings the measurement back.
/// </remarks>
internal sealed class FirstMove
{
    /// <summary>Why it has given up, if it has.</summary>
    public TuneReason Verdict;

    private const int ShortestReview = 10;

    private readonly ExperimentLoop _loop;
    private readonly RelayLevels _levels;
    private readonly Smoother _smoother;
    private int _side;
    private int _scans;
    private int _nextDoubling;

    // Of a move the wrong way: when it was first seen, its last marked change, and how far it went in a review's time.
    private int _reviewScans;
    private int _distance;
    private int _changedAt;
    private int _distanceAtReview;
    private int _speed;
    private int _reversedAt;

    public FirstMove(ExperimentLoop loop, RelayLevels levels, Smoother smoother)
    {
        _loop = loop;
        _levels = levels;
        _smoother = smoother;
        _nextDoubling = 5 * loop.Pace / 2;
    }

    /// <summary>The scans that the process took to answer; 0 until it has.</summary>
    public int ResponseScans { get; private set; }

    /// <summary>Starts a move to one side.</summary>
    public void Start(int side)
    {
        _side = side;
        _loop.LikelyCause = _levels.IsCramped ? TuneReason.Unreachable : TuneReason.NoResponse;
    }

    /// <summary>Gives the side that the relay takes in this scan.</summary>
    public int Step()
    {
        int moved = _side * (_smoother.Value - _loop.Arrival.Deviation), clear = _smoother.ClearMove;
        if ((++_scans & 15) == 0)
        {
            _smoother.Suit(_scans);
        }

        if (_reversedAt != 0)
        {
            JudgeReversal(-moved);
        }
        else if (moved > clear)
        {
            _loop.LikelyCause = TuneReason.None;
            ResponseScans = _scans;
        }
        else if (-moved > 2 * clear)
        {
            WatchWrongWay(-moved, 2 * clear);
        }
        else
        {
            Wait();
        }

        return _reversedAt == 0 || ResponseScans != 0 ? _side : -_side;
    }

    private void Wait()
    {
        if (_scans >= _nextDoubling)
        {
            _nextDoubling = _scans * 5 / 2;
            _levels.Resize(2 * _levels.Amplitude);
        }

        if (_scans > _loop.Patience)
        {
            Verdict = _loop.LikelyCause;
        }

        _reviewScans = 0;
    }

    private void WatchWrongWay(int distance, int threshold)
    {
        _loop.LikelyCause = TuneReason.WrongDirection;
        _reviewScans = _reviewScans == 0 ? _scans + ShortestReview : _reviewScans;
        if (distance > _distance + (_distance / 8) || distance < _distance - (_distance / 8))
        {
            _distance = distance;
            _changedAt = _scans;
        }

        bool hasSettled = _scans / 3 >= _changedAt + _loop.Pace;
        if (_scans < _reviewScans || (!hasSettled && distance < _loop.Limit / 6))
        {
            return;
        }

        if (_loop.Arrival.IsAtRest && _loop.Options.GainsInUse == null)
        {
            _reversedAt = _scans;
            _speed = (int)((long)(distance - threshold) * _reviewScans / (_scans - _reviewScans + ShortestReview));
        }
        else
        {
            BlameHoldingOutput();
        }
    }

    // If the first move caused the excursion, the reversal acts as promptly as that did.
    private void JudgeReversal(int distance)
    {
        int elapsed = _scans - _reversedAt;
        if (distance < _distance / 2 && elapsed > _reviewScans / 2)
        {
            Verdict = TuneReason.WrongDirection;
        }
        else if (elapsed % _reviewScans == 0)
        {
            bool goesOn = distance - _distanceAtReview > (_speed * 3 / 4) + _smoother.Band;
            if ((goesOn && elapsed > _reviewScans) || elapsed / 3 > _reversedAt)
            {
                _loop.LikelyCause = TuneReason.None;
                BlameHoldingOutput();
            }

            _distanceAtReview = distance;
        }
    }

    private void BlameHoldingOutput()
    {
        _loop.Arrival.IsAtRest = false;
        _levels.Resize(_loop.Amplitude);
        ResponseScans = _reviewScans;
    }
}
