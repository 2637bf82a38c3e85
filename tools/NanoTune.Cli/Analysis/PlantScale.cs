using System.Numerics;
using NanoTune.Plants;

namespace NanoTune.Cli.Analysis;

/// <summary>How fast and how strong a plant is where it will be controlled, to size scans, steps and plots by.</summary>
/// <param name="Period">The ultimate period, or that of the fastest swing that stands out from a sensor's noise if this is longer, in seconds.</param>
/// <param name="Gain">The largest gain from a quarter of that frequency up to it.</param>
internal sealed record PlantScale(double Period, double Gain)
{
    // At this gain a relay of 10 % gives a swing of about four times the usual noise.
    private const double FaintestGain = 0.03;
    private const double WeakestPeak = 0.1;
    private const double StrongestGain = 30;
    private const double LowestFrequency = 1e-12;
    private const double HighestFrequency = 1e9;
    private const double GridRatio = 1.1;

    // A plant with no dynamics of its own oscillates with the scan.
    private const double PeriodOfAGain = 4;

    public static PlantScale Of(TransferFunction model)
    {
        double limit = UltimatePoint.Of(model)?.Frequency ?? double.PositiveInfinity;
        double faintest = Math.Min(FaintestGain, PeakGain(model) / 3);
        double frequency = Math.Min(limit, Frequencies().LastOrDefault(trial => GainAt(model, trial) >= faintest, limit));
        if (frequency > HighestFrequency / 2)
        {
            frequency = model.Corners().DefaultIfEmpty(Math.Tau / PeriodOfAGain).Max();
        }

        return new PlantScale(Math.Tau / frequency, Math.Max(GainAt(model, frequency), GainAt(model, frequency / 4)));
    }

    /// <summary>The slowest period and the largest gain among the paths that have any gain.</summary>
    public static PlantScale Of(IEnumerable<TransferFunction> paths)
    {
        // A weak cross path must not set the pace.
        TransferFunction[] all = [.. paths.Where(path => path.Numerator is not [0])];
        PlantScale[] scales = [.. all.Where(path => PeakGain(path) >= Math.Min(WeakestPeak, all.Max(PeakGain))).Select(Of)];
        return scales.Length == 0 ? new PlantScale(PeriodOfAGain, 1) : new PlantScale(scales.Max(scale => scale.Period), scales.Max(scale => scale.Gain));
    }

    /// <summary>1, or the power of ten that a plant too weak or too strong for a 12-bit sensor must be multiplied by.</summary>
    public static double GainScaleFor(IReadOnlyCollection<TransferFunction> paths)
    {
        double peak = paths.Max(PeakGain);
        double gain = peak < WeakestPeak ? peak : Of(paths).Gain;
        return peak < WeakestPeak || gain > StrongestGain ? Math.Pow(10, -Math.Floor(Math.Log10(gain) + 0.5)) : 1;
    }

    // A high order overflows far above its corners, where its gain is as good as zero.
    private static double GainAt(TransferFunction model, double frequency) =>
        model.At(new Complex(0, frequency)).Magnitude is var gain && double.IsFinite(gain) ? gain : 0;

    private static double PeakGain(TransferFunction model) => Frequencies().Max(frequency => GainAt(model, frequency));

    private static IEnumerable<double> Frequencies()
    {
        for (double frequency = LowestFrequency; frequency < HighestFrequency; frequency *= GridRatio)
        {
            yield return frequency;
        }
    }
}
