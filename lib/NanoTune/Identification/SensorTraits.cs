using NanoTune.Numerics;
using NanoTune.Text;

namespace NanoTune.Identification;

/// <summary>What a tune found out about its sensor. Sizes are in percent, and times in seconds.</summary>
internal sealed class SensorTraits
{
    /// <summary>The standard deviation of the error of rounding to a step of 1.</summary>
    public const double StepAsNoise = 0.29;

    /// <summary>The standard deviation of the noise that is new in each reading.</summary>
    public double Noise;

    /// <summary>The standard deviation of waves and other slow noise.</summary>
    public double Ripple;

    /// <summary>The ripple's period; 0 if it is not known.</summary>
    public double RipplePeriod;

    /// <summary>The smallest step between two readings.</summary>
    public double Step;

    /// <summary>The time between readings.</summary>
    public double Interval;

    /// <summary>The standard deviation of the noise and the ripple together.</summary>
    public double Total => Elementary.Sqrt((Noise * Noise) + (Ripple * Ripple));

    public JsonObjectText ToJson() =>
        new JsonObjectText().Add("interval", Interval).Add("step", Step).Add("ripple", Ripple).Add("ripple_period", RipplePeriod);
}
