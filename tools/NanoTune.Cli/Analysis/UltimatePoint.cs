using System.Numerics;
using NanoTune.Plants;

namespace NanoTune.Cli.Analysis;

/// <summary>Where a plant's phase first falls through −180°, with its direction taken out.</summary>
/// <param name="Frequency">In rad/s.</param>
/// <param name="Magnitude">The plant's gain there.</param>
internal sealed record UltimatePoint(double Frequency, double Magnitude)
{
    private const double GridRatio = 1.01;
    private const double SearchMargin = 1000;

    /// <summary>The ultimate period, in seconds.</summary>
    public double Period => Math.Tau / Frequency;

    /// <summary>The ultimate gain.</summary>
    public double Gain => 1 / Magnitude;

    /// <summary>Null if the phase never gets there, as with one or two lags and no delay.</summary>
    public static UltimatePoint? Of(TransferFunction model)
    {
        double[] corners = [.. model.Corners().DefaultIfEmpty(1)];
        double sign = model.IsReverseActing() ? -1 : 1;
        Complex Response(double frequency) => sign * model.At(new Complex(0, frequency));

        double highest = SearchMargin * corners.Max();
        for (double low = corners.Min() / SearchMargin; low < highest; low *= GridRatio)
        {
            Complex above = Response(low * GridRatio);
            if (Response(low) is { Imaginary: < 0, Real: < 0 } && above is { Imaginary: >= 0, Real: < 0 })
            {
                double frequency = MathNet.Numerics.RootFinding.Brent.FindRoot(ratio => Math.Sin(Response(low * ratio).Phase), 1, GridRatio, 1e-12) * low;
                return new UltimatePoint(frequency, Response(frequency).Magnitude);
            }
        }

        return null;
    }
}
