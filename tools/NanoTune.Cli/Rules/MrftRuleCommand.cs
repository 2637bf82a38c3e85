using System.CommandLine;
using NanoTune.Cli.Shell;
using NanoTune.Rules;

namespace NanoTune.Cli.Rules;

/// <summary><c>nanotune rules mrft</c>.</summary>
internal sealed class MrftRuleCommand : ICliCommand
{
    public string Parent => RulesCommand.Name;

    public Command Create(Terminal terminal)
    {
        Option<double> ku = Options.Positive("--ku", "The test's ultimate gain 4h/(pi a), in %/%.");
        Option<double> tu = Options.Positive("--tu", "The test's period, in seconds.");
        Option<double> margin = Options.Number("--gain-margin", "The gain margin wanted.", "a number above 1", value => value > 1);
        Option<string> valve = Options.Choice("--valve", "The row of the paper's table for flow loops; none is the general rule.", MrftRule.ValveNames(), "none");
        Option<double?> c2 = Options.OptionalNumber("--c2", "ti over the test's period, in place of --valve.", "a number above 0", value => value > 0);
        Option<bool> json = Options.Json();
        var command = new Command("mrft", "The PI for a gain margin, from a modified relay feedback test run with the beta printed.") { ku, tu, margin, valve, c2, json };
        command.SetAction(parsed =>
        {
            MrftRule rule = parsed.GetValue(c2) is { } ownC2
                ? new MrftRule(parsed.GetValue(margin), ownC2)
                : new MrftRule(parsed.GetValue(margin), Enum.Parse<ValveSize>(parsed.GetRequiredValue(valve), ignoreCase: true));
            var gains = rule.Gains(parsed.GetValue(ku), parsed.GetValue(tu));
            return RuleOutput.Write(terminal, parsed.GetValue(json), "Gains by MRFT", gains, ("beta", rule.Beta), ("c1", rule.C1), ("c2", rule.C2));
        });
        return command;
    }
}
