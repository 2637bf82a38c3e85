using MathNet.Numerics.Statistics;
using NanoTune.Cli.Fit.Models;
using NanoTune.Cli.Shell;
using static NanoTune.Cli.Shell.Figures;

namespace NanoTune.Cli.Fit.Logs;

/// <summary>Turns a log's rows into a <see cref="Recording"/>: in the order of time, and without blanks and spikes. It changes the arrays.</summary>
/// <param name="times">In seconds.</param>
/// <param name="inputs">NaN where the input stays as it was.</param>
/// <param name="outputs">NaN where there is no measurement.</param>
/// <param name="others">Other actuators, like <paramref name="inputs"/>.</param>
/// <param name="lines">Each row's line in the file.</param>
/// <param name="warnings">Where to say what was assumed.</param>
internal sealed class Timeline(double[] times, double[] inputs, double[] outputs, double[][] others, List<int> lines, List<Warning> warnings)
{
    private const double LongGap = 20;

    /// <summary>Also gives the other actuators at each of its samples.</summary>
    /// <exception cref="CommandException">Time goes back, or the part to be fitted holds no test.</exception>
    public (Recording Recording, double[][] Others) ToRecording(LogRequest request, TimeUnit unit)
    {
        CheckCount(outputs.Count(double.IsFinite), "The log");
        double tick = Order(unit);
        SpreadCoarseStamps(tick);
        DropSpikes(outputs, "measurement", rangeShare: 0.25);

        // A controller's kick is real, so an input must be far beyond its range.
        DropSpikes(inputs, "input", rangeShare: 20);

        double from = (request.From ?? 0) * unit.Seconds, to = (request.To ?? double.PositiveInfinity) * unit.Seconds;
        double origin = times[0], held = request.InputBefore ?? inputs.FirstOrDefault(double.IsFinite);
        List<(double Time, double Value)> changes = [];
        List<int> rows = [];
        for (int i = 0; i < times.Length && times[i] - origin <= to; i++)
        {
            if (double.IsFinite(inputs[i]) && inputs[i] != (changes.Count > 0 ? changes[^1].Value : held))
            {
                changes.Add((times[i] - origin, inputs[i]));
            }

            if (times[i] - origin < from)
            {
                held = changes.Count > 0 ? changes[^1].Value : held;
                changes.Clear();
            }
            else if (double.IsFinite(outputs[i]))
            {
                rows.Add(i);
            }
        }

        CheckCount(rows.DistinctBy(row => times[row]).Take(Log.FewestSamples).Count(), request.From is null && request.To is null ? "The log" : "The part between --from and --to");
        var recording = new Recording(held, [.. changes], [.. rows.Select(row => (times[row] - origin, outputs[row]))]);
        WarnOfGap(recording, unit);
        return (recording, Array.ConvertAll(others, other => Held(other, rows)));
    }

    private static double[] Held(double[] input, List<int> rows)
    {
        double held = input.FirstOrDefault(double.IsFinite);
        double[] filled = Array.ConvertAll(input, value => held = double.IsFinite(value) ? value : held);
        return [.. rows.Select(row => filled[row])];
    }

    private static void CheckCount(int samples, string part)
    {
        if (samples < Log.FewestSamples)
        {
            throw CommandException.Failed($"{part} has measurements at {samples} different times, and a fit needs at least {Log.FewestSamples}.");
        }
    }

    private IEnumerable<double> Steps() => times.Zip(times.Skip(1), (earlier, later) => later - earlier);

