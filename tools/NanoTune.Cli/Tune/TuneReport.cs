using NanoTune.Cli.Analysis;
using NanoTune.Cli.Reports;
using NanoTune.Cli.Simulation;

namespace NanoTune.Cli.Tune;

/// <summary>The HTML report of a tune.</summary>
internal static class TuneReport
{
    public static string Method =>
        "Margins are those of the true plant, linearised at the setpoint, with half a scan of added dead time. Steps run through the firmware, from rest "
        + $"and without noise. IAE is per unit of step. Settling is to within {100 * StepMetrics.Band} % of a setpoint step, or of a load's largest error.";

    public static HtmlReport Of(TuneOutcome outcome)
    {
        TuneRun run = outcome.Run;
        HtmlReport report = new HtmlReport($"NanoTune: {run.Method} on {run.Setup.Plant.Name}")
            .Paragraph(TuneText.Verdict(run));
        if (TuneText.Warning(run) is { } warning)
        {
            report.Warning(warning);
        }

        report.Paragraph(string.Join(' ', TuneText.Conditions(run)))
            .Add(TuneText.Tables(outcome))
            .Add(StagedText.Charts(outcome))
            .Heading("The experiment")
            .Add(TuneCharts.Trends(run.Trace));
        if (outcome.After.Count == 0)
        {
            return report;
        }

        IEnumerable<int> loops = Enumerable.Range(0, outcome.LoopCount);
        return report
            .Heading("Before and after")
            .Paragraph(Method)
            .Add(loops.SelectMany(loop => Responses(outcome, loop)))
            .Add(loops.Select(loop => Nyquist(outcome, loop)));
    }

    private static IEnumerable<Chart> Responses(TuneOutcome outcome, int loop) =>
        [.. Responses(outcome, loop, "Setpoint step", score => score.Setpoint), .. Responses(outcome, loop, "Load step", score => score.Load)];

    // In a pair, what the step does to the other loop follows.
    private static IEnumerable<Chart> Responses(TuneOutcome outcome, int loop, string step, Func<LoopScore, StepTest?> test)
    {
        (string, StepTest?)[] tests = [("after", test(outcome.After[loop])), ("before", test(outcome.Before[loop]))];
        IEnumerable<Chart> own = TuneCharts.Responses(outcome.Title(step, loop), loop, tests);
        return outcome.LoopCount == 1 ? own : own.Concat(TuneCharts.Responses($"Loop {2 - loop}, during loop {loop + 1}'s {step.ToLowerInvariant()}", 1 - loop, tests));
    }

    private static Chart Nyquist(TuneOutcome outcome, int loop) => NyquistChart.Create(
        outcome.Title("Nyquist curve", loop),
        outcome.After[loop].Margins.Ms,
        (outcome.Run.IsApplied ? "after" : outcome.Run.Status, outcome.After[loop].Nyquist),
        ("before", outcome.Before[loop].Nyquist));
}
