using System.CommandLine;
using NanoTune.Cli.Shell;
using NanoTune.Control;

namespace NanoTune.Cli.Rules;

/// <summary>The options that describe a <see cref="FirstOrderModel"/>.</summary>
internal sealed class ModelOptions
{
    private readonly Option<string> _kind;
    private readonly Option<double> _gain = Options.Number("--k", "The gain in %/%; per second for an integrator.", "a number other than 0", value => value != 0);
    private readonly Option<double?> _lag = Options.OptionalNumber("--t", "The time constant, in seconds. An integrator has none.", "a number of 0 or more", value => value >= 0);
    private readonly Option<double> _deadTime = Options.NotNegative("--l", "The dead time, in seconds.");

    /// <summary>Adds the options to <paramref name="command"/>. Without a <paramref name="defaultKind"/>, <c>--model</c> is required.</summary>
    public ModelOptions(Command command, string[] kinds, string? defaultKind = null)
    {
        _kind = Options.Choice("--model", "The kind of model.", kinds, defaultKind);
        foreach (Option option in (Option[])[_kind, _gain, _lag, _deadTime])
        {
            command.Add(option);
        }
    }

    public FirstOrderModel Read(ParseResult parsed, Terminal terminal)
    {
        ModelKind kind = Enum.Parse<ModelKind>(parsed.GetRequiredValue(_kind), ignoreCase: true);
        double lag = parsed.GetValue(_lag)
            ?? (kind == ModelKind.Integrating ? 0 : throw CommandException.WrongUsage("Give the model's time constant with --t; only an integrating model has none."));
        if (kind == ModelKind.Integrating && lag != 0)
        {
            RuleOutput.Warn(terminal, "an integrating model has no time constant, so --t is ignored. Add a short lag to the dead time instead.");
        }

        if (parsed.GetValue(_gain) < 0)
        {
            terminal.Error.WriteLine("nanotune: the gain is negative, so set the loop's action to reverse.");
        }

        return new FirstOrderModel(kind, Math.Abs(parsed.GetValue(_gain)), lag, parsed.GetValue(_deadTime));
    }
}
