using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using MathNet.Numerics.Statistics;
using NanoTune.Cli.Shell;
using static NanoTune.Cli.Shell.Figures;

namespace NanoTune.Cli.Fit.Logs;

/// <summary>Puts a log's signals in the order of time, from 0. The first two are the ones to be fitted. It changes the arrays.</summary>
/// <param name="unit">For messages.</param>
/// <param name="warnings">Where to say what was assumed.</param>
internal sealed class TimeOrder(TimeUnit unit, List<Warning> warnings)
{
    private const int MostStepsJudged = 100_000;

    /// <summary>For signals that share their times.</summary>
    /// <exception cref="CommandException">Time goes back.</exception>
    public Series[] Together(double[] times, double[][] signals, List<int> lines)
    {
        Order(times, signals, lines, mayJump: false);
        return Finish([.. signals.Select(values => new Series(times, values, lines))]);
    }

    /// <summary>For signals with times of their own, which <paramref name="owners"/> deals out.</summary>
    public Series[] Apart(double[] times, double[][] signals, List<int> lines, List<byte> owners)
    {
        Series[] series = [.. signals.Select(values => new Series(new double[values.Length], values, new List<int>(values.Length)))];
        for (int i = 0; i < times.Length; i++)
        {
            Series owner = series[owners[i]];
            owner.Times[owner.Lines.Count] = times[i];
            owner.Lines.Add(lines[i]);
        }

        Array.ForEach(series, own => Order(own.Times, [own.Values], own.Lines, mayJump: true));
        return Finish(series);
    }

    private static IEnumerable<double> Steps(double[] times) => times.Zip(times.Skip(1), (earlier, later) => later - earlier);

    // A clock that ticks more slowly than the logger gives the same stamp to several readings. Rows that were merely written twice are not
    // that.
    private static bool IsCoarse(Series series)
    {
        (int moves, int movesWithin) = (0, 0);
        for (int i = 1; i < series.Times.Length; i++)
        {
            bool hasMoved = Math.Abs(series.Values[i] - series.Values[i - 1]) > 0;
            moves += hasMoved ? 1 : 0;
            movesWithin += hasMoved && series.Times[i] == series.Times[i - 1] ? 1 : 0;
        }

        return movesWithin > moves / 5 && moves >= Log.FewestSamples / 2 && Steps(series.Times).Count(step => step > 0) >= 2;
    }

    private static void Spread(double[] times, double tick)
    {
        int[] starts = [.. Enumerable.Range(0, times.Length + 1).Where(i => i == 0 || i == times.Length || times[i] != times[i - 1])];
        int stamps = starts.Length - 1;

        // The first and the last tick are seen only in part.
        double usualCount = stamps < 3 ? 1 : (double)(starts[^2] - starts[1]) / (stamps - 2);
        for (int stamp = 0; stamp < stamps; stamp++)
        {
            int count = starts[stamp + 1] - starts[stamp];
            double room = stamp + 1 < stamps ? Math.Min(tick, times[starts[stamp + 1]] - times[starts[stamp]]) : tick;
            double slots = stamp == 0 || stamp == stamps - 1 ? Math.Max(count, usualCount) : count;
            for (int i = 0; i < count; i++)
            {
                times[starts[stamp] + i] += room * (i + (stamp == 0 ? slots - count : 0)) / slots;
            }
        }
    }

    private Series[] Finish(Series[] series)
    {
        double[][] clocks = [.. series.Select(own => own.Times).Distinct()];
        if (series.Take(2).LastOrDefault(IsCoarse) is { } coarse)
        {
            double tick = Steps(coarse.Times).Where(step => step > 0).Take(MostStepsJudged).Median();
            Array.ForEach(clocks, times => Spread(times, tick));
            warnings.Add(new Warning("coarse-clock", "Several readings share each time stamp, so they were spread evenly over it."));
        }

        double origin = series.Take(2).SelectMany(own => own.Times.Take(1)).DefaultIfEmpty().Min();
        foreach (double[] times in clocks)
        {
            TensorPrimitives.Subtract(times, origin, times);
        }

        return series;
    }

    private void Order(double[] times, double[][] signals, List<int> lines, bool mayJump)
    {
        double[][] columns = [times, .. signals];
        if (Steps(times).Sum(Math.Sign) < 0)
        {
            Array.ForEach(columns, Array.Reverse);
            lines.Reverse();
        }

        // An archive may give its rows in any order. Their dates keep two runs apart.
        if (mayJump && Steps(times).Any(step => step < 0))
        {
            Array.ForEach(signals, values => Array.Sort([.. times], values));
            times.AsSpan().Sort(CollectionsMarshal.AsSpan(lines));
        }

        for (int i = 1; i < times.Length; i++)
        {
            // Neighbours that changed places are put back; more than that is a restart, or a clock that was set.
            for (int j = i; j > 0 && times[j] < times[j - 1]; j--)
            {
                if (i - j >= 2)
                {
                    throw CommandException.Failed(
                        $"Line {lines[j]}: the time goes back by {Format((times[i] - times[j]) / unit.Seconds)} {unit.Name}. "
                            + "Sort the rows, split a file that holds two runs, or name the time's column with --time.");
                }

                lines.Reverse(j - 1, 2);
                foreach (double[] column in columns)
                {
                    Array.Reverse(column, j - 1, 2);
                }
            }
        }
    }
}
