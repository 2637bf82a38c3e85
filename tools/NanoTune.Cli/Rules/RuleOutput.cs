using System.Text.Json.Nodes;
using NanoTune.Cli.Reports;
using NanoTune.Cli.Shell;
using NanoTune.Control;

namespace NanoTune.Cli.Rules;

/// <summary>Prints what a rule gave.</summary>
internal static class RuleOutput
{
    /// <summary>Prints kp, ti, td and tf, and then the rule's own <paramref name="extras"/>. Returns the exit code.</summary>
    public static int Write(Terminal terminal, bool json, string title, PidGains gains, params (string Name, double Value)[] extras)
    {
        (string Name, double Value)[] values = [("kp", gains.Kp), ("ti", gains.Ti), ("td", gains.Td), ("tf", gains.Tf), .. extras];
        if (values.Any(entry => !double.IsFinite(entry.Value)))
        {
            throw CommandException.Failed("The rule gives no finite gains for these values.");
        }

        if (json)
        {
            terminal.WriteJson(new JsonObject(values.Select(entry => KeyValuePair.Create(entry.Name, Terminal.JsonNumber(entry.Value)))));
        }
        else
        {
            new TextTable(title, [.. values.Select(entry => entry.Name)]).Add([.. values.Select(entry => Figures.Format(entry.Value, 5))]).WriteTo(terminal.Rich);
        }

        return ExitCode.Done;
    }
}
