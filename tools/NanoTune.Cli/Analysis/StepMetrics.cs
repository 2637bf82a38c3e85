namespace NanoTune.Cli.Analysis;

/// <summary>How a loop answered a step of its setpoint or of a load.</summary>
/// <param name="Overshoot">How far it went past the setpoint, in percent of the step. For a load, the largest error in percent of the load.</param>
/// <param name="SettlingTime">When it last entered the band around the setpoint, in seconds; infinite if it ends outside.</param>
/// <param name="Iae">The integrated absolute error per unit of step, in seconds.</param>
/// <param name="Ise">The integrated squared error per unit of step squared, in seconds.</param>
internal sealed record StepMetrics(double Overshoot, double SettlingTime, double Iae, double Ise)
{
    /// <summary>The settling band, as a share of the setpoint step or of a load's largest error.</summary>
    public const double Band = 0.05;

    /// <summary>From the measurement at each scan after the setpoint moved from <paramref name="start"/> to <paramref name="target"/>.</summary>
    public static StepMetrics OfSetpointStep(IEnumerable<double> measurements, double period, double start, double target)
    {
        double[] errors = [.. measurements.Select(value => (value - target) / (target - start))];
        return From(errors, period, Math.Max(0, errors.Max()), Band);
    }

    /// <summary>From the measurement at each scan after <paramref name="load"/> was added to the plant's input.</summary>
    public static StepMetrics OfLoadStep(IEnumerable<double> measurements, double period, double setpoint, double load)
    {
        double[] errors = [.. measurements.Select(value => (value - setpoint) / load)];
        double peak = errors.Max(Math.Abs);
        return From(errors, period, peak, Band * peak);
    }

    private static StepMetrics From(double[] errors, double period, double peak, double band)
    {
        // A response that was outside the band in its last tenth may only be passing through.
        int settled = 1 + Array.FindLastIndex(errors, error => Math.Abs(error) > band);
        double settlingTime = settled > 0.9 * errors.Length ? double.PositiveInfinity : settled * period;
        return new StepMetrics(100 * peak, settlingTime, period * errors.Sum(Math.Abs), period * errors.Sum(error => error * error));
    }
}
