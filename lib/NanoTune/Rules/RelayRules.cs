using System;
using NanoTune.Control;
using NanoTune.Numerics;

namespace NanoTune.Rules;

/// <summary>The rules of Table I in Sayedain and Boiko's paper on the modified relay feedback test.</summary>
public static class RelayRules
{
    /// <summary>The rules' names, in the order of <see cref="RelayRule"/>.</summary>
    public static string[] Names() => new[] { "zn-pid", "zn-pi", "pessen", "some-overshoot", "no-overshoot" };

    /// <summary>The gains for an ultimate gain in %/% and an ultimate period in seconds. The derivative filter is td/10.</summary>
    /// <exception cref="ArgumentException">The gain or the period is not a positive number, or the rule is unknown.</exception>
    public static PidGains Gains(RelayRule rule, double ultimateGain, double ultimatePeriod)
    {
        if (!(Elementary.IsFinite(ultimateGain * ultimatePeriod) && 0 < ultimateGain && 0 < ultimatePeriod))
        {
            throw new ArgumentException("the ultimate gain and period must be above 0");
        }

        return rule switch
        {
            RelayRule.ZieglerNicholsPid => Scale(0.6, 0.5, 0.125, ultimateGain, ultimatePeriod),
            RelayRule.ZieglerNicholsPi => Scale(0.45, 0.83, 0, ultimateGain, ultimatePeriod),
            RelayRule.Pessen => Scale(0.7, 0.4, 0.15, ultimateGain, ultimatePeriod),
            RelayRule.SomeOvershoot => Scale(0.33, 0.5, 0.33, ultimateGain, ultimatePeriod),
            RelayRule.NoOvershoot => Scale(0.2, 0.5, 0.33, ultimateGain, ultimatePeriod),
            _ => throw new ArgumentException("unknown relay rule"),
        };
    }

    // Equation 7.
    internal static PidGains Scale(double c1, double c2, double c3, double ultimateGain, double ultimatePeriod) =>
        new() { Kp = c1 * ultimateGain, Ti = c2 * ultimatePeriod, Td = c3 * ultimatePeriod, Tf = c3 * ultimatePeriod / 10 };
}
