using MathNet.Numerics.Statistics;

namespace NanoTune.Cli.Fit.Models;

/// <summary>A process's input, held between its changes, and samples of its output. Times are in seconds, and never fall.</summary>
internal sealed class Recording
{
    // The log's own period, if only some of its samples were kept.
    private readonly double? _loggedPeriod;

    public Recording(
        double firstInput, (double Time, double Value)[] changes, (double Time, double Value)[] samples, double? loggedPeriod = null)
    {
        FirstInput = firstInput;
        Changes = changes;
        Samples = samples;
        _loggedPeriod = loggedPeriod;
        Period = loggedPeriod
            ?? samples.Zip(samples.Skip(1), (earlier, later) => later.Time - earlier.Time).Where(step => step > 0).Median();
        Spread = samples.Select(sample => sample.Value).StandardDeviation();
    }

    /// <summary>The input until its first change.</summary>
    public double FirstInput { get; }

    public (double Time, double Value)[] Changes { get; }

    public (double Time, double Value)[] Samples { get; }

    /// <summary>Curves with a value for each sample, of which the output may contain any mixture. See <see cref="Models.CrossEffects"/>.</summary>
    public double[][] CrossEffects { get; init; } = [];

    /// <summary>The usual time between samples.</summary>
    public double Period { get; }

    /// <summary>The output's standard deviation.</summary>
    public double Spread { get; }

    public double Start => Samples[0].Time;

    public double End => Samples[^1].Time;

    /// <summary>Whether the input steps within the first few samples, or before them, and hardly moves afterwards.</summary>
    public bool OpensWithStep => Changes is [var (time, level), ..] && SamplesUntil(time) < 4
        && Array.TrueForAll(Changes, change => Math.Abs(change.Value - level) < 0.2 * Math.Abs(level - FirstInput));

    /// <summary>The same without the samples before a time. The input's history stays.</summary>
    public Recording From(double time)
    {
        int first = Samples.Count(sample => sample.Time < time);
        double[][] curves = Array.ConvertAll(CrossEffects, curve => curve[first..]);
        return new(FirstInput, Changes, Samples[first..], _loggedPeriod) { CrossEffects = curves };
    }

    /// <summary>What a logger that took only these samples would have seen.</summary>
    public Recording Part(Range samples)
    {
        (double Time, double Value)[] part = Samples[samples];
        int missed = part[0].Time == Start ? 0 : ChangesUntil(part[0].Time);
        double before = missed == 0 ? FirstInput : Changes[missed - 1].Value;
        return new(before, Changes[missed..ChangesUntil(part[^1].Time)], part, _loggedPeriod);
    }

    /// <summary>How many changes have come by a time.</summary>
    public int ChangesUntil(double time) => CountUntil(Changes, time);

    /// <summary>How many samples have come by a time.</summary>
    public int SamplesUntil(double time) => CountUntil(Samples, time);

    public double InputAt(double time) => ChangesUntil(time) is > 0 and var count ? Changes[count - 1].Value : FirstInput;

    /// <summary>
    /// Short recordings to search for models in: the whole averaged down to <paramref name="length"/> samples, and then ever shorter
    /// stretches around the output's largest move, in which faster dynamics show.
    /// </summary>
    public IEnumerable<Recording> Sketches(int length)
    {
        const int Zoom = 8;
        yield return Samples.Length <= length ? this : Averaged(0, Samples.Length, length);
        for (int count = Samples.Length / Zoom; count >= length / 2; count /= Zoom)
        {
            int stride = count / 4;
            int liveliest = Enumerable.Range(0, Samples.Length / stride).MaxBy(part => Samples[(part * stride)..((part + 1) * stride)].Select(sample => sample.Value).Variance());
            yield return Averaged(Math.Clamp((liveliest - 1) * stride, 0, Samples.Length - count), count, length);
        }
    }

    /// <summary><paramref name="count"/> samples from <paramref name="first"/> on, and their input, averaged down to at most <paramref name="length"/>.</summary>
    public Recording Averaged(int first, int count, int length)
    {
        int size = 1 + ((count - 1) / length);
        IEnumerable<ArraySegment<T>> Binned<T>(T[] values) =>
            Enumerable.Range(0, 1 + ((count - 1) / size))
                .Select(bin => new ArraySegment<T>(values, first + (bin * size), Math.Min(size, count - (bin * size))));
        ArraySegment<(double Time, double Value)>[] bins = [.. Binned(Samples)];
        int next = first == 0 ? 0 : Changes.Count(change => change.Time < bins[0][0].Time);
        double before = next == 0 ? FirstInput : Changes[next - 1].Value;
        double held = before;
        var changes = new (double Time, double Value)[bins.Length];
        for (int bin = 0; bin < bins.Length; bin++)
        {
            double start = bins[bin][0].Time, end = bin + 1 < bins.Length ? bins[bin + 1][0].Time : bins[bin][^1].Time, mean = held;
            for (; next < Changes.Length && Changes[next].Time < end; next++)
            {
                mean += (Changes[next].Value - held) * Math.Min(1, (end - Changes[next].Time) / (end - start));
                held = Changes[next].Value;
            }

            changes[bin] = (start, mean);
        }

        return new Recording(before, changes, [.. bins.Select(bin => (bin.Average(sample => sample.Time), bin.Average(sample => sample.Value)))])
        {
            CrossEffects = Array.ConvertAll(CrossEffects, curve => Binned(curve).Select(bin => bin.Average()).ToArray()),
        };
    }

    private static int CountUntil((double Time, double Value)[] points, double time) =>
        ~Array.BinarySearch(points, (time, double.PositiveInfinity));
}
