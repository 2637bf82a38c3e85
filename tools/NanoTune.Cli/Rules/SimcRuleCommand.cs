using System.CommandLine;
using NanoTune.Cli.Shell;
using NanoTune.Control;
using NanoTune.Rules;

namespace NanoTune.Cli.Rules;

/// <summary><c>nanotune rules simc</c>.</summary>
internal sealed class SimcRuleCommand : ICliCommand
{
    public string Parent => RulesCommand.Name;

    public Command Create(Terminal terminal)
    {
        Option<double> tc = Options.NotNegative("--tc", "The closed-loop time constant, in seconds. Without it, the dead time.", double.NaN);
        Option<bool> json = Options.Json();
        var command = new Command("simc", "Skogestad's PI, from a model.") { tc, json };
        var modelOptions = new ModelOptions(command, ["stable", "integrating"], "stable");
        command.SetAction(parsed =>
        {
            FirstOrderModel model = modelOptions.Read(parsed, terminal);
            PidGains gains = double.IsNaN(parsed.GetValue(tc)) ? SimcRule.Gains(model) : SimcRule.Gains(model, parsed.GetValue(tc));
            return RuleOutput.Write(terminal, parsed.GetValue(json), "Gains by SIMC", gains);
        });
        return command;
    }
}
