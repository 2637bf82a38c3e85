using System;
using NanoTune.Control;
using NanoTune.Experiments;
using NanoTune.Numerics;
using NanoTune.Rules;
using NanoTune.Text;

namespace NanoTune.Tuning;

/// <summary>The relay and relay-plus-delay tests, and the PID of the <see cref="ModulusMarginRule"/>.</summary>
/// <remarks>
/// A PID that would pass too much noise gets a filter on the measurement. The rule takes the filter for part of the process, so the margin holds.
/// </remarks>
public sealed class RelayDelayTuner : Tuner
{
    private const double Degrees = 180 / Elementary.Pi;

    // The filter's time constant times the test's frequency: its first value, and the one beyond which the PID cannot make up for it.
    private const double LightestFilter = 0.05;
    private const double HeaviestFilter = 0.4;

    private readonly double _margin;
    private ExperimentLoop _loop = null!;
    private RelayDelayTest _test = null!;
    private ModulusMarginRule? _rule;
    private PidGains? _gains;
    private double _filter;
    private bool _hasNoSlope;

    /// <summary>Creates the method for a modulus margin: the least distance of the Nyquist curve from −1.</summary>
    /// <exception cref="ArgumentException">The margin is not between 0 and 1.</exception>
    public RelayDelayTuner(double modulusMargin) =>
        _margin = 0 < modulusMargin && modulusMargin < 1 ? modulusMargin : throw new ArgumentException("the modulus margin must be between 0 and 1");

    /// <inheritdoc/>
    public override string Name => "relay-delay";

    internal override bool IsMeasured => _test.IsMeasured;

    internal override TuneReason Verdict => _hasNoSlope ? TuneReason.Irregular : _test.Verdict;

    internal RelayDelayTest Test => _test;

    internal override void Prepare(ExperimentLoop loop)
    {
        _loop = loop;
        _test = new RelayDelayTest(loop);
        _rule = null;
        _gains = null;
        _filter = 0;
        _hasNoSlope = false;
    }

    internal override int Step() => _test.Step();

    internal override bool Work() => _test.Work();

    internal override HoldController Conclude(TuneResult result)
    {
        result.Point = _test.Plain;
        return HoldController.After(_loop, _test.Relay);
    }

    internal override PidGains? Design(TuneResult result)
    {
        FrequencyPoint plain = _test.Plain, delayed = _test.Delayed;
        if (!_test.HasSlope)
        {
            _hasNoSlope = true;
        }
        else if (_rule == null)
        {
            double lower = _filter * delayed.Frequency / plain.Frequency;
            _rule = new ModulusMarginRule(
                plain.Frequency, plain.Magnitude / Elementary.Sqrt(1 + (_filter * _filter)), plain.Phase - Elementary.Atan2(_filter, 1),
                delayed.Frequency, delayed.Magnitude / Elementary.Sqrt(1 + (lower * lower)), delayed.Phase - Elementary.Atan2(lower, 1));
        }
        else if (_gains == null)
        {
            _gains = _rule.Gains(_margin);
            _gains.Ty = _filter / plain.Frequency;
        }
        else if (_filter < HeaviestFilter && OutputNoise.IsExcessive(_gains, result.Noise, _loop.Options.Period))
        {
            _filter = Elementary.Max(2 * _filter, LightestFilter);
            _rule = null;
            _gains = null;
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
