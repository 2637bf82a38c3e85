using System;
using NanoTune.Control;
using NanoTune.Identification;
using NanoTune.Numerics;

namespace NanoTune.Design;

/// <summary>What a <see cref="GainDesign"/> must respect.</summary>
public sealed class DesignGoal
{
    // Anything quicker counts as white noise.
    private const int ShortestRippleScans = 8;

    /// <summary>The terms that it may use.</summary>
    public ControllerStructure Structure { get; set; }

    /// <summary>The highest sensitivity peak, from 1.05 to 10.</summary>
    public double Ms { get; set; } = 1.6;

    /// <summary>The scan period, in seconds.</summary>
    public double Period { get; set; } = 0.1;

    /// <summary>The measurement's noise (σ), in percent.</summary>
    public double MeasurementNoise { get; set; }

    /// <summary>The most noise (σ) that the gains may put on the output, in percent.</summary>
    public double NoiseLimit { get; set; } = 2;

    /// <summary>What more is known of the noise than its size; null takes it as white.</summary>
    internal SensorTraits? Sensor { get; set; }

    /// <summary>The noise (σ) that a controller with kp = 1 puts on the output.</summary>
    internal double OutputNoise(double td, double tf, double ty)
    {
        double noise = MeasurementNoise * ControllerResponse.NoiseGain(td, tf, ty, Period);
        if (Sensor == null)
        {
            return noise;
        }

        // A filter does less against readings that are held, and against waves.
        noise = Period < Sensor.Interval
            ? Elementary.Max(noise, MeasurementNoise * ControllerResponse.NoiseGain(td, tf, ty, Sensor.Interval)) : noise;
        double w = Elementary.TwoPi / Elementary.Max(Sensor.RipplePeriod, ShortestRippleScans * Period), lead = (td + tf) * w;
        double ripple = Sensor.Ripple * Sensor.Ripple * (1 + (lead * lead)) / ((1 + (tf * tf * w * w)) * (1 + (ty * ty * w * w)));
        return ripple == 0 ? noise : Elementary.Sqrt((noise * noise) + ripple);
    }

    internal void Validate()
    {
        if (Elementary.Clamp(Ms, 1.05, 10) != Ms)
        {
            throw new ArgumentException("ms must be from 1.05 to 10");
        }

        if (Elementary.Clamp(Period, PidRange.MinPeriod, double.MaxValue) != Period)
        {
            throw new ArgumentException("the period must be at least 0.0001 s");
        }

        if (!(0 < NoiseLimit && 0 <= MeasurementNoise) || double.IsNaN(NoiseLimit + MeasurementNoise))
        {
            throw new ArgumentException("the noise limit must be above 0, and the noise not negative");
        }
    }
}
