using NanoTune.Cli.Analysis;
using NanoTune.Cli.Reports;
using NanoTune.Cli.Simulation;
using NanoTune.Control;
using NanoTune.Plants;
using static NanoTune.Cli.Shell.Figures;

namespace NanoTune.Cli.Tune;

/// <summary>The words and tables about a tune, for the terminal and the report alike.</summary>
internal static class TuneText
{
    /// <summary>The figures that score a loop, by name.</summary>
    public static IReadOnlyList<(string Name, Func<LoopScore, string> Cell)> ScoreFigures { get; } =
    [
        ("Stable", score => score.Margins.IsStable ? "yes" : "NO"),
        ("Sensitivity peak Ms", score => IfStable(score, score.Margins.Ms)),
        ("Gain margin", score => Format(score.Margins.GainMargin)),
        ("Phase margin, degrees", score => IfStable(score, score.Margins.PhaseMargin)),
        ("Setpoint step: overshoot, %", score => score.Setpoint?.Metrics.Overshoot.ToString("0.0", null) ?? "-"),
        ("Setpoint step: settling time, s", score => Settling(score.Setpoint)),
        ("Setpoint step: IAE, s", score => Iae(score.Setpoint)),
        ("Load step: settling time, s", score => Settling(score.Load)),
        ("Load step: IAE, s", score => Iae(score.Load)),
    ];

    /// <summary>What a reader must know about how the rig was set up.</summary>
    public static IEnumerable<string> Conditions(TuneRun run)
    {
        RigSetup setup = run.Setup;
        yield return $"Plant {setup.Plant.Name}, scanned every {Format(run.Trace.Period)} s, with noise of {Format(setup.Plant.Noise)} % (seed {setup.Seed}).";
        if (setup.Plant.Parameters.Count > 0)
        {
            yield return $"It has {string.Join(", ", setup.Plant.Parameters)}.";
        }

        if (setup.Plant.GainScale != 1)
        {
            yield return $"Its gain is beyond a 12-bit sensor, so it runs multiplied by {setup.Plant.GainScale:g3}. kp is given for the plant as typed.";
        }

        if (setup.Fitted() is { Count: > 0 } fitted)
        {
            yield return $"Set to suit the plant: {string.Join(", ", fitted)}.";
        }

        if (run.StartsInAuto)
        {
            yield return "The tune starts in auto, with the gains given.";
        }
        else if (LoopAnalysis.Linearize(run.Rig.Plant).Cast<TransferFunction>().Any(path => path.UnstablePoles() > 0))
        {
            yield return "The plant is unstable, and no gains that hold it were given, so the tune starts in manual. Give them with --set kp=... --set ti=...";
        }
    }

    /// <summary>What the firmware warns of in a result, if anything.</summary>
    public static string? Warning(TuneRun run) => (string?)run.Results[0]["details"]?["warning"];

    /// <summary>How the tune ended, in a sentence or two.</summary>
    public static string Verdict(TuneRun run) => run.IsApplied
        ? $"Applied: {run.Method} tuned the {Subject(run)} in {Format(run.Duration)} s.{PredictorNote(run)}"
        : $"{char.ToUpperInvariant(run.Status[0])}{run.Status[1..]} after {Format(run.Duration)} s ({run.Reason}). {run.Advice}";

    /// <summary>What a pair's tune found; then, if it computed gains, those and the scores, before and after.</summary>
    public static IEnumerable<TextTable> Tables(TuneOutcome outcome)
    {
        foreach (TextTable table in PairText.Tables(outcome.Run))
        {
            yield return table;
        }

        string after = outcome.Run.IsApplied ? "after" : outcome.Run.Status;
        for (int loop = 0; loop < outcome.After.Count; loop++)
        {
            yield return new TextTable(outcome.Title("Gains", loop), "", "kp", "ti", "td", "tf", "ty", "b", "c")
                .Add(GainsRow("before", outcome.EarlierGains[loop]))
                .Add(GainsRow(after, outcome.NewGains[loop]));

            string others = outcome.LoopCount == 1 ? "" : $", with the other loop {(outcome.IsCascade && loop == 1 ? "open" : "closed")}";
            var scores = new TextTable(outcome.Title("On the true plant" + others, loop), "", "before", after);
            foreach ((string name, Func<LoopScore, string> cell) in ScoreFigures)
            {
                scores.Add(name, cell(outcome.Before[loop]), cell(outcome.After[loop]));
            }

            yield return scores;
        }

        foreach (TextTable table in StagedText.Tables(outcome))
        {
            yield return table;
        }
    }

    private static string Subject(TuneRun run) => run.Results.Count == 1 ? "loop" : run.Rig.IsCascade() ? "cascade" : "pair";

    private static string PredictorNote(TuneRun run) => PredictorDesign.Of(run.Results[0]) is { } design
        ? $" It runs the predictor, with To {Format(design.To)} s. The scores are the predictor's, and the gains those of the nearest PID."
        : "";

    private static string[] GainsRow(string name, PidGains gains) =>
        [name, .. new[] { gains.Kp, gains.Ti, gains.Td, gains.Tf, gains.Ty, gains.B, gains.C }.Select(value => Format(value, 4))];

    private static string IfStable(LoopScore score, double value) => score.Margins.IsStable ? Format(value) : "-";

    private static string Settling(StepTest? test) => test is null ? "-" : Unsettled(test) + Format(Math.Min(test.Metrics.SettlingTime, test.Trace.Duration));

    private static string Iae(StepTest? test) => test is null ? "-" : Unsettled(test) + Format(test.Metrics.Iae);

    private static string Unsettled(StepTest test) => double.IsFinite(test.Metrics.SettlingTime) ? "" : "> ";
}
