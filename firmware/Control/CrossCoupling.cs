using NanoTune.Numerics;

namespace NanoTune.Firmware;

/// <summary>The off-diagonal elements of a full-matrix PID: kp + ki/s + kd·s, from each loop's error to the other's output.</summary>
/// <remarks>
/// It hands each scan's change to that loop's own PID, whose limits, anti-windup and bumpless start therefore cover the sum.
/// </remarks>
internal sealed class CrossCoupling
{
    // Errors take 25 bits, and the three weights together at most 38, so the sum of their products fits.
    private const int Bits = 24;
    private const long Fraction = (1 << Bits) - 1;
    private const long Largest = (long)Signal.Limit << Bits;
    private const double HighestGain = 2000;

    private readonly Regulator _first;
    private readonly Regulator _second;

    // Into loop 1, and then into loop 2: the weights of the other's last three errors.
    private long _now1, _last1, _older1, _now2, _last2, _older2;

    // What the errors so far add to the next scan, with what rounding has left over, and to the scan after it.
    private long _next1, _later1, _next2, _later2;
    private bool _isRunning;

    private CrossCoupling(Regulator first, Regulator second)
    {
        _first = first;
        _second = second;
    }

    /// <summary>
    /// The coupling that the settings describe, or null if they have none. A running one takes its new gains without a bump.
    /// </summary>
    public static CrossCoupling? For(SettingValues values, CrossCoupling? running, Regulator first, Regulator second)
    {
        if (!IsUsed(values, 1) && !IsUsed(values, 2))
        {
            return null;
        }

        CrossCoupling coupling = running ?? new CrossCoupling(first, second);
        coupling.Weigh(values, 1, ref coupling._now1, ref coupling._last1, ref coupling._older1);
        coupling.Weigh(values, 2, ref coupling._now2, ref coupling._last2, ref coupling._older2);
        return coupling;
    }

    /// <summary>One scan. It rests unless both loops are in auto.</summary>
    public void Step(bool bothInAuto)
    {
        Regulator first = _first, second = _second;
        long error1 = first.Setpoint - first.Input.Measurement, error2 = second.Setpoint - second.Input.Measurement;
        if (bothInAuto && _isRunning)
        {
            long sum1 = _next1 + (_now1 * error2), sum2 = _next2 + (_now2 * error1);
            _next1 = (sum1 & Fraction) + (_last1 * error2) + _later1;
            _next2 = (sum2 & Fraction) + (_last2 * error1) + _later2;
            first.Pid.Shift(ToSignal(sum1));
            second.Pid.Shift(ToSignal(sum2));
        }
        else
        {
            // It starts as if the errors had always been what they are.
            _isRunning = bothInAuto && first.Input.Raw != Signal.Invalid && second.Input.Raw != Signal.Invalid;
            _next1 = (_last1 + _older1) * error2;
            _next2 = (_last2 + _older2) * error1;
        }

        _later1 = _older1 * error2;
        _later2 = _older2 * error1;
    }

    private static int ToSignal(long sum) =>
        (ulong)(sum + Largest) <= 2 * Largest ? (int)(sum >> Bits) : sum < 0 ? -Signal.Limit : Signal.Limit;

    private static bool IsUsed(SettingValues values, int loop) =>
        values[loop, LoopKey.CrossKp] != 0 || values[loop, LoopKey.CrossKi] != 0 || values[loop, LoopKey.CrossKd] != 0;

    private static long ToFixed(double gain) => (long)Elementary.Round(Elementary.Clamp(gain, -HighestGain, HighestGain) * (1 << Bits));

    // The velocity form: kp·Δe + ki·e + kd·Δ²e. What was carried forward under other weights would be a bump under these.
    private void Weigh(SettingValues values, int loop, ref long now, ref long last, ref long older)
    {
        long kp = ToFixed(values[loop, LoopKey.CrossKp]), kd = ToFixed(values[loop, LoopKey.CrossKd] / values.Period);
        _isRunning &= older == kd && last == -kp - (2 * kd);
        now = kp + ToFixed(values[loop, LoopKey.CrossKi] * values.Period) + kd;
        last = -kp - (2 * kd);
        older = kd;
    }
}
