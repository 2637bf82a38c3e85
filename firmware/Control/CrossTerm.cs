using NanoTune.Control;
using NanoTune.Numerics;

namespace NanoTune.Firmware;

/// <summary>One element of a <see cref="CrossCoupling"/>: kp + ki/s + kd·s, from one loop's error to the other's output.</summary>
/// <remarks>
/// It hands each scan's change to that loop's own PID, whose limits, anti-windup and bumpless start therefore cover the sum.
/// </remarks>
internal sealed class CrossTerm
{
    /// <summary>The element that the scan takes after this one.</summary>
    public readonly CrossTerm? Next;

    // Errors take 25 bits, and the three weights together at most 38, so the sum of their products fits, and so does
    // the integral that it is added to.
    private const int Bits = 24;
    private const long Fraction = (1 << Bits) - 1;
    private const double HighestGain = 2000;

    private readonly Regulator _from;
    private readonly InputChannel _input;
    private readonly Pid _into;

    // The weights of the last three errors.
    private long _now, _last, _older;

    // What the errors so far add to the next scan, with what rounding has left over, and to the scan after it.
    private long _next, _later;

    public CrossTerm(Regulator from, Regulator into, CrossTerm? next)
    {
        _from = from;
        _input = from.Input;
        _into = into.Pid;
        Next = next;
    }

    /// <summary>Takes the gains into this loop. False means that what it has carried forward would be a bump under them.</summary>
    public bool Configure(SettingValues values, int loop)
    {
        // The velocity form: kp·Δe + ki·e + kd·Δ²e.
        long kp = ToFixed(values[loop, LoopKey.CrossKp]), kd = ToFixed(values[loop, LoopKey.CrossKd] / values.Period);
        bool canGoOn = _older == kd && _last == -kp - (2 * kd);
        _now = kp + ToFixed(values[loop, LoopKey.CrossKi] * values.Period) + kd;
        _last = -kp - (2 * kd);
        _older = kd;
        return canGoOn;
    }

    /// <summary>Starts as if the error had always been what it is.</summary>
    public void Start()
    {
        _later = _older * _from.Error;
        _next = _later + (_last * _from.Error);
    }

    public void Step()
    {
        long error = _from.Setpoint - _input.Measurement, sum = _next + (_now * error);
        _next = (sum & Fraction) + (_last * error) + _later;
        _later = _older * error;

        // The integral's bound is hardly ever met, so that costs a second call.
        if (!_into.ShiftFreely(sum >> Bits))
        {
            _into.Shift(0);
        }
    }

    private static long ToFixed(double gain) => (long)Elementary.Round(Elementary.Clamp(gain, -HighestGain, HighestGain) * (1 << Bits));
}
