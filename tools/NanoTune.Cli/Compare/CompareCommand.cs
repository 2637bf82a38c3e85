using System.CommandLine;
using System.Text.Json.Nodes;
using NanoTune.Cli.Reports;
using NanoTune.Cli.Shell;
using NanoTune.Cli.Simulation;
using NanoTune.Cli.Tune;
using Spectre.Console;

namespace NanoTune.Cli.Compare;

/// <summary><c>nanotune compare</c>: every method on one plant.</summary>
internal sealed class CompareCommand : ICliCommand
{
    public Command Create(Terminal terminal)
    {
        var command = new Command("compare", "Run every tuning method on one plant, and compare their gains and responses.");
        var rig = new RigOptions(command);
        var output = new OutputOptions(command, terminal);
        command.SetAction(parsed =>
        {
            IAnsiConsole console = output.Console(parsed);
            var comparison = new Comparison(rig.Read(parsed));
            console.WriteLine(comparison.Conditions);
            comparison.Tables().ToList().ForEach(table => table.WriteTo(console));
            comparison.Remarks().ToList().ForEach(console.WriteLine);
            comparison.Warnings().ToList().ForEach(console.WriteWarning);
            console.WriteLine();
            console.MarkupLineInterpolated($"[bold]Verdict:[/] {comparison.Verdict.Text}");
            output.Finish(parsed, () => Report(comparison), () => Json(comparison));
            return comparison.Outcomes.Any(outcome => outcome.Run.IsApplied) ? ExitCode.Done : ExitCode.Failed;
        });
        return command;
    }

    private static HtmlReport Report(Comparison comparison)
    {
        HtmlReport report = new HtmlReport($"NanoTune: every method on {comparison.PlantName}").Paragraph(comparison.Conditions).Add(comparison.Tables());
        comparison.Remarks().ToList().ForEach(remark => report.Paragraph(remark));
        comparison.Warnings().ToList().ForEach(warning => report.Warning(warning));
        return report.Add(comparison.Charts()).Paragraph(TuneReport.Method).Heading("Verdict").Paragraph(comparison.Verdict.Text);
    }

    private static JsonObject Json(Comparison comparison) => new()
    {
        ["plant"] = comparison.PlantName,
        ["methods"] = new JsonArray([.. comparison.Outcomes.Select(TuneJson.Of)]),
        ["refused"] = new JsonObject(comparison.Refusals.Select(refusal => KeyValuePair.Create(refusal.Key, (JsonNode?)refusal.Value))),
        ["best"] = comparison.Verdict.Best,
        ["verdict"] = comparison.Verdict.Text,
    };
}