    // Gives the usual step between two stamps.
    private double Order(TimeUnit unit)
    {
        double[][] columns = [times, inputs, outputs, .. others];
        if (Steps().Sum(Math.Sign) < 0)
        {
            Array.ForEach(columns, Array.Reverse);
            lines.Reverse();
        }

        double tick = Steps().Where(step => step > 0).Median();
        for (int i = 1; i < times.Length; i++)
        {
            // Neighbours that changed places are put back; more than that is a restart, or a clock that was set.
            for (int j = i; j > 0 && times[j] < times[j - 1]; j--)
            {
                if (i - j >= 2)
                {
                    throw CommandException.Failed(
                        $"Line {lines[j]}: the time goes back by {Format((times[i] - times[j]) / unit.Seconds)} {unit.Name}. Sort the rows, split a file that holds two runs, or name the time's column with --time.");
                }

                lines.Reverse(j - 1, 2);
                foreach (double[] column in columns)
                {
                    Array.Reverse(column, j - 1, 2);
                }
            }
        }

        return tick;
    }

    // A clock that ticks more slowly than the logger gives the same stamp to several readings. Rows that were merely written twice stay as they are.
    private void SpreadCoarseStamps(double tick)
    {
        int[] starts = [.. Enumerable.Range(0, times.Length + 1).Where(i => i == 0 || i == times.Length || times[i] != times[i - 1])];
        int stamps = starts.Length - 1;
        int moves = Enumerable.Range(1, times.Length - 1).Count(i => Math.Abs(outputs[i] - outputs[i - 1]) > 0);
        int movesWithin = Enumerable.Range(1, times.Length - 1).Count(i => times[i] == times[i - 1] && Math.Abs(outputs[i] - outputs[i - 1]) > 0);
        if (stamps < 3 || movesWithin <= moves / 5)
        {
            return;
        }

        // The first and the last tick are seen only in part.
        double usualCount = (double)(starts[^2] - starts[1]) / (stamps - 2);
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

        warnings.Add(new Warning("coarse-clock", "Several readings share each time stamp, so they were spread evenly over it."));
    }

    // One reading of -999 would outweigh the whole test. A spike is far from the median of the five readings around it.
    private void DropSpikes(double[] signal, string name, double rangeShare)
    {
        int[] rows = [.. Enumerable.Range(0, signal.Length).Where(i => double.IsFinite(signal[i]))];
        if (rows.Length < Log.FewestSamples)
        {
            return;
        }

        double[] values = [.. rows.Select(i => signal[i])];
        double[] medians = new double[values.Length];
        Span<double> window = stackalloc double[5];
        for (int i = 0; i < values.Length; i++)
        {
            values.AsSpan(Math.Clamp(i - 2, 0, values.Length - window.Length), window.Length).CopyTo(window);
            window.Sort();
            medians[i] = window[2];
        }

        double roughness = values.Zip(values.Skip(1), (earlier, later) => Math.Abs(later - earlier)).Quantile(0.8);
        double limit = Math.Max(6 * roughness, rangeShare * (medians.Max() - medians.Min()));
        bool IsSpike(int i) => Math.Abs(values[i] - medians[i]) > limit * (i < 2 || i >= values.Length - 2 ? 4 : 1);
        int[] spikes = limit > 0 ? [.. Enumerable.Range(0, values.Length).Where(IsSpike).Select(i => rows[i])] : [];
        if (spikes.Length > 0)
        {
            warnings.Add(new Warning("spikes", $"Spikes left out of the {name}: {spikes.Length}, starting with {Format(signal[spikes[0]], 5)} on line {lines[spikes[0]]}."));
            Array.ForEach(spikes, i => signal[i] = double.NaN);
        }
    }

    private void WarnOfGap(Recording recording, TimeUnit unit)
    {
        (double start, double length) = recording.Samples.Zip(recording.Samples.Skip(1), (earlier, later) => (earlier.Time, Length: later.Time - earlier.Time)).MaxBy(gap => gap.Length);
        if (length > LongGap * recording.Period)
        {
            warnings.Add(new Warning(
                "gap", $"Nothing was measured for {Format(length / unit.Seconds)} {unit.Name} after {Format(start / unit.Seconds)} {unit.Name}. If the input moved meanwhile, fit one side with --from or --to."));
        }
    }
}
