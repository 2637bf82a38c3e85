using NanoTune.Numerics;

namespace NanoTune.Identification;

/// <summary>Bounds a fitted model's relative error octave by octave, in slices.</summary>
/// <remarks>
/// The bound is two standard deviations, a share of what the structure fails to explain, and what sampling hides. Above the experiment the
/// model is extrapolated, so the bound grows there with the roughness of the fit.
/// </remarks>
internal sealed class ErrorBound
{
    /// <summary>The model. Once the work is done it has its bound, and any dead time that must be allowed for.</summary>
    public ProcessModel Model;

    /// <summary>Two standard deviations of the relative error, where it matters most to a loop.</summary>
    public double Doubt;

    /// <summary>The share of the response that the model misses beyond white noise. Set it before the work.</summary>
    public double Roughness;

    // Sampling folds the response back, and hides whether a short time is a lag or a delay. At the Nyquist frequency the gain may be
    // π/2 of the model's for the first reason and half as much again for the second, which is an error of three times this.
    private const double FoldingError = 0.45;
    private const double MostFolding = 1.5;

    // Below the experiment, a slow lag that is in doubt has already been taken for an integrator, which is the worse case.
    private const double MostErrorBelow = 0.35;

    // A loop's sensitivity peaks about where the process has this phase. As multiples of the relay's frequency, that is just below it, or
    // above it if a hysteresis slowed the cycle. The noise that called for one keeps the gains from working any higher.
    private const double DecisivePhase = -0.87 * Elementary.Pi;
    private const double UsualPeak = 0.8, HighestPeak = 1.4;

    // The integral action works at a third of the relay's frequency, where an error counts for this share.
    private const double IntegralShare = 0.65;

    // Stiction and slow noise distort the harmonics that tell a lag from dead time. For each unit of roughness, so many radians of lag at
    // the relay's frequency may really be dead time.
    private const double HiddenPhase = 8;
    private const double Tiny = 1e-9;

    private readonly ModelRefinement _refinement;
    private readonly ModelUncertainty _uncertainty;
    private readonly double _blockTime;
    private readonly double _errorVariance;
    private readonly double _excessMisfit;
    private int _step;

    /// <summary>Prepares for a model whose refinement holds its covariance, for errors of the given variance.</summary>
    public ErrorBound(ProcessModel model, ModelRefinement refinement, double frequency, double blockTime, double variance, double excess)
    {
        Model = model;
        _refinement = refinement;
        _uncertainty = new ModelUncertainty((float)frequency);
        _blockTime = blockTime;
        _errorVariance = variance;
        _excessMisfit = excess;
    }

    /// <summary>Does one slice, for a scan period and a time between readings in seconds. False means that it has finished.</summary>
    public bool Work(double period, double readingTime, double addedDelay)
    {
        double centre = _uncertainty.Centre;
        switch (_step++ - ModelUncertainty.Octaves)
        {
            case < 0:
                Bound(_step - 1, readingTime);
                return true;
            case 0:
                _step += DecisivePhase < Model.Phase(HighestPeak * centre) - (centre * period) ? 1 : 0;
                return true;
            case 1:
                Doubt = Deviations(UsualPeak * centre);
                _step++;
                return true;
            case 2:
                Doubt = Deviations(HighestPeak * centre);
                return true;
            case 3:
                Doubt = Elementary.Max(Doubt, IntegralShare * Deviations(centre / 3));
                return true;
        }

        double hidden = Elementary.Min(HiddenPhase * Roughness / centre, Model.A2 / (Model.A1 + Tiny));
        addedDelay += Elementary.Max(hidden - Model.DeadTime, 0);

        // A wide hysteresis slows the cycle until a short lag goes unseen, so the phase is not trusted to stay above −180° far beyond it.
        double top = _uncertainty.Frequency(ModelUncertainty.Octaves - 1);
        addedDelay += Elementary.Max(((Elementary.Pi + Model.Phase(top)) / top) - (period / 2), 0);
        Model = new ProcessModel(Model.A0, Model.A1, Model.A2, Model.A3, Model.Zero, Model.DeadTime + addedDelay)
        {
            Uncertainty = _uncertainty,
        };
        return false;
    }

    private double Deviations(double frequency) =>
        2 * Elementary.Sqrt(_refinement.RelativeVariance(frequency * _blockTime) * _errorVariance);

    private void Bound(int octave, double readingTime)
    {
        double frequency = _uncertainty.Frequency(octave), folded = Elementary.Min(frequency * readingTime / Elementary.Pi, MostFolding);
        double error = Deviations(frequency) + (_excessMisfit / 2) + (FoldingError * folded * folded * (1 + (2 * folded)));
        error += Roughness * Elementary.Max((frequency / _uncertainty.Centre) - 1, 0);
        _uncertainty.Set(octave, octave < ModelUncertainty.OctavesBelow ? Elementary.Min(error, MostErrorBelow) : error);
    }
}
