using NanoTune.Control;
using NanoTune.Experiments;
using NanoTune.Numerics;
using NanoTune.Tuning;

namespace NanoTune.Pairs;

/// <summary>Closes both loops, and leads them to their setpoints at the process's own pace, which asks little more of a pump than its holding output.</summary>
internal sealed class Homing
{
    /// <summary>The <see cref="Paces"/> after which waiting longer is no use.</summary>
    public const int MostPaces = 10;

    private const int SaturatedPaces = 4;

    private readonly LoopPair _pair;
    private readonly SetpointFilter[] _filters = { new(), new() };
    private readonly int[] _bands = new int[2], _setpoints = new int[2];
    private readonly long[] _outputSums = new long[2];
    private readonly PidGains[] _gains;
    private readonly int _band;
    private readonly int _pace;
    private readonly int _dwell;
    private int _closed;
    private int _scans;
    private int _nearScans;
    private int _saturatedScans;

    /// <summary>Prepares for a band about each setpoint, which noise widens.</summary>
    public Homing(LoopPair pair, PidGains[] gains, int band)
    {
        _pair = pair;
        _gains = gains;
        _band = band;
        _pace = pair.Loops[0].ToScans(pair.Model.Slowness);

        // An integral time far below the pace means a loop that settles as much sooner.
        _dwell = Signal.Clamp(pair.Loops[0].ToScans(2 * Elementary.Max(gains[0].Ti, gains[1].Ti)), _pace / 4, _pace);
    }

    /// <summary>Whether both loops have stayed within their bands for a while. Their holding outputs are then filled in.</summary>
    public bool IsDone => _nearScans > _dwell;

    /// <summary>Whether an output has lately been at a limit for much of the time.</summary>
    public bool IsSaturated => _saturatedScans > _dwell / 4;

    /// <summary>The time so far, in units of the model's <see cref="PairModel.Slowness"/>.</summary>
    public int Paces => _scans / _pace;

    /// <summary>Closes the next loop. False means that both are closed already.</summary>
    public bool Work()
    {
        int i = _closed;
        if (i == 2)
        {
            return false;
        }

        ExperimentLoop loop = _pair.Loops[i];
        _pair.Close(i, _gains[i], loop.Deviation);
        _filters[i].Configure(0, _pair.Model.Slowness / 2, _pair.Period);
        _filters[i].Start(_setpoints[i] = loop.Deviation);
        _bands[i] = _band + (4 * loop.Sensor.Noise) + loop.Sensor.Resolution;
        _closed++;
        return true;
    }

    /// <summary>Moves the setpoints on, before the controllers' step.</summary>
    public void Step()
    {
        if (_closed < 2)
        {
            return;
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
        if (_saturatedScans / SaturatedPaces > _pace || (IsSaturated && (IsDone || Paces >= MostPaces)))
        {
            _pair.Failure = TuneReason.Unreachable;
        }
    }

    private bool IsFollowing(int index)
    {
        ExperimentLoop loop = _pair.Loops[index];
        int error = loop.Deviation - _setpoints[index], most = _bands[index] + (loop.Limit / 4);
        return error < most && error > -most;
    }
}
