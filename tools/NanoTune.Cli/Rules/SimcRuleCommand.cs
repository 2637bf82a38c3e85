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
        Option<double?> tc = Options.OptionalNumber("--tc", "The closed-loop time constant, in seconds. Without it, the dead time.", "a number of 0 or more", value => value >= 0);
        Option<bool> json = Options.Json();
        var command = new Command("simc", "Skogestad's PI, from a model.") { tc, json };
        var modelOptions = new ModelOptions(command, ["stable", "integrating"], "stable");
        command.SetAction(parsed =>
        {
            FirstOrderModel model = modelOptions.Read(parsed, terminal);
            PidGains gains = parsed.GetValue(tc) is { } time ? SimcRule.Gains(model, time) : SimcRule.Gains(model);
            RuleOutput.WarnIfFragile(terminal, model, gains, "--tc");
            return RuleOutput.Write(terminal, parsed.GetValue(json), "Gains by SIMC", gains);
        });
        return command;
    }
}
