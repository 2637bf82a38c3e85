using System.CommandLine;
using NanoTune.Cli.Shell;
using NanoTune.Rules;

namespace NanoTune.Cli.Rules;

/// <summary><c>nanotune rules relay-delay</c>.</summary>
internal sealed class ModulusMarginRuleCommand : ICliCommand
{
    public string Parent => RulesCommand.Name;

    public Command Create(Terminal terminal)
    {
        Option<double> ku = Options.Positive("--ku", "The relay test's ultimate gain 4d/(pi a), in %/%.");
        Option<double> tu = Options.Positive("--tu", "The relay test's period, in seconds.");
        Option<double> delay = Options.Positive("--delay", "The delay added after the relay in the second test, in seconds.");
        Option<double> delayedKu = Options.Positive("--ku-delayed", "4d/(pi a) in the second test.");
        Option<double> delayedTu = Options.Positive("--tu-delayed", "The second test's period, in seconds.");
        Option<double> margin = Options.Number("--modulus-margin", "The least distance wanted from the Nyquist curve to -1.", "between 0 and 1", value => value is > 0 and < 1, 0.7);
        Option<bool> json = Options.Json();
        var command = new Command("relay-delay", "The PID for a modulus margin, from a relay test and a relay-plus-delay test.") { ku, tu, delay, delayedKu, delayedTu, margin, json };
        command.SetAction(parsed =>
        {
            if (2 * parsed.GetValue(delay) >= parsed.GetValue(delayedTu))
            {
                throw CommandException.WrongUsage("--delay must be under half of --tu-delayed, since each half cycle contains it. Both are in seconds.");
            }

            // An ideal relay oscillates where the process and the added delay lag by half a turn between them.
            double lower = Math.Tau / parsed.GetValue(delayedTu);
            var rule = new ModulusMarginRule(
                Math.Tau / parsed.GetValue(tu), 1 / parsed.GetValue(ku), -Math.PI, lower, 1 / parsed.GetValue(delayedKu), (lower * parsed.GetValue(delay)) - Math.PI);
            double r = parsed.GetValue(margin);
            return RuleOutput.Write(terminal, parsed.GetValue(json), "Gains for the modulus margin", rule.Gains(r), ("alpha", double.RadiansToDegrees(rule.Angle(r))));
        });
        return command;
    }
}
