using MathNet.Numerics.Statistics;

namespace NanoTune.Cli.Serve.Guide;

/// <summary>A straight line through some seconds of a measurement, in percent of span. Medians keep false echoes out of it.</summary>
/// <param name="Noise">The standard deviation about the line.</param>
internal sealed record Stretch(double Middle, double Level, double Slope, double Noise, double Seconds)
{
    private const int FewestScans = 4;
    private const double DeviationsInMedian = 1.48;

    // The least change over a stretch that counts as one, however quiet the sensor.
    private const double LeastChange = 0.1;

    /// <summary>Null if there are too few scans.</summary>
    public static Stretch? Of((double Time, double Level)[] scans)
    {
        if (scans.Length < FewestScans)
        {
            return null;
        }

        int half = scans.Length / 2;
        double slope = scans.Zip(scans.Skip(half), (early, late) => (late.Level - early.Level) / (late.Time - early.Time)).Median();
        double middle = scans[half].Time;
        double[] levels = [.. scans.Select(scan => scan.Level - (slope * (scan.Time - middle)))];
        double level = levels.Median();
        double noise = DeviationsInMedian * levels.Select(value => Math.Abs(value - level)).Median();
        return new Stretch(middle, level, slope, noise, scans[^1].Time - scans[0].Time);
    }

    public double At(double time) => Level + (Slope * (time - Middle));

    /// <summary>Whether the noise hides the difference between its slope and another.</summary>
    public bool Matches(double slope) => Math.Abs(Slope - slope) * Seconds < Math.Max(LeastChange, Noise);

    /// <summary>The same, with the surer slope from an earlier stretch to this one.</summary>
    public Stretch Joined(Stretch earlier) => this with { Slope = (Level - earlier.Level) / (Middle - earlier.Middle) };
}
