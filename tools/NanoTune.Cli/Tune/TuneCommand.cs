using System.CommandLine;
using NanoTune.Cli.Reports;
using NanoTune.Cli.Shell;
using NanoTune.Cli.Simulation;

namespace NanoTune.Cli.Tune;

/// <summary><c>nanotune tune</c>.</summary>
internal sealed class TuneCommand : ICliCommand
{
    public Command Create(Terminal terminal)
    {
        var command = new Command("tune", "Run the firmware's tune on a software plant, and score the gains on the true plant.");
        var rig = new RigOptions(command);
        Option<string> method = Options.Choice("--method", "The tuning method.", Methods.All, Methods.All[0]);
        Option<string?> tracePath = TraceFile.Option();
        command.Add(method);
        command.Add(tracePath);
        var output = new OutputOptions(command, terminal);
        command.SetAction(parsed =>
        {
            RigSetup setup = rig.Read(parsed);
            var printer = new TunePrinter(output.Console(parsed));
            var run = new TuneRun(parsed.GetResult(method) is { Implicit: false } ? setup.WithMethod(parsed.GetRequiredValue(method)) : setup, printer.Event);
            using TraceFile? trace = run.Trace.File = TraceFile.Open(parsed.GetValue(tracePath));
            printer.Conditions(run);
            var outcome = new TuneOutcome(run.ByCommand());
            printer.Outcome(outcome);
            output.Finish(parsed, () => TuneReport.Of(outcome), () => TuneJson.Of(outcome));
            return run.IsApplied ? ExitCode.Done : ExitCode.Failed;
        });
        return command;
    }
}
