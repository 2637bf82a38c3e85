using System;
using NanoTune.Control;
using NanoTune.Numerics;

namespace NanoTune.Rules;

/// <summary>
/// A PI rule for a chosen gain margin, and the modified relay feedback test that goes with it, from Sayedain and Boiko,
/// "Optimal PI tuning rules for flow loop, based on modified relay feedback test".
/// </summary>
public sealed class MrftRule
{
    /// <summary>The general rule's ratio of integral time to period: the last row of Table I.</summary>
    public const double GeneralC2 = 0.8;

    /// <summary>Creates the general rule, or that of Table II for a valve. The table is interpolated between gain margins 2 and 5, and held beyond.</summary>
    /// <exception cref="ArgumentException">The gain margin is not above 1.</exception>
    public MrftRule(double gainMargin, ValveSize valve = ValveSize.None)
        : this(gainMargin, TabulatedC2(gainMargin, valve))
    {
    }

    /// <summary>Creates a rule of one's own, whose integral time is <paramref name="c2"/> times the test's period.</summary>
    /// <exception cref="ArgumentException">The gain margin is not above 1, or <paramref name="c2"/> is not above 0.</exception>
    public MrftRule(double gainMargin, double c2)
    {
        if (!(Elementary.IsFinite(gainMargin + c2) && 1 < gainMargin && 0 < c2))
        {
            throw new ArgumentException("the gain margin must be above 1, and C2 above 0");
        }

        // Equations 12 and 13 with C3 = 0, in terms of the tangent of the PI's phase lag at the test's frequency.
        double tangent = 1 / (Elementary.TwoPi * c2);
        double secant = Elementary.Sqrt(1 + (tangent * tangent));
        GainMargin = gainMargin;
        C1 = 1 / (gainMargin * secant);
        C2 = c2;
        Beta = tangent / secant;
    }

    /// <summary>The gain margin that the rule aims for.</summary>
    public double GainMargin { get; }

    /// <summary>The proportional gain over the test's ultimate gain.</summary>
    public double C1 { get; }

    /// <summary>The integral time over the test's period.</summary>
    public double C2 { get; }

    /// <summary>The share of its last peak that the error must cover, on the other side of zero, before the test's relay switches.</summary>
    public double Beta { get; }

    /// <summary>The names of the valve sizes, in the order of <see cref="ValveSize"/>.</summary>
    public static string[] ValveNames() => new[] { "none", "small", "medium", "large" };

    /// <summary>The gains from a test run with <see cref="Beta"/>: its ultimate gain 4h/(π·a) in %/%, and its period in seconds.</summary>
    /// <exception cref="ArgumentException">The gain or the period is not a positive number.</exception>
    public PidGains Gains(double ultimateGain, double ultimatePeriod)
    {
        if (!(Elementary.IsFinite(ultimateGain * ultimatePeriod) && 0 < ultimateGain && 0 < ultimatePeriod))
        {
            throw new ArgumentException("the ultimate gain and period must be above 0");
        }

        return RelayRules.Scale(C1, C2, 0, ultimateGain, ultimatePeriod);
    }

    private static double TabulatedC2(double gainMargin, ValveSize valve)
    {
        double[] row = valve switch
        {
            ValveSize.Small => new[] { 0.30, 0.25, 0.15, 0.21 },
            ValveSize.Medium => new[] { 0.30, 0.22, 0.15, 0.15 },
            ValveSize.Large => new[] { 0.26, 0.20, 0.15, 0.15 },
            _ => new[] { GeneralC2, GeneralC2, GeneralC2, GeneralC2 },
        };
        double column = Elementary.Clamp(gainMargin - 2, 0, 3);
        int left = column < 2 ? (int)column : 2;
        return row[left] + ((column - left) * (row[left + 1] - row[left]));
    }
}
