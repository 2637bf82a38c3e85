using NanoTune.Numerics;

namespace NanoTune.Firmware;

/// <summary>The off-diagonal elements of a full-matrix PID: kp + ki/s + kd·s, from each loop's error to the other's output.</summary>
/// <remarks>It hands each scan's change to that loop's own PID, whose limits, anti-windup and bumpless start therefore cover the sum.</remarks>
internal sealed class CrossCoupling
{
    // Errors take 25 bits, and the three weights together at most 38, so the sum of their products fits.
    private const int Bits = 24;
    private const long Largest = (long)Signal.Limit << Bits;
    private const double HighestGain = 2000;

    private readonly Regulator _first;
    private readonly Regulator _second;

    // Into loop 1, and then into loop 2: the weights of the other's last three errors, those errors, and what rounding has left over.
    private long _now1, _last1, _older1, _now2, _last2, _older2;
    private int _lastError1, _olderError1, _lastError2, _olderError2;
    private long _remainder1, _remainder2;
    private bool _isRunning;

    private CrossCoupling(Regulator first, Regulator second)
    {
        _first = first;
        _second = second;
    }

    /// <summary>The coupling that the settings describe, or null if they have none. A running one takes its new gains without a bump.</summary>
    public static CrossCoupling? For(SettingValues values, CrossCoupling? running, Regulator first, Regulator second)
    {
        if (!IsUsed(values, 1) && !IsUsed(values, 2))
        {
            return null;
        }

        CrossCoupling coupling = running ?? new CrossCoupling(first, second);
        Weigh(values, 1, out coupling._now1, out coupling._last1, out coupling._older1);
        Weigh(values, 2, out coupling._now2, out coupling._last2, out coupling._older2);
        return coupling;
    }

    /// <summary>One scan. It rests unless both loops are in auto.</summary>
    public void Step(bool bothInAuto)
    {
        Regulator first = _first, second = _second;
        int error1 = first.Setpoint - first.Input.Measurement, error2 = second.Setpoint - second.Input.Measurement;
        if (bothInAuto && _isRunning)
        {
            long sum1 = _remainder1 + (_now1 * error2) + (_last1 * _lastError2) + (_older1 * _olderError2);
            long sum2 = _remainder2 + (_now2 * error1) + (_last2 * _lastError1) + (_older2 * _olderError1);
            _remainder1 = sum1 & ((1 << Bits) - 1);
            _remainder2 = sum2 & ((1 << Bits) - 1);
            first.Pid.Shift(sum1 is < Largest and > -Largest ? (int)(sum1 >> Bits) : sum1 < 0 ? -Signal.Limit : Signal.Limit);
            second.Pid.Shift(sum2 is < Largest and > -Largest ? (int)(sum2 >> Bits) : sum2 < 0 ? -Signal.Limit : Signal.Limit);
            _olderError1 = _lastError1;
            _olderError2 = _lastError2;
        }
        else
        {
            _isRunning = bothInAuto && first.Input.Raw != Signal.Invalid && second.Input.Raw != Signal.Invalid;
            _olderError1 = error1;
            _olderError2 = error2;
        }

        _lastError1 = error1;
        _lastError2 = error2;
    }

    private static bool IsUsed(SettingValues values, int loop) =>
        values[loop, LoopKey.CrossKp] != 0 || values[loop, LoopKey.CrossKi] != 0 || values[loop, LoopKey.CrossKd] != 0;

    // The velocity form: kp·Δe + ki·e + kd·Δ²e.
    private static void Weigh(SettingValues values, int loop, out long now, out long last, out long older)
    {
        long kp = ToFixed(values[loop, LoopKey.CrossKp]);
        older = ToFixed(values[loop, LoopKey.CrossKd] / values.Period);
        now = kp + ToFixed(values[loop, LoopKey.CrossKi] * values.Period) + older;
        last = -kp - (2 * older);
    }

    private static long ToFixed(double gain) => (long)Elementary.Round(Elementary.Clamp(gain, -HighestGain, HighestGain) * (1 << Bits));
}
