using System;
using NanoTune.Control;
using NanoTune.Numerics;

namespace NanoTune.Design;

/// <summary>What a <see cref="GainDesign"/> must respect.</summary>
public sealed class DesignGoal
{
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
