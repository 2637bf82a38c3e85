using NanoTune.Control;
using NanoTune.Design;

namespace NanoTune.Tuning;

/// <summary>The papers' rules know nothing of noise. Where a method has a choice left, it keeps the actuator from being shaken more than this.</summary>
internal static class OutputNoise
{
    // A standard deviation, in percent.
    private const double Most = 5;

    /// <summary>Whether gains would pass too much of a measurement's noise (σ, in percent) to the output.</summary>
    public static bool IsExcessive(PidGains gains, double noise, double period) => Most < noise * gains.Kp * ControllerResponse.NoiseGain(gains.Td, gains.Tf, gains.Ty, period);
}
