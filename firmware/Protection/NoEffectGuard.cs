using NanoTune.Control;

namespace NanoTune.Firmware;

/// <summary>Detects a dry, blocked or unpowered pump, or a sensor that no longer sees the process.</summary>
/// <remarks>
/// An output at its limit is no evidence, since an unreachable setpoint does that too. It becomes evidence when the measurement
/// ignored the output's whole climb, or has collapsed and stays down. Any real movement starts the count again.
/// </remarks>
internal sealed class NoEffectGuard
{
    private const int Movement = 2 * Signal.Percent;
    private const int Empty = 5 * Signal.Percent;
    private const int SmoothingBits = 3;

    private int _limit;
    private int _hardFrom;
    private int _climb;
    private bool _reverse;

    private int _level;
    private int _anchor;
    private int _outputThen;
    private int _peak;
    private int _scans;

    public void SetPatience(SettingValues values, int loop, bool tuning) => _limit = Patience.ScansForAnswer(values, loop, LoopKey.TripNoEffect, tuning);

    public void Configure(SettingValues values, int loop)
    {
        int outputMin = values.SignalOf(loop, LoopKey.OutputMin);
        int outputMax = values.SignalOf(loop, LoopKey.OutputMax);

        // The tenth of the range at its top is hard, but a pump held below half power may merely be in its dead zone.
        _hardFrom = Signal.Clamp(outputMax - ((outputMax - outputMin) / 10), Signal.Span / 2, Signal.Span);
        _climb = (outputMax - outputMin) / 5;
        _reverse = values.ActionOf(loop) == ControlAction.Reverse;
    }

    public void Reset(int measurement, int output)
    {
        _level = _anchor = measurement;
        _outputThen = output;
        _scans = _peak = 0;
    }

    /// <summary>Takes a scan's measurement, the output before it, and the setpoint in auto or else <see cref="Signal.Invalid"/>. True means no effect.</summary>
    public bool Step(int measurement, int output, int target)
    {
        int level = _level + ((measurement - _level) >> SmoothingBits);
        _level = level;

        // Near the target, or moved. Each unsigned comparison tests both sides at once.
        if ((uint)(level - target + Movement) < 2 * Movement || (uint)(level - _anchor + Movement) > 2 * Movement)
        {
            _anchor = level;
            _outputThen = output;
            _scans = 0;
        }
        else if (output < _outputThen && output < _hardFrom)
        {
            _outputThen = output;
        }

        if (output >= _hardFrom)
        {
            return StepHard(_reverse ? Signal.Span - level : level, output);
        }

        _scans = 0;
        _peak = 0;
        return false;
    }

    private bool StepHard(int height, int output)
    {
        _peak = height > _peak ? height : _peak;
        bool collapsed = height < Empty || height < _peak / 2;
        bool ignored = output - _outputThen >= _climb;
        _scans = collapsed || ignored ? _scans + 1 : 0;
        return _limit != 0 && _scans >= _limit;
    }
}
