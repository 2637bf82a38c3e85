using NanoTune.Cli.Shell;
using NanoTune.Cli.Simulation;
using Spectre.Console;

namespace NanoTune.Cli.Tune;

/// <summary>Shows a tune in the terminal.</summary>
internal sealed class TunePrinter(IAnsiConsole console)
{
    public void Conditions(TuneRun run)
    {
        foreach (string line in TuneText.Conditions(run))
        {
            console.WriteLine(line);
        }

        console.WriteLine();
    }

    /// <summary>One line of progress, at a virtual time.</summary>
    public void Event(double seconds, string text) => console.MarkupLineInterpolated($"[grey]{Figures.Format(seconds),8} s[/]  {text}");

    public void Verdict(bool success, string text)
    {
        console.WriteLine();
        console.Write(new Paragraph(text + Environment.NewLine, new Style(success ? Color.Green : Color.Red)));
    }

    public void Outcome(TuneOutcome outcome)
    {
        Verdict(outcome.Run.IsApplied, TuneText.Verdict(outcome.Run));
        if (TuneText.Warning(outcome.Run) is { } warning)
        {
            console.WriteWarning(warning);
        }

        foreach (Reports.TextTable table in TuneText.Tables(outcome))
        {
            table.WriteTo(console);
        }
    }
}
