using System.CommandLine;
using System.Text.Json.Nodes;
using NanoTune.Cli.Reports;
using NanoTune.Cli.Shell;
using NanoTune.Plants;
using Spectre.Console;

namespace NanoTune.Cli.Valve;

/// <summary><c>nanotune valve</c>: an MRFT rule for the user's own pneumatic valve.</summary>
internal sealed class ValveCommand : ICliCommand
{
    private const double UsualMargin = 3;
    private const double LeastShareOfMargin = 0.8;

    public Command Create(Terminal terminal)
    {
        Option<double> tube = Within("--tube", "The air line's area, as a multiple of that of a 5 mm bore.", 0.05, 100, 1);
        Option<double> volume = Within("--volume", "The actuator's chamber with the valve shut, in m³.", 1e-6, 0.1, FlowValve.AssumedChamberVolume);
        Option<double> deadTime = Within("--dead-time", "The loop's dead time, in seconds, without the scan's.", 0.05, 10, FlowValve.PapersDeadTime);
        Option<double> friction = Within("--friction", "The stem's friction, as a multiple of one that gives it a lag of 0.47 s.", 0.05, 20, 1);
        Option<double> period = Within("--period", "The device's scan period, in seconds.", 0.01, 1, 0.1);
        Option<double?> margin = Options.OptionalNumber("--gain-margin", "The gain margin. Without it, 2, 3, 4 and 5.", "a number from 1.5 to 10", value => value is >= 1.5 and <= 10);
        var command = new Command("valve", "Derive an mrft rule for your own valve: the C2 of least squared error, as in Sayedain and Boiko's Table II.") { tube, volume, deadTime, friction, period, margin };
        var output = new OutputOptions(command, terminal);
        command.SetAction(parsed =>
        {
            var valve = new ValveLoop(parsed.GetValue(period), parsed.GetValue(tube), parsed.GetValue(volume), parsed.GetValue(deadTime), parsed.GetValue(friction));
            double[] margins = parsed.GetValue(margin) is { } one ? [one] : [2, UsualMargin, 4, 5];
            Column[] columns = [.. margins.Select(wanted => Measure(valve, ValveRule.Derive(valve, wanted)))];
            Column shown = columns.MinBy(column => Math.Abs(column.Derived.Rule.GainMargin - UsualMargin))!;

            IAnsiConsole console = output.Console(parsed);
            console.WriteLine(Conditions(valve));
            Table(columns).WriteTo(console);
            console.MarkupLineInterpolated($"\n[bold]Console lines for gain margin {shown.Derived.Rule.GainMargin}[/]");
            Array.ForEach(Lines(shown.Derived), console.WriteLine);
            columns.SelectMany(column => column.Warnings).ToList().ForEach(warning => terminal.Error.WriteLine($"nanotune: warning: {warning}"));
            output.Finish(parsed, () => Report(valve, columns), () => new JsonObject { ["rules"] = new JsonArray([.. columns.Select(Json)]) });
            return ExitCode.Done;
        });
        return command;
    }

    private static Option<double> Within(string name, string description, double least, double most, double usual) =>
        Options.Number(name, description, $"a number from {least} to {most}", value => value >= least && value <= most, usual);

    private static Column Measure(ValveLoop valve, ValveRule derived)
    {
        (double afterStep, double smallSignal) = (valve.StepGainMargin(derived.Tune), valve.SmallSignalMargins(derived.Tune).GainMargin);
        (string, string, double)[] figures =
        [
            ("c2", "C2", derived.Rule.C2),
            ("c1", "C1", derived.Rule.C1),
            ("beta", "beta", derived.Rule.Beta),
            ("kp", "kp", derived.Tune.Gains.Kp),
            ("ti", "ti, s", derived.Tune.Gains.Ti),
            ("ise", "ISE, s", derived.Tune.Metrics.Ise),
            ("overshoot", "overshoot, %", Math.Round(derived.Tune.Metrics.Overshoot, 1)),
            ("settling_time", "settling time, s", derived.Tune.Metrics.SettlingTime),
            ("step_gain_margin", "gain margin after the step", afterStep),
            ("small_signal_gain_margin", "gain margin for small signals", smallSignal),
        ];
        return new Column(derived, figures, [.. Warnings(derived, Math.Min(afterStep, smallSignal))]);
    }

