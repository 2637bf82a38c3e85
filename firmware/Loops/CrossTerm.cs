using NanoTune.Control;
using NanoTune.Numerics;

namespace NanoTune.Firmware;

/// <summary>An off-diagonal element of a full-matrix PID: kp + ki/s + kd·s, from one loop's error to the other's output.</summary>
/// <remarks>
/// It hands each scan's change to that loop's own PID, whose limits, anti-windup and bumpless start therefore cover the sum.
/// It rests unless both loops are in auto.
/// </remarks>
internal sealed class CrossTerm
{
    // Errors take 26 bits, and a scan's gains at most 35, so the sum of three products fits.
    private const int Bits = 24;
    private const double HighestGain = 2000;

    private readonly Loop _from;
    private readonly Loop _to;
    private readonly AnalogInput _input;
    private readonly Pid _pid;
    private long _kp;
    private long _ki;
    private long _kd;
    private long _remainder;
    private int _error;
    private int _slope;
    private bool _isRunning;

    public CrossTerm(Loop from, Loop to)
    {
        _from = from;
        _to = to;
        _input = from.Input;
        _pid = to.Pid;
    }

    /// <summary>Takes new gains without a bump. False means that they are all 0.</summary>
    public bool Configure(SettingValues values)
    {
        _kp = ToFixed(values[_to.Number, LoopKey.CrossKp]);
        _ki = ToFixed(values[_to.Number, LoopKey.CrossKi] * values.Period);
        _kd = ToFixed(values[_to.Number, LoopKey.CrossKd] / values.Period);
        bool isUsed = (_kp | _ki | _kd) != 0;
        _isRunning &= isUsed;
        return isUsed;
    }

    public void Step(bool bothInAuto)
    {
        int error = _from.Setpoint - _input.Measurement;
        if (!bothInAuto || _input.Raw == Signal.Invalid)
        {
            _isRunning = false;
        }
        else if (_isRunning)
        {
            int slope = error - _error;
            long sum = _remainder + (_kp * slope) + (_ki * error) + (_kd * (slope - _slope)), change = sum >> Bits;
            _remainder = sum & ((1 << Bits) - 1);
            _slope = slope;
            _pid.Shift(change > Signal.Limit ? Signal.Limit : change < -Signal.Limit ? -Signal.Limit : (int)change);
        }
        else
        {
            _isRunning = true;
            _slope = 0;
        }

        _error = error;
    }

    private static long ToFixed(double gain) => gain == 0 ? 0 : (long)Elementary.Round(Elementary.Clamp(gain, -HighestGain, HighestGain) * (1 << Bits));
}
