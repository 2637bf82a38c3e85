using NanoTune.Cli.Reports;
using NanoTune.Cli.Simulation;
using static NanoTune.Cli.Shell.Figures;

namespace NanoTune.Cli.Tune;

/// <summary>The tables and plots that only a schedule or a cascade has.</summary>
internal static class StagedText
{
    // The plot leaves out higher peaks, which would flatten the rest.
    private const double HighestPlottedMs = 5;

    public static IEnumerable<TextTable> Tables(TuneOutcome outcome)
    {
        if (outcome.Range.Count > 0)
        {
            string Peak(double ms) => double.IsFinite(ms) ? Format(ms) : "UNSTABLE";
            yield return outcome.Range.Aggregate(
                new TextTable("Across the range", "% of span", "kp", "ti", "td", "true Ms", "with the setpoint's gains alone"),
                (table, at) => table.Add(
                    Format(at.At), Format(at.Gains.Kp, 4), Format(at.Gains.Ti, 4), Format(at.Gains.Td, 4), Peak(at.Ms), Peak(at.FixedMs)));
        }

        if (outcome.SingleLoop is { } single)
        {
            var table = new TextTable("Beside a single loop; the load is at the pump", "", "single loop", "cascade")
                .Add("Tune", $"{single.Run.Status} in {Format(single.Run.Duration)} s", $"applied in {Format(outcome.Run.Duration)} s");
            foreach ((string name, Func<LoopScore, string> cell) in TuneText.ScoreFigures)
            {
                table.Add(name, single.After.Count > 0 ? cell(single.After[0]) : "-", cell(outcome.After[0]));
            }

            yield return table;
        }
    }

    public static IEnumerable<Chart> Charts(TuneOutcome outcome)
    {
        IEnumerable<(double, double)> Line(Func<RangeScore, double> ms) =>
            outcome.Range.Where(at => ms(at) < HighestPlottedMs).Select(at => (at.At, ms(at)));
        return outcome.Range.Count > 0
            ? [new Chart("Robustness across the range", "% of span", "true Ms")
                .Line("schedule", Line(at => at.Ms)).Line("the setpoint's gains alone", Line(at => at.FixedMs))]
            : outcome.SingleLoop is { After: [var single] }
                ? TuneCharts.Responses("Load at the pump", 0, [("cascade", outcome.After[0].Load), ("single loop", single.Load)])
                : [];
    }
}
