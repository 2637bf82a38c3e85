using NanoTune.Control;

namespace NanoTune.Firmware;

/// <summary>Detects a dry, blocked or unpowered pump, or a sensor that no longer sees the process.</summary>
/// <remarks>
/// An output at its limit is no evidence, since an unreachable setpoint does that too. It becomes evidence when the measurement
/// ignored the output's whole climb, or has collapsed and stays down. Any real movement starts the count again, and so does a creep
/// the right way, however slow, that stands out from the noise. A reading that leaps to the bottom under a controller is evidence by
/// itself: no slowness of the process explains that.
/// </remarks>
internal sealed class NoEffectGuard
{
    private const int Movement = 2 * Signal.Percent;
    private const int Empty = 5 * Signal.Percent;
    private const int Leap = 5 * Signal.Percent;

    // A reading that has not moved at all may be a coarse one, with a slow process on its way to the next step.
    private const int WaitsForFirstStep = 3;

    private readonly CreepDetector _creep = new();
    private int _limit;
    private int _limitAfterLeap;
    private int _hardFrom;
    private int _climb;
    private bool _reverse;

    private int _anchor;
    private int _outputThen;
    private int _peak;
    private int _firstHeight;
    private int _checks;
    private int _checksSinceLeap;

    public void Configure(SettingValues values, int loop, bool tuning, bool manual)
    {
        int outputMin = values.SignalOf(loop, LoopKey.OutputMin);
        int outputMax = Signal.FromPercent(values.HighestOutput(loop));
        _limit = TripDelay.ForAnswer(values, loop, LoopKey.TripNoEffect, tuning);
        _limitAfterLeap = TripDelay.AsSet(values, loop, LoopKey.TripNoEffect);

        // The tenth of the range at its top is hard. A pump that someone holds below half power may merely be in its dead zone.
        _hardFrom = Signal.Clamp(outputMax - ((outputMax - outputMin) / 10), manual ? Signal.Span / 2 : 0, Signal.Span);
        _climb = (outputMax - outputMin) / 5;
        _reverse = values.ActionOf(loop) == ControlAction.Reverse;
    }

    public void Reset(int measurement, int output)
    {
        _anchor = measurement;
        _outputThen = output;
        _checks = _checksSinceLeap = _peak = 0;
    }

    /// <summary>
    /// Takes the measurement, its mean, the output, and the setpoint in auto or else <see cref="Signal.Invalid"/>. True trips.
    /// </summary>
    public bool Step(int measurement, int level, int output, int target)
    {
        if (measurement < Empty || _checksSinceLeap != 0)
        {
            bool isDown = measurement < Empty && target > measurement + Leap && (_checksSinceLeap != 0 || _anchor > measurement + Leap);
            _checksSinceLeap = isDown && _limit != 0 ? _checksSinceLeap + 1 : 0;
            if (_checksSinceLeap > _limitAfterLeap)
            {
                return true;
            }
        }

        // Near the target, or moved. Each unsigned comparison tests both sides at once.
        if ((uint)(level - target + Movement) < 2 * Movement || (uint)(level - _anchor + Movement) > 2 * Movement)
        {
            _anchor = level;
            _outputThen = output;
            _checks = 0;
        }
        else if (output < _outputThen && output < _hardFrom)
        {
            _outputThen = output;
        }

        if (output >= _hardFrom && _limit != 0)
        {
            return StepHard(_reverse ? Signal.Span - level : level, output);
        }

        _checks = _peak = 0;
        return false;
    }

    private bool StepHard(int height, int output)
    {
        _peak = height > _peak ? height : _peak;
        bool collapsed = height < Empty || height < _peak / 2;
        bool ignored = output - _outputThen >= _climb;
        if (_checks == 0)
        {
            _creep.Restart(_firstHeight = height);
        }

        bool takesFirstStep = _firstHeight != Signal.Invalid && height != _firstHeight;
        _firstHeight = takesFirstStep ? Signal.Invalid : _firstHeight;
        _checks = !collapsed && !ignored ? 0 : _creep.HasRisen(height, _limit) || takesFirstStep ? 1 : _checks + 1;
        return _checks / (_firstHeight == Signal.Invalid || collapsed ? 1 : WaitsForFirstStep) >= _limit;
    }
}
