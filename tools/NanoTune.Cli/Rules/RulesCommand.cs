using System.CommandLine;
using NanoTune.Cli.Shell;

namespace NanoTune.Cli.Rules;

/// <summary>The group of tuning-rule calculators.</summary>
internal sealed class RulesCommand : ICliCommand
{
    public const string Name = "rules";

    public Command Create(Terminal terminal) => new(Name, "Compute gains from a tuning rule, with the firmware's own code.");
}