    private static string Conditions(ValveLoop valve) =>
        $"Tube {valve.Tube}, chamber {valve.Volume} m³, dead time {valve.DeadTime} s, friction {valve.Friction}, scan {valve.Period} s. The step is {ValveLoop.Step} % from half flow.";

    private static string[] Lines(ValveRule derived) => ["set 1.tune.method mrft", $"set 1.tune.gain-margin {derived.Rule.GainMargin}", $"set 1.tune.c2 {derived.Rule.C2}"];

    private static IEnumerable<string> Warnings(ValveRule derived, double leastMargin)
    {
        if (leastMargin < LeastShareOfMargin * derived.Rule.GainMargin)
        {
            yield return $"At gain margin {derived.Rule.GainMargin}, this valve gets only {Figures.Format(leastMargin)}{(leastMargin <= 1 ? ", and is unstable" : "")}. Ask for a larger margin, or use a wider air line or a faster scan.";
        }

        if (derived.IsAtEdge)
        {
            yield return $"At gain margin {derived.Rule.GainMargin}, C2 is at the end of the range searched, {ValveRule.LeastC2} to {ValveRule.MostC2}.";
        }

        if (!derived.Tune.IsApplied)
        {
            yield return $"At gain margin {derived.Rule.GainMargin}, the firmware would not keep these gains. Ask for a larger margin.";
        }
    }

    private static TextTable Table(Column[] columns)
    {
        var table = new TextTable("The rule of least ISE, and what it gives on this valve", ["gain margin", .. columns.Select(column => $"{column.Derived.Rule.GainMargin}")]);
        foreach ((int row, (_, string label, _)) in columns[0].Figures.Index())
        {
            table.Add([label, .. columns.Select(column => Figures.Format(column.Figures[row].Value))]);
        }

        return table;
    }

    private static HtmlReport Report(ValveLoop valve, Column[] columns)
    {
        var costs = new Chart("The squared error against C2", "C2", "ISE, s");
        var steps = new Chart("The setpoint step under each rule", "time, s", "change of flow, %");
        HtmlReport report = new HtmlReport("NanoTune: a rule for your valve").Paragraph(Conditions(valve)).Add(Table(columns));
        foreach ((ValveRule derived, _, List<string> warnings) in columns)
        {
            string name = $"gain margin {derived.Rule.GainMargin}";
            costs.Line(name, derived.Curve);
            steps.Trend(name, derived.Tune.Response[..Math.Min(derived.Tune.Response.Length, (int)(5 * columns[0].Derived.Tune.Cycle / valve.Period))], valve.Period);
            warnings.ForEach(warning => report.Paragraph($"Warning: {warning}"));
        }

        return columns.Aggregate(report.Add(costs).Add(steps).Heading("Console lines"), (page, column) => page.Code(string.Join('\n', Lines(column.Derived))));
    }

    private static JsonObject Json(Column column) => new(column.Figures.Select(figure => KeyValuePair.Create(figure.Key, Terminal.JsonNumber(figure.Value))))
    {
        ["gain_margin"] = column.Derived.Rule.GainMargin,
        ["applied"] = column.Derived.Tune.IsApplied,
        ["warnings"] = new JsonArray([.. column.Warnings.Select(warning => JsonValue.Create(warning))]),
        ["console"] = new JsonArray([.. Lines(column.Derived).Select(line => JsonValue.Create(line))]),
    };

    private sealed record Column(ValveRule Derived, (string Key, string Label, double Value)[] Figures, List<string> Warnings);
}
