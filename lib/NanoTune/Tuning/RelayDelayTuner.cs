using System;
using NanoTune.Control;
using NanoTune.Experiments;
using NanoTune.Numerics;
using NanoTune.Rules;
using NanoTune.Text;

namespace NanoTune.Tuning;

/// <summary>The relay and relay-plus-delay tests, and the PID of the <see cref="ModulusMarginRule"/>.</summary>
public sealed class RelayDelayTuner : Tuner
{
    private const double Degrees = 180 / Elementary.Pi;

    private readonly double _margin;
    private ExperimentLoop _loop = null!;
    private RelayDelayTest _test = null!;
    private ModulusMarginRule? _rule;
    private PidGains? _gains;

    /// <summary>Creates the method for a modulus margin: the least distance of the Nyquist curve from −1.</summary>
    /// <exception cref="ArgumentException">The margin is not between 0 and 1.</exception>
    public RelayDelayTuner(double modulusMargin) =>
        _margin = 0 < modulusMargin && modulusMargin < 1 ? modulusMargin : throw new ArgumentException("the modulus margin must be between 0 and 1");

    /// <inheritdoc/>
    public override string Name => "relay-delay";

    internal override bool IsMeasured => _test.IsMeasured;

    internal RelayDelayTest Test => _test;

    internal override void Prepare(ExperimentLoop loop)
    {
        _loop = loop;
        _test = new RelayDelayTest(loop);
        _rule = null;
        _gains = null;
    }

    internal override int Step() => _test.Step();

    internal override bool Work() => _test.Work();

    internal override Holder Conclude(TuneResult result)
    {
        result.Point = _test.Plain;
        return Holder.After(_loop, _test.Relay);
    }

    internal override PidGains? Design(TuneResult result)
    {
        FrequencyPoint plain = _test.Plain, delayed = _test.Delayed;
        if (!_test.HasSlope)
        {
            _loop.Failure = TuneReason.Irregular;
        }
        else if (_rule == null)
        {
            _rule = new ModulusMarginRule(plain.Frequency, plain.Magnitude, plain.Phase, delayed.Frequency, delayed.Magnitude, delayed.Phase);
        }
        else if (_gains == null)
        {
            _gains = _rule.Gains(_margin);
        }
        else
        {
            result.Details = new JsonObjectText().Add("added_delay", _test.Relay.Delay * _loop.Options.Period).Add("delayed_ku", 1 / delayed.Magnitude)
                .Add("delayed_tu", delayed.Period).Add("delayed_angle", delayed.Phase * Degrees).Add("alpha", _rule.Angle(_margin) * Degrees);
            return _gains;
        }

        return null;
    }
}
