using System.CommandLine;
using System.Text.Json.Nodes;
using NanoTune.Cli.Plants;
using NanoTune.Cli.Reports;
using NanoTune.Cli.Shell;
using NanoTune.Cli.Simulation;
using NanoTune.Firmware;
using NanoTune.Plants;

namespace NanoTune.Cli.Tune;

/// <summary><c>nanotune demo</c>: from an empty tank and one press of the button to a loop that holds its level through a leak.</summary>
internal sealed class DemoCommand : ICliCommand
{
    private const double LeakShare = 0.15;
    private const double SecondsBeforeLeak = 30;
    private const double SecondsOfLeak = 90;
    private const double HeldWithinPercent = 0.5;

    public Command Create(Terminal terminal)
    {
        var command = new Command("demo", "Press the button on an empty virtual tank, and watch the tuned loop hold its level through a leak.");
        var output = new OutputOptions(command, terminal);
        command.SetAction(parsed =>
        {
            var printer = new TunePrinter(output.Console(parsed));
            var run = new TuneRun(new RigSetup(PlantCatalog.Find("level")), printer.Event);
            printer.Conditions(run);
            printer.Event(0, "the tank is empty and the pump is stopped; the button is pressed");
            run.ByButton();
            printer.Event(run.Trace.Duration, run.Status);
            Leak leak = OpenLeak(run, printer);
            var outcome = new TuneOutcome(run);
            printer.Outcome(outcome);
            printer.Verdict(leak.IsHeld, leak.Verdict);
            output.Finish(parsed, () => TuneReport.Of(outcome).Heading("The leak").Paragraph(leak.Verdict).Add(TuneCharts.Trends(leak.Trace)), () => Json(outcome, leak));
            return leak.IsHeld ? ExitCode.Done : ExitCode.Failed;
        });
        return command;
    }

    private static Leak OpenLeak(TuneRun run, TunePrinter printer)
    {
        Vessel tank = ((LevelTank)run.Rig.Plant).Tank;
        var trace = new Trace(run.Rig);
        trace.Run(SecondsBeforeLeak);
        printer.Event(run.Rig.Time, $"a leak opens, {100 * LeakShare} % as large as the outlet");
        int opened = trace.Loops[0].Measurement.Count;
        tank.Leak = LeakShare;
        trace.Run(SecondsOfLeak);
        tank.Leak = 0;

        double setpoint = trace.Loops[0].Setpoint[^1];
        bool isHeld = run.Rig.Device.GetLoop(1).State == LoopState.Auto && Math.Abs(tank.Percent - setpoint) < HeldWithinPercent;
        return new Leak(trace, setpoint, trace.Loops[0].Measurement.Skip(opened).Min(), tank.Percent, isHeld);
    }

    private static JsonObject Json(TuneOutcome outcome, Leak leak)
    {
        JsonObject json = TuneJson.Of(outcome);
        json["leak"] = new JsonObject { ["held"] = leak.IsHeld, ["lowest"] = Terminal.JsonNumber(leak.Lowest), ["final"] = Terminal.JsonNumber(leak.Final) };
        return json;
    }

    private sealed record Leak(Trace Trace, double Setpoint, double Lowest, double Final, bool IsHeld)
    {
        public string Verdict =>
            $"The loop {(IsHeld ? "holds" : "does not hold")} its level through the leak: it dipped to {Lowest:0.0} % and is at {Final:0.0} %, for a setpoint of {Setpoint:0.#} %.";
    }
}
