using MathNet.Numerics.Statistics;
using NanoTune.Cli.Fit.Models;
using NanoTune.Cli.Shell;
using static NanoTune.Cli.Shell.Figures;

namespace NanoTune.Cli.Fit.Logs;

/// <summary>
/// Turns a log's input and measurement into a <see cref="Models.Recording"/> of the part asked for, without blanks and spikes.
/// </summary>
internal sealed class Timeline
{
    private const double LongGap = 20;

    // Of a longer log, this many samples are kept evenly, and as many again where the measurement moves fastest.
    private const int MostEvenSamples = 50_000;

    private readonly List<Warning> _warnings = [];

    /// <exception cref="CommandException">The part to be fitted holds no test.</exception>
    public Timeline(Series input, Series output, LogRequest request, TimeUnit unit)
    {
        CheckCount(output.Values.Count(double.IsFinite), "The log");
        double from = (request.From ?? 0) * unit.Seconds, to = (request.To ?? double.PositiveInfinity) * unit.Seconds;
        int[] rows = Readings(output, "measurement", rangeShare: 0.25);
        rows = from > 0 || request.To is not null ? Array.FindAll(rows, row => output.Times[row] >= from && output.Times[row] <= to) : rows;
        CheckCount(
            rows.DistinctBy(row => output.Times[row]).Take(Log.FewestSamples).Count(),
            request.From is null && request.To is null ? "The log" : "The part between --from and --to");

        // A controller's kick is real, so an input must be far beyond its range.
        int[] settings = Readings(input, "input", rangeShare: 20);
        double before = request.InputBefore ?? (settings.Length > 0 ? input.Values[settings[0]] : 0);
        double held = settings.TakeWhile(row => input.Times[row] < from).Select(row => input.Values[row]).LastOrDefault(before);
        bool IsChange(int i) => input.Times[settings[i]] >= from && input.Times[settings[i]] <= to
            && input.Values[settings[i]] != (i == 0 ? before : input.Values[settings[i - 1]]);
        var changes = new (double Time, double Value)[Enumerable.Range(0, settings.Length).Count(IsChange)];
        for (int i = 0, next = 0; next < changes.Length; i++)
        {
            if (IsChange(i))
            {
                changes[next++] = (input.Times[settings[i]], input.Values[settings[i]]);
            }
        }

        SampleCount = rows.Length;
        IEnumerable<(double Start, double Length)> gaps =
            rows.Zip(rows.Skip(1), (earlier, later) => (output.Times[earlier], output.Times[later] - output.Times[earlier]));
        double period = gaps.Select(gap => gap.Length).Where(length => length > 0).Take(2 * MostEvenSamples).Median();
        (double, double)[] samples = [.. Thinned(rows, output.Values).Select(row => (output.Times[row], output.Values[row]))];
        Recording = new Recording(held, changes, samples, samples.Length < rows.Length ? period : null);
        if (gaps.MaxBy(gap => gap.Length) is var (start, length) && length > LongGap * period)
        {
            _warnings.Add(new Warning(
                "gap",
                $"Nothing was measured for {Format(length / unit.Seconds)} {unit.Name} after {Format(start / unit.Seconds)} "
                    + $"{unit.Name}. If the input moved meanwhile, fit one side with --from or --to."));
        }
    }

    public Recording Recording { get; }

    /// <summary>How many measurements there are, of which a long recording keeps only some.</summary>
    public int SampleCount { get; }

    public IReadOnlyList<Warning> Warnings => _warnings;

    /// <summary>Another signal's latest value at each of the recording's samples.</summary>
    public double[] AtSamples(Series series)
    {
        (double held, int next) = (series.Values.FirstOrDefault(double.IsFinite), 0);
        return Array.ConvertAll(Recording.Samples, sample =>
        {
            for (; next < series.Times.Length && series.Times[next] <= sample.Time; next++)
            {
                held = double.IsFinite(series.Values[next]) ? series.Values[next] : held;
            }

            return held;
        });
    }

    private static void CheckCount(int samples, string part)
    {
        if (samples < Log.FewestSamples)
        {
            throw CommandException.Failed(
                $"{part} has measurements at {samples} different times, and a fit needs at least {Log.FewestSamples}.");
        }
    }

    // The input keeps every change, so the models stay exact at the samples that are left.
    private static IEnumerable<int> Thinned(int[] rows, double[] values)
    {
        const int Stretch = 500;
        if (rows.Length <= 2 * MostEvenSamples)
        {
            return rows;
        }

        double Liveliness(int stretch) =>
            rows.Skip((stretch * Stretch) - (Stretch / 2)).Take(2 * Stretch).Select(row => values[row]).Variance();
        HashSet<int> lively = [.. Enumerable.Range(0, rows.Length / Stretch).OrderByDescending(Liveliness).Take(MostEvenSamples / Stretch)];
        int stride = 1 + (rows.Length / MostEvenSamples);
        return rows.Where((_, i) => i % stride == 0 || lively.Contains(i / Stretch));
    }

    // The rows that have a value. One reading of -999 would outweigh the whole test: a spike is far from the median of the five around it.
    private int[] Readings(Series series, string name, double rangeShare)
    {
        double[] signal = series.Values;
        int[] rows = new int[signal.Count(double.IsFinite)];
        for (int i = 0, next = 0; next < rows.Length; i++)
        {
            rows[next] = i;
            next += double.IsFinite(signal[i]) ? 1 : 0;
        }

        if (rows.Length < Log.FewestSamples)
        {
            return rows;
        }

        double MedianAt(int i)
        {
            int first = Math.Clamp(i - 2, 0, rows.Length - 5);
            (double a, double b, double c, double d) =
                (signal[rows[first]], signal[rows[first + 1]], signal[rows[first + 2]], signal[rows[first + 3]]);
            (double low, double high) = (Math.Max(Math.Min(a, b), Math.Min(c, d)), Math.Min(Math.Max(a, b), Math.Max(c, d)));
            return Math.Clamp(signal[rows[first + 4]], Math.Min(low, high), Math.Max(low, high));
        }

        IEnumerable<int> places = Enumerable.Range(0, rows.Length);
        int stride = 1 + (rows.Length / (2 * MostEvenSamples));
        double roughness =
            places.Skip(1).Where(i => i % stride == 0).Select(i => Math.Abs(signal[rows[i]] - signal[rows[i - 1]])).Quantile(0.8);
        double limit = Math.Max(6 * roughness, rangeShare * (places.Max(MedianAt) - places.Min(MedianAt)));
        bool IsSpike(int i) => Math.Abs(signal[rows[i]] - MedianAt(i)) > limit * (i < 2 || i >= rows.Length - 2 ? 4 : 1);
        int[] spikes = limit > 0 ? [.. places.Where(IsSpike).Select(i => rows[i])] : [];
        if (spikes.Length == 0)
        {
            return rows;
        }

        _warnings.Add(
            new Warning(
                "spikes",
                $"Spikes left out of the {name}: "
                    + $"{spikes.Length}, starting with {Format(signal[spikes[0]], 5)} on line {series.Lines[spikes[0]]}."));
        return Array.FindAll(rows, row => Array.BinarySearch(spikes, row) < 0);
    }
}
