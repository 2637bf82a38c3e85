using NanoTune.Numerics;

namespace NanoTune.Identification;

/// <summary>Finds, in slices, how a fit's errors fall with frequency, and weights the lines of its spectrum to match.</summary>
/// <remarks>
/// Noise with a memory, and a load that wanders, put their errors at the low frequencies. The variance is taken as 1 + (knee/ω)² or its
/// square, with the likeliest of a few knees. A line that stands far out of that, as one on a wave's frequency does, counts for less still.
/// </remarks>
internal sealed class NoiseColour
{
    /// <summary>The weighted error of a typical line, which a misfit in a few lines does not raise.</summary>
    public double TypicalError;

    private const int Knees = 4;

    // In units of the log-likelihood: what a colour must gain over white noise.
    private const double Evidence = 2.5;

    // The mean of an exponential distribution over its geometric mean.
    private const double MeanOverGeometric = 1.78;

    // An outlier is so many times the typical error, and at least that share of the line's response.
    private const double Outlier = 6;
    private const double OutlierShare = 0.1;

    private readonly RecordSpectrum _spectrum;
    private int _shape;
    private int _best;
    private double _leastCost;

    public NoiseColour(RecordSpectrum spectrum) => _spectrum = spectrum;

    /// <summary>Does one slice. False means that the weights are set, and that the next call begins anew.</summary>
    public bool Work()
    {
        if (_shape <= 2 * Knees)
        {
            Try(_shape++);
            return true;
        }

        Weigh();
        _shape = 0;
        return false;
    }

    private double Knee(int shape) => shape == 0 ? 0 : Elementary.Pi / _spectrum.CycleBlocks * (1 << ((shape - 1) / 2));

    private void Try(int shape)
    {
        float[] angles = _spectrum.Angle, errors = _spectrum.Error;
        double knee = Knee(shape), sum = 0, variances = 1, product = 1, scale = 1 / (_spectrum.ResponsePower * 1e-4);
        int lines = _spectrum.Lines;
        for (int line = 0; line < lines; line++)
        {
            double ratio = knee / angles[line], variance = 1 + (ratio * ratio);
            variance *= shape % 2 == 0 ? variance : 1;
            double error = errors[line] / variance;
            sum += error;
            variances *= variance;
            product *= (error * scale) + 1e-12;
        }

        double cost = (lines * Elementary.Log(sum)) + Elementary.Log(variances) + (shape == 0 ? 0 : Evidence);
        if (shape == 0 || cost < _leastCost)
        {
            _leastCost = cost;
            _best = shape;
            TypicalError = MeanOverGeometric * Elementary.Pow(product, 1.0 / lines) / scale;
        }
    }

    private void Weigh()
    {
        RecordSpectrum spectrum = _spectrum;
        double knee = Knee(_best), power = 0, weights = 0;
        for (int line = 0; line < spectrum.Lines; line++)
        {
            double ratio = knee / spectrum.Angle[line], variance = 1 + (ratio * ratio), re = spectrum.ResponseRe[line];
            double im = spectrum.ResponseIm[line];
            double response = (re * re) + (im * im), error = spectrum.Error[line];
            variance *= _best % 2 == 0 ? variance : 1;
            variance = Outlier * TypicalError * variance < error && OutlierShare * response < error ? error / TypicalError : variance;
            spectrum.Weight[line] = variance == 1 ? 1 : (float)(1 / Elementary.Sqrt(variance));
            power += response / variance;
            weights += 1 / variance;
        }

        spectrum.ResponsePower = power;
        spectrum.MeanWeight = weights / spectrum.Lines;
    }
}
