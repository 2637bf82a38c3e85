using System.CommandLine;
using NanoTune.Cli.Fit.Logs;
using NanoTune.Cli.Reports;
using NanoTune.Cli.Shell;
using NanoTune.Design;
using Spectre.Console;

namespace NanoTune.Cli.Fit;

/// <summary><c>nanotune fit</c>: models and gains from a logged test.</summary>
internal sealed class FitCommand : ICliCommand
{
    public Command Create(Terminal terminal)
    {
        var usual = new DesignGoal();
        var command = new Command("fit", "Fit models to a logged step, relay or closed-loop test, and offer gains.");
        var log = new LogOptions(command);
        Option<string> rule = Options.Choice("--rule", "Whose console lines to print. The report and the JSON have them all.", Designer.Rules, Designer.Rules[0]);
        Option<string> structure = Options.Choice("--structure", "For auto: the controller to design.", ["pi", "pid"], "pi");
        Option<double> ms = Options.Number("--ms", "For auto: the sensitivity peak; lower is calmer.", "a number from 1.1 to 3", value => value is >= 1.1 and <= 3, usual.Ms);
        Option<double> period = Options.Number("--period", "The device's scan period, in seconds.", "a number from 0.001 to 60", value => value is >= 0.001 and <= 60, usual.Period);
        Array.ForEach<Option>([rule, structure, ms, period], command.Add);
        var output = new OutputOptions(command, terminal);
        command.SetAction(parsed =>
        {
            LogRequest request = log.Read(parsed);
            if (parsed.GetValue<string?>("--report") is { } report && File.Exists(request.Path) && Path.GetFullPath(report) == Path.GetFullPath(request.Path))
            {
                throw CommandException.WrongUsage("--report names the log itself, and would overwrite it.");
            }

            var goal = new DesignGoal
            {
                Structure = Enum.Parse<ControllerStructure>(parsed.GetRequiredValue(structure), ignoreCase: true),
                Ms = parsed.GetValue(ms),
                Period = parsed.GetValue(period),
            };
            try
            {
                var result = new FitResult(request, goal);
                Offer? chosen = result.Offers.FirstOrDefault(offer => offer.Rule == parsed.GetValue(rule) && offer.Objection is null);
                Print(result, chosen, output.Console(parsed), terminal.Error);
                output.Finish(parsed, () => FitReport.Of(result), () => FitJson.Of(result));
                return result.Offers.Count > 0 ? ExitCode.Done : ExitCode.Failed;
            }
            catch (Exception failure) when (failure.GetBaseException() is OutOfMemoryException)
            {
                throw CommandException.Failed("There is not enough memory for this log. Cut it down to the test, or close other programs.");
            }
        });
        return command;
    }

    private static void Print(FitResult result, Offer? chosen, IAnsiConsole console, TextWriter error)
    {
        FitText.Source(result).ToList().ForEach(console.WriteLine);
        FitText.Tables(result).ToList().ForEach(table => table.WriteTo(console));
        if (chosen is not null)
        {
            console.MarkupLineInterpolated($"\n[bold]Console lines for {chosen.Rule}[/]");
            Array.ForEach([.. result.Lines(chosen), "", FitText.AsOneLine], console.WriteLine);

            // Unwrapped, so that it pastes as one line.
            console.Profile.Out.Writer.WriteLine(result.Import(chosen));
            console.WriteLine();
        }

        result.Warnings.ToList().ForEach(warning => error.WriteLine($"nanotune: warning: {warning.Text}"));
    }
}
