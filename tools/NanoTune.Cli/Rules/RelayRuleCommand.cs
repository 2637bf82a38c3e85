using System.CommandLine;
using NanoTune.Cli.Shell;
using NanoTune.Rules;

namespace NanoTune.Cli.Rules;

/// <summary><c>nanotune rules relay</c>.</summary>
internal sealed class RelayRuleCommand : ICliCommand
{
    public string Parent => RulesCommand.Name;

    public Command Create(Terminal terminal)
    {
        Option<double> ku = Options.Positive("--ku", "The ultimate gain, in %/%.");
        Option<double> tu = Options.Positive("--tu", "The ultimate period, in seconds.");
        Option<string> rule = Options.Choice("--rule", "The rule.", RelayRules.Names());
        Option<bool> json = Options.Json();
        var command = new Command("relay", "Ziegler-Nichols and the other classic rules, from a relay test.") { ku, tu, rule, json };
        command.SetAction(parsed =>
        {
            string name = parsed.GetRequiredValue(rule);
            var chosen = (RelayRule)Array.IndexOf(RelayRules.Names(), name);
            return RuleOutput.Write(terminal, parsed.GetValue(json), $"Gains by {name}", RelayRules.Gains(chosen, parsed.GetValue(ku), parsed.GetValue(tu)));
        });
        return command;
    }
}
