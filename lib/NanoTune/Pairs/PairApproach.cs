using NanoTune.Control;
using NanoTune.Experiments;
using NanoTune.Numerics;
using NanoTune.Tuning;

namespace NanoTune.Pairs;

/// <summary>
/// Closes both loops, and leads them to their setpoints at the process's own pace, which asks little more of a pump than its holding
/// output.
/// </summary>
internal sealed class PairApproach
{
    /// <summary>The <see cref="ResponseTimes"/> after which waiting longer is no use.</summary>
    public const int MostResponseTimes = 10;

    private const int MostSaturatedResponseTimes = 4;

    // A band is widened by this many deviations of the noise. A loop is behind once it lags by a further share of its limit.
    private const int NoiseBand = 4, LimitShares = 4;

    // The dwell is at least this share of the response time. An output counts as saturated after that share of the dwell.
    private const int DwellShares = 4;

    private readonly LoopPair _pair;
    private readonly SetpointFilter[] _filters = { new(), new() };
    private readonly int[] _bands = new int[2], _setpoints = new int[2];
    private readonly long[] _outputSums = new long[2];
    private readonly PidGains[] _gains;
    private readonly int _band;
    private readonly int _responseScans;
    private readonly int _dwell;
    private int _closed;
    private int _scans;
    private int _nearScans;
    private int _saturatedScans;

    /// <summary>Prepares for a band about each setpoint, which noise widens.</summary>
    public PairApproach(LoopPair pair, PidGains[] gains, int band)
    {
        _pair = pair;
        _gains = gains;
        _band = band;
        _responseScans = pair.Loops[0].ToScans(pair.Model.ResponseTime);

        // An integral time far below the pace means a loop that settles as much sooner.
        _dwell = Signal.Clamp(
            pair.Loops[0].ToScans(2 * Elementary.Max(gains[0].Ti, gains[1].Ti)), _responseScans / DwellShares, _responseScans);
    }

    /// <summary>Whether both loops have stayed within their bands for a while. Their holding outputs are then filled in.</summary>
    public bool IsDone => _nearScans > _dwell;

    /// <summary>Whether an output has lately been at a limit for much of the time.</summary>
    public bool IsSaturated => _saturatedScans > _dwell / DwellShares;

    /// <summary>The time so far, in units of the model's <see cref="PairModel.ResponseTime"/>.</summary>
    public int ResponseTimes => _scans / _responseScans;

    /// <summary>Whether both loops are closed.</summary>
    public bool IsClosed => _closed == 2;

    /// <summary>Closes the next loop, or says why not.</summary>
    public TuneReason CloseNext()
    {
        int i = _closed++;
        ExperimentLoop loop = _pair.Loops[i];
        _filters[i].Configure(0, _pair.Model.ResponseTime / 2, _pair.Period);
        _filters[i].Start(_setpoints[i] = loop.Deviation);
        _bands[i] = _band + (NoiseBand * loop.Sensor.Noise) + loop.Sensor.Resolution;
        return _pair.Close(i, _gains[i], loop.Deviation);
    }

    /// <summary>Moves the setpoints on, before the controllers' step, and gives any reason to end the tune.</summary>
    public TuneReason Step()
    {
        if (_closed < 2)
        {
            return TuneReason.None;
        }

        // Moving one level can first push the other the wrong way, so both setpoints wait for a loop that has fallen behind.
        bool isNear = true, isSaturated = false, mayLead = IsFollowing(0) && IsFollowing(1);
        _scans++;
        for (int i = 0; i < 2; i++)
        {
            ExperimentLoop loop = _pair.Loops[i];
            _pair.Controllers[i]!.Setpoint = _setpoints[i] = mayLead ? _filters[i].Step(0) : _setpoints[i];
            _outputSums[i] = (_nearScans == 0 ? 0 : _outputSums[i]) + loop.Output;
            loop.Holding = (int)(_outputSums[i] / (_nearScans + 1));
            isNear &= loop.Deviation < _bands[i] && loop.Deviation > -_bands[i];
            isSaturated |= loop.Output > loop.OutputMax - Signal.Percent || loop.Output < loop.OutputMin + Signal.Percent;
        }

        _nearScans = isNear ? _nearScans + 1 : 0;
        _saturatedScans = Signal.Clamp(_saturatedScans + (isSaturated ? 1 : -1), 0, int.MaxValue);
        bool isStuck = _saturatedScans / MostSaturatedResponseTimes > _responseScans;
        return isStuck || (IsSaturated && (IsDone || ResponseTimes >= MostResponseTimes)) ? TuneReason.Unreachable : TuneReason.None;
    }

    private bool IsFollowing(int index)
    {
        ExperimentLoop loop = _pair.Loops[index];
        int error = loop.Deviation - _setpoints[index], most = _bands[index] + (loop.Limit / LimitShares);
        return error < most && error > -most;
    }
}
