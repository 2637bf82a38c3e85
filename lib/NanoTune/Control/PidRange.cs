using NanoTune.Text;

namespace NanoTune.Control;

/// <summary>The gains that <see cref="Pid"/>'s fixed-point format can hold.</summary>
public static class PidRange
{
    /// <summary>The smallest proportional gain other than 0.</summary>
    public const double MinKp = 0.0001;

    /// <summary>The largest proportional gain.</summary>
    public const double MaxKp = 1000;

    /// <summary>The longest integral or derivative time, in seconds.</summary>
    public const double MaxTime = 1e6;

    /// <summary>The shortest scan period, in seconds.</summary>
    public const double MinPeriod = 1e-4;

    /// <summary>The longest scan period, in seconds.</summary>
    public const double MaxPeriod = 600;

    /// <summary>The longest filter time constant, in scans.</summary>
    public const double MaxFilterScans = 1e5;

    // kp·period/ti. At the lower bound, one count of error still moves the integral on every scan.
    private const double MinIntegralGain = 1e-9;
    private const double MaxIntegralGain = 1000;

    // kp·td/(tf + period).
    private const double MaxDerivativeGain = 30000;

    /// <summary>Null if the gains fit; otherwise which one does not, and the range that would.</summary>
    public static string? Check(PidGains gains, double period) =>
        Within("period", period, MinPeriod, MaxPeriod, false)
        ?? Within("kp", gains.Kp, MinKp, MaxKp, true)
        ?? Within("tf", gains.Tf, 0, MaxFilterScans * period, false)
        ?? Within("ty", gains.Ty, 0, MaxFilterScans * period, false)
        ?? Within("b", gains.B, 0, 1, false)
        ?? Within("c", gains.C, 0, 1, false)
        ?? CheckTimes(gains, period);

    private static string? CheckTimes(PidGains gains, double period)
    {
        double kp = gains.Kp;
        double shortestTi = kp * period / MaxIntegralGain;
        double longestTi = kp == 0 ? MaxTime : Numerics.Elementary.Min(MaxTime, kp * period / MinIntegralGain);
        double longestTd = kp == 0 ? MaxTime : Numerics.Elementary.Min(MaxTime, MaxDerivativeGain * (gains.Tf + period) / kp);
        string? problem = Within("ti", gains.Ti, shortestTi, longestTi, true) ?? Within("td", gains.Td, 0, longestTd, false);
        return problem == null ? null : problem + " at kp " + NumberText.Format(kp) + " and period " + NumberText.Format(period);
    }

    private static string? Within(string name, double value, double low, double high, bool orZero)
    {
        if ((orZero && value == 0) || Numerics.Elementary.Clamp(value, low, high) == value)
        {
            return null;
        }

        return name + " must be " + (orZero ? "0, or " : "") + "from " + NumberText.Format(low) + " to " + NumberText.Format(high);
    }
}
