using NanoTune.Cli.Reports;
using NanoTune.Cli.Shell;
using NanoTune.Cli.Simulation;

namespace NanoTune.Cli.Tune;

/// <summary>Plots of what a virtual rig did.</summary>
internal static class TuneCharts
{
    private const string TimeLabel = "time, s";
    private const string SpanLabel = "% of span";

    /// <summary>Each loop's measurement against its setpoint, and below them the outputs.</summary>
    public static IEnumerable<Chart> Trends(Trace trace)
    {
        var measurements = new Chart("Measurement", TimeLabel, SpanLabel);
        var outputs = new Chart("Output", TimeLabel, "%") { Height = 220 };
        foreach ((int loop, Trace.Signals signals) in trace.Loops.Index())
        {
            measurements.Trend($"loop {loop + 1}", signals.Measurement, trace.Period);
            outputs.Trend($"loop {loop + 1}", signals.Output, trace.Period);
        }

        foreach ((int loop, Trace.Signals signals) in trace.Loops.Index())
        {
            measurements.Guide(loop == 0 ? "setpoint" : "", signals.Setpoint, trace.Period);
        }

        return [measurements, outputs];
    }

    /// <summary>Several controllers' answers to the same step in one loop; nothing if none was tested.</summary>
    public static IEnumerable<Chart> Responses(string title, int loop, IEnumerable<(string Name, StepTest? Test)> candidates)
    {
        (string Name, StepTest Test)[] tests = [.. candidates.Where(entry => entry.Test is not null).Select(entry => (entry.Name, entry.Test!))];
        if (tests.Length == 0)
        {
            yield break;
        }

        // A sluggish controller must not squeeze the others into the picture's edge.
        double[] settled = [.. tests.Select(entry => Math.Min(entry.Test.Metrics.SettlingTime, entry.Test.Trace.Duration))];
        double period = tests[0].Test.Trace.Period;
        int scans = (int)Math.Max(20, Math.Min(1.5 * settled.Max(), 5 * settled.Min()) / period);
        var chart = new Chart($"{title} of {Figures.Format(tests[0].Test.Size, 2)} %", TimeLabel, SpanLabel);
        foreach ((string name, StepTest test) in tests)
        {
            chart.Trend(name, [.. test.Trace.Loops[loop].Measurement.Take(scans)], period);
        }

        double setpoint = tests[0].Test.Trace.Loops[loop].Setpoint[^1];
        yield return chart.Guide("setpoint", [(0, setpoint), (scans * period, setpoint)]);
    }
}
