using System;
using NanoTune.Control;
using NanoTune.Numerics;

namespace NanoTune.Rules;

/// <summary>The PI rule of Shamsuzzoha, Skogestad and Halvorsen, "On-line PI controller tuning using closed-loop setpoint response".</summary>
public static class OvershootRule
{
    /// <summary>The least overshoot that the rule was fitted to.</summary>
    public const double LeastOvershoot = 0.1;

    /// <summary>The greatest overshoot that the rule was fitted to.</summary>
    public const double MostOvershoot = 0.6;

    /// <summary>The gains from a setpoint step under proportional control.</summary>
    /// <param name="testGain">Kc0, the gain during the step, in %/%.</param>
    /// <param name="overshoot">How far the first peak passed the final change, as a fraction of that change.</param>
    /// <param name="peakTime">tp, the seconds from the step to the peak.</param>
    /// <param name="finalShare">b, the final change over the step: 1 for an integrating process, and more for an unstable one.</param>
    /// <param name="detuning">F; above 1 is slower and more robust.</param>
    /// <exception cref="ArgumentException">A number is not positive, or the overshoot is not below 1.</exception>
    public static PidGains Gains(double testGain, double overshoot, double peakTime, double finalShare, double detuning = 1)
    {
        if (!(Elementary.IsFinite(testGain + peakTime + finalShare + detuning)
            && 0 < testGain && 0 < overshoot && overshoot < 1 && 0 < peakTime && 0 < finalShare && 0 < detuning))
        {
            throw new ArgumentException("the overshoot must be a fraction between 0 and 1, and the gain, the peak time, b and the detuning above 0");
        }

        // Equations 9 and 17, with the detuning of section 6. The branches are compared undivided, because b may be 1.
        double a = (1.152 * overshoot * overshoot) - (1.607 * overshoot) + 1;
        double delayDominant = 0.86 * a * finalShare;
        double lagDominant = 2.44 * detuning;
        double offset = Elementary.Abs(1 - finalShare);
        return new PidGains { Kp = testGain * a / detuning, Ti = peakTime * (delayDominant < lagDominant * offset ? delayDominant / offset : lagDominant) };
    }
}
