using System.Text.Json.Nodes;
using NanoTune.Cli.Analysis;
using NanoTune.Cli.Reports;
using NanoTune.Cli.Simulation;
using NanoTune.Plants;
using static NanoTune.Cli.Shell.Figures;

namespace NanoTune.Cli.Tune;

/// <summary>The tables that only a tune of two loops has.</summary>
internal static class PairText
{
    /// <summary>What the tune learned of the interaction, also if it then failed, and what its method adds. Nothing for one loop.</summary>
    public static IEnumerable<TextTable> Tables(TuneRun run)
    {
        if (run.Results[0]["details"] is not JsonObject details || details["paths"] is not JsonArray paths)
        {
            yield break;
        }

        yield return Interaction(run, details, paths);
        if (details["converged"] is { } converged)
        {
            yield return new TextTable("The relay rounds", "", "relay-delay")
                .Add("Rounds", $"{details["round"]}")
                .Add("Last change, %", Format(100 * (double)details["change"]!))
                .Add("Converged", (bool)converged ? "yes" : "no");
        }

        if (details["cross"] is JsonArray cross)
        {
            string[] terms = ["kp", "ki", "kd"];
            yield return cross.Index().Aggregate(
                new TextTable("Cross terms", ["", .. terms]),
                (table, row) => table.Add([$"loop {2 - row.Index}'s error to loop {row.Index + 1}'s output", .. terms.Select(term => Format((double)row.Item![term]! * run.Setup.Plant.GainScale, 4))]));
        }
    }

    private static TextTable Interaction(TuneRun run, JsonObject details, JsonArray paths)
    {
        TransferFunction[,] plant = LoopAnalysis.Linearize(run.Setup.Plant.Create().AtSetpointsOf(run.Rig));
        bool isCrossed = run.Rig.IsCrossed;
        int Output(int path) => isCrossed ? 1 - (path % 2) : path % 2;
        double[] gains = [.. Enumerable.Range(0, 4).Select(path => plant[path / 2, Output(path)].At(0).Real)];
        var table = new TextTable("The interaction", "", "identified", "true plant");
        foreach ((int path, JsonNode? found) in paths.Index())
        {
            table.Add($"Gain, output {Output(path) + 1} to input {(path / 2) + 1}", Format((double)found!["gain"]!), Format(gains[path]));
        }

        double interaction = gains[1] * gains[2] / (gains[0] * gains[3]);
        return table.Add($"Relative gain, paired {(isCrossed ? "crossed" : "straight")}", Format((double)details["relative_gain"]!), Format(1 / (1 - interaction)));
    }
}
