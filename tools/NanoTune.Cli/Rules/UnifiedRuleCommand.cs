using System.CommandLine;
using NanoTune.Cli.Shell;
using NanoTune.Control;
using NanoTune.Rules;

namespace NanoTune.Cli.Rules;

/// <summary><c>nanotune rules unified</c>.</summary>
internal sealed class UnifiedRuleCommand : ICliCommand
{
    public string Parent => RulesCommand.Name;

    public Command Create(Terminal terminal)
    {
        Option<double?> to = Options.OptionalNumber(
            "--to", "The closed-loop time constant To, in seconds; longer is more robust. Without it, one that suits the model.", "a number above 0", value => value > 0);
        Option<bool> json = Options.Json();
        var command = new Command("unified", "The PID that approximates a filtered Smith predictor, from a stable, integrating or unstable model.") { to, json };
        var modelOptions = new ModelOptions(command, FirstOrderModel.KindNames());
        command.SetAction(parsed =>
        {
            FirstOrderModel model = modelOptions.Read(parsed, terminal);
            double closedLoopTime = parsed.GetValue(to) ?? (model.DeadTime > 0
                ? UnifiedRule.DefaultClosedLoopTime(model)
                : throw CommandException.WrongUsage("A model with no dead time bears any speed, so choose one with --to."));
            if (UnifiedRule.Check(model, closedLoopTime) is { } problem)
            {
                throw CommandException.Failed(problem);
            }

            var rule = UnifiedRule.For(model, closedLoopTime);
            PidGains gains = rule.Gains();
            RuleOutput.WarnIfFragile(terminal, model, gains, "--to");
            return RuleOutput.Write(
                terminal, parsed.GetValue(json), "Gains by the unified rule, then the paper's series form", gains,
                ("ty", gains.Ty), ("b", gains.B), ("c", gains.C), ("setpoint.lead", gains.SetpointLead), ("setpoint.lag", gains.SetpointLag),
                ("to", closedLoopTime), ("kc", rule.Kc), ("series.ti", rule.Ti), ("series.td", rule.Td), ("alpha", rule.Alpha));
        });
        return command;
    }
}
