using NanoTune.Cli.Analysis;
using NanoTune.Cli.Plants;
using NanoTune.Cli.Simulation;
using NanoTune.Plants;

namespace NanoTune.Cli.Bench;

/// <summary>Plants that no tuner can have been fitted to: random lags and delay, and at times an integrator, a resonance or a zero.</summary>
internal static class RandomPlants
{
    /// <summary>The measurement noise that they are run with, in percent of span (σ).</summary>
    public const double Noise = 0.3;

    /// <summary>Each has an ultimate period from 8 to 60 s, and a gain from 0.15 to 0.6 there.</summary>
    public static IReadOnlyList<BatchPlant> Draw(int count, int seed)
    {
        var random = new SeededRandom(seed);
        return [.. Enumerable.Range(1, count).Select(number => new BatchPlant($"R{seed}-{number}", Scaled(Shape(random), random.LogBetween(8, 60), random.LogBetween(0.15, 0.6))))];
    }

    /// <summary>
    /// A plant at rest with an ultimate period of 3 to 600 scans, or at times a prompt one; with noise of 0.05 to 0.4.
    /// </summary>
    public static PlantSpec OfAnyPace(string name, int seed)
    {
        const double Scan = Batch.Period, FewestScans = 3, MostScans = 600, PromptShare = 0.15;
        var random = new SeededRandom(seed);

        // A prompt process has two short lags and no dead time, so only the scan gives it an ultimate period.
        TransferFunction Prompt() =>
            TransferFunction.FirstOrder(random.LogBetween(0.4, 1.5), Scan * random.LogBetween(0.4, 2))
                .WithLag(Scan * random.LogBetween(0.15, 0.6));
        TransferFunction model = random.Uniform() < PromptShare
            ? Prompt()
            : Scaled(Shape(random), Scan * random.LogBetween(FewestScans, MostScans), random.LogBetween(0.15, 0.6));
        double scans = UltimatePoint.Of(model.Delayed(Scan / 2))!.Period / Scan;
        string Terms(double[] coefficients) => string.Join(' ', coefficients.Select(value => $"{value:g4}"));
        return new PlantSpec(name, () => new LinearPlant(model), random.Between(0.05, 0.4))
        {
            Parameters =
            [
                new("num", Terms(model.Numerator)), new("den", Terms(model.Denominator)), new("delay", $"{model.Delay:g4}"),
                new Assignment("scans", $"{scans:g3}"),
            ],
        };
    }

    private static TransferFunction Shape(SeededRandom random)
    {
        double delay = random.LogBetween(0.02, 5);
        TransferFunction model = random.Uniform() switch
        {
            < 0.15 => TransferFunction.Integrator(1, delay),
            < 0.3 => new TransferFunction([1], [1, 2 * random.Between(0.5, 1), 1], delay),
            _ => TransferFunction.FirstOrder(1, 1, delay),
        };
        int lags = (int)random.Between(0, 4);
        for (int i = 0; i < lags; i++)
        {
            model = model.WithLag(random.LogBetween(0.03, 1));
        }

        // A zero on either side: an inverse response, or a lead.
        return random.Uniform() < 0.25 ? model.Times(new TransferFunction([random.Between(-0.8, 0.3), 1], [random.Between(0.4, 1), 1])) : model;
    }

    private static TransferFunction Scaled(TransferFunction shape, double ultimatePeriod, double magnitude)
    {
        UltimatePoint ultimate = UltimatePoint.Of(shape)!;
        double stretch = ultimatePeriod / ultimate.Period;
        double[] Stretched(double[] coefficients, double gain) => [.. coefficients.Select((value, i) => gain * value * Math.Pow(stretch, coefficients.Length - 1 - i))];

        return new TransferFunction(Stretched(shape.Numerator, magnitude / ultimate.Magnitude), Stretched(shape.Denominator, 1), shape.Delay * stretch);
    }
}
