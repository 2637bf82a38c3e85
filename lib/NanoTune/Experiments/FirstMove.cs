using NanoTune.Tuning;

namespace NanoTune.Experiments;

/// <summary>A relay's soft start on a process that has not yet been seen to answer. It also finds a wrong direction and a dead channel.</summary>
/// <remarks>
/// A measurement that goes the wrong way may be an inverse response, which turns by itself; a wrong action; or a wrong holding output.
/// Reversing the move tells the last two apart, and with a wrong action also brings the measurement back.
/// </remarks>
internal sealed class FirstMove
{
    private const int ScansAtQuarterAmplitude = 60;
    private const int ScansBelowFullAmplitude = 250;

    private readonly ExperimentLoop _loop;
    private readonly RelayLevels _levels;
    private readonly Smoother _smoother;
    private int _side;
    private int _origin;
    private int _scans;
    private int _worst;
    private int _worstAt;
    private int _reversedAt;

    public FirstMove(ExperimentLoop loop, RelayLevels levels, Smoother smoother)
    {
        _loop = loop;
        _levels = levels;
        _smoother = smoother;
    }

    /// <summary>The scans that the process took to answer; 0 until it has.</summary>
    public int ResponseScans { get; private set; }

    /// <summary>Starts a move to one side.</summary>
    public void Start(int side)
    {
        _side = side;
        _origin = _loop.Arrival.Deviation;
        _loop.Suspicion = _levels.IsCramped ? TuneReason.Unreachable : TuneReason.NoResponse;
    }

    /// <summary>Gives the side that the relay takes in this scan.</summary>
    public int Step()
    {
        int moved = _side * (_smoother.Value - _origin);
        if ((++_scans & 15) == 0)
        {
            _smoother.Suit(_scans);
        }

        if (_reversedAt != 0)
        {
            JudgeReversal(-moved);
        }
        else if (moved > _smoother.ClearMove)
        {
            _loop.Suspicion = TuneReason.None;
            ResponseScans = _scans;
        }
        else if (-moved > 2 * _smoother.ClearMove)
        {
            WatchWrongWay(-moved);
        }
        else if (_scans > _loop.Timeout / 6)
        {
            _loop.Failure = _loop.Suspicion;
        }

        if (_scans is ScansAtQuarterAmplitude or ScansBelowFullAmplitude && _reversedAt == 0)
        {
            _levels.Resize(2 * _levels.Amplitude);
        }

        return _reversedAt == 0 || ResponseScans != 0 ? _side : -_side;
    }

    private void WatchWrongWay(int distance)
    {
        _loop.Suspicion = TuneReason.WrongDirection;
        if (distance > _worst + (_worst / 8))
        {
            _worst = distance;
            _worstAt = _scans;
        }

        bool hasSettled = _scans > ScansBelowFullAmplitude && _scans / 4 > _worstAt && distance > _worst - (_worst / 4);
        if (!hasSettled && distance < _loop.Limit / 4)
        {
            return;
        }

        if (_loop.Arrival.IsAtRest && _loop.Options.GainsInUse == null)
        {
            _reversedAt = _scans;
        }
        else
        {
            BlameHoldingOutput();
        }
    }

    private void JudgeReversal(int distance)
    {
        if (distance < _worst / 2)
        {
            _loop.Failure = TuneReason.WrongDirection;
        }
        else if (_scans - _reversedAt > _reversedAt + ScansAtQuarterAmplitude || distance > _loop.Limit * 2 / 3)
        {
            BlameHoldingOutput();
        }
    }

    private void BlameHoldingOutput()
    {
        _loop.Arrival.IsAtRest = false;
        _levels.Resize(_loop.Amplitude);
        ResponseScans = 1 + (_worstAt / 8);
    }
}
