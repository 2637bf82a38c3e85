namespace NanoTune.Cli.Fit.Models;

/// <summary>A model and how it fits, in the log's units and seconds.</summary>
/// <param name="Dynamics">Its form, lags and dead time.</param>
/// <param name="Gain">Per second for an integrator; negative for reverse action.</param>
/// <param name="StartsAtRest">False if the initial state was fitted too.</param>
/// <param name="Recording">What it was fitted to.</param>
/// <param name="Errors">The measurement less the model, at each sample.</param>
/// <param name="Rms">Their root mean square.</param>
/// <param name="Spread">The standard deviation of what there was to explain.</param>
internal sealed record FittedModel(Dynamics Dynamics, double Gain, bool StartsAtRest, Recording Recording, double[] Errors, double Rms, double Spread)
{
    // Twice the log of the likelihood ratio that a further parameter must earn.
    private const double Significance = 25;

    // An error below this share of the output's spread is of no account for tuning.
    private const double Negligible = 0.002;

    private double? _noise;
    private double? _lasting;

    /// <summary>Of the variance that the initial state leaves unexplained, the share that the input accounts for.</summary>
    public required double InputShare { get; init; }

    /// <summary>The part of the error that changes from one sample to the next, as a standard deviation.</summary>
    public double Noise => _noise ??= Residuals.Noise(Errors);

    /// <summary>The error beyond the noise.</summary>
    public double Misfit => Math.Sqrt(Math.Max(0, (Rms * Rms) - Math.Pow(Noise, 2)));

    /// <summary>The error that noise cannot be the cause of, as a share of the spread.</summary>
    public double Disturbance => (_lasting ??= Residuals.Lasting(Errors)) / Spread;

    /// <summary>The share of the output's variance that the model accounts for.</summary>
    public double Explained => 1 - Math.Pow(Rms / Spread, 2);

    public bool Rings => Dynamics is { Form: ModelForm.SecondOrder, Damping: < 0.7 };

    /// <summary>Whether it is mostly an oscillation from its initial state, which can mimic any loop's cycle with any gain.</summary>
    public bool RingsByItself => Rings && !StartsAtRest && InputShare * Rms * Rms < 0.3 * (1 - InputShare) * Spread * Spread;

    /// <summary>The dead time that could hide in the log: half a sample, or as long as the steepest response takes to rise out of the errors.</summary>
    public double UnseenTime
    {
        get
        {
            IEnumerable<double> inputs = Recording.Changes.Select(change => change.Value).Append(Recording.FirstInput);
            double slope = Math.Abs(Gain) * (inputs.Max() - inputs.Min()) / (Dynamics.Form == ModelForm.Integrating ? 1 : Dynamics.Lag);
            return Math.Max(Recording.Period / 2, ((2 * Misfit) + Noise) / slope);
        }
    }

    /// <summary>Whether this fits better than chance would allow, and removes more than half of the other's squared misfit.</summary>
    public bool ClearlyBeats(FittedModel other)
    {
        double removed = (other.Rms * other.Rms) - (Rms * Rms);
        return removed * Errors.Length > Significance * Rms * Rms && removed > Math.Pow(Math.Max(other.Misfit, Negligible * Spread), 2) / 2;
    }
}
