using System;
using NanoTune.Control;
using NanoTune.Experiments;
using NanoTune.Rules;

namespace NanoTune.Tuning;

/// <summary>The relay experiment with one of the classic rules.</summary>
public sealed class RelayTuner : Tuner
{
    private readonly RelayRule _rule;
    private ExperimentLoop _loop = null!;
    private Relay _relay = null!;
    private SteadyOscillation _oscillation = null!;

    /// <summary>Creates the method for a rule.</summary>
    /// <exception cref="ArgumentException">There is no such rule.</exception>
    public RelayTuner(RelayRule rule) =>
        _rule = rule is >= RelayRule.ZieglerNicholsPid and <= RelayRule.NoOvershoot ? rule : throw new ArgumentException("unknown relay rule");

    /// <inheritdoc/>
    public override string Name => "relay";

    internal override bool IsMeasured => _oscillation.IsMeasured;

    internal override TuneReason Verdict => _oscillation.Verdict;

    internal override void Prepare(ExperimentLoop loop)
    {
        _loop = loop;
        _relay = new Relay(loop);
        _oscillation = new SteadyOscillation(loop, _relay);
    }

    internal override int Step()
    {
        int output = _relay.Step();
        _oscillation.Step();
        return output;
    }

    internal override bool Work() => _oscillation.Work();

    internal override HoldController Conclude(TuneResult result)
    {
        result.Point = _oscillation.Point;
        return HoldController.After(_loop, _relay);
    }

    internal override PidGains? Design(TuneResult result) => RelayRules.Gains(_rule, 1 / _oscillation.Point.Magnitude, _oscillation.Point.Period);
}
