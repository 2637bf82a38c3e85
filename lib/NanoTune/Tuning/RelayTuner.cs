using NanoTune.Rules;

namespace NanoTune.Tuning;

/// <summary>The relay experiment with one of the classic rules.</summary>
public sealed class RelayTuner : Tuner
{
    /// <summary>Creates the method for a rule.</summary>
    public RelayTuner(RelayRule rule) => Rule = rule;

    /// <inheritdoc/>
    public override string Name => "relay";

    internal RelayRule Rule { get; }
}
