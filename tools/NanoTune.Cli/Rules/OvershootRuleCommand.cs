using System.CommandLine;
using NanoTune.Cli.Shell;
using NanoTune.Rules;

namespace NanoTune.Cli.Rules;

/// <summary><c>nanotune rules overshoot</c>.</summary>
internal sealed class OvershootRuleCommand : ICliCommand
{
    // The paper's own table goes a little past its range.
    private const double Slack = 0.015;
    private const double LargestLikelyB = 5;

    public string Parent => RulesCommand.Name;

    public Command Create(Terminal terminal)
    {
        Option<double> kc0 = Options.Positive("--kc0", "The proportional gain during the setpoint step, in %/%.");
        Option<double> overshoot = Options.Number(
            "--overshoot", "How far the first peak passed the final change, as a fraction of it.", "a fraction between 0 and 1, such as 0.3 for 30 %", value => value is > 0 and < 1);
        Option<double> tp = Options.Positive("--tp", "The time from the step to the peak, in seconds.");
        Option<double> b = Options.Positive("--b", "The measurement's final change over the setpoint's.");
        Option<double> detune = Options.Positive("--detune", "The factor F; above 1 is slower and more robust.", 1);
        Option<bool> json = Options.Json();
        var command = new Command("overshoot", "The PI from a setpoint step under proportional control.") { kc0, overshoot, tp, b, detune, json };
        command.SetAction(parsed =>
        {
            if (parsed.GetValue(overshoot) is < OvershootRule.LeastOvershoot - Slack or > OvershootRule.MostOvershoot + Slack)
            {
                RuleOutput.Warn(terminal, "the rule was fitted to overshoots from 0.1 to 0.6. Repeat the step with another gain.");
            }

            if (parsed.GetValue(b) > LargestLikelyB)
            {
                RuleOutput.Warn(terminal, "--b is a fraction, such as 0.8 for 80 %. Only an unstable process gives more than 1.");
            }

            var gains = OvershootRule.Gains(parsed.GetValue(kc0), parsed.GetValue(overshoot), parsed.GetValue(tp), parsed.GetValue(b), parsed.GetValue(detune));
            return RuleOutput.Write(terminal, parsed.GetValue(json), "Gains by the setpoint overshoot method", gains);
        });
        return command;
    }
}
