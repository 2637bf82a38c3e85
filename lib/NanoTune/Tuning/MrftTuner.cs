using NanoTune.Control;
using NanoTune.Experiments;
using NanoTune.Identification;
using NanoTune.Numerics;
using NanoTune.Rules;
using NanoTune.Text;

namespace NanoTune.Tuning;

/// <summary>The modified relay feedback test, and the PI of an <see cref="MrftRule"/>.</summary>
/// <remarks>
/// The peaks that set the switching level are those of the relay's smoothed, spike-free signal. The gain comes from first harmonics, since
/// the peak of a wave that is no sinusoid would miss the margin. Hysteresis, the scan and the higher harmonics still leave the test a few
/// degrees from the phase that β stands for, so the measured point is slid there along the fitted model's curve.
/// </remarks>
public sealed class MrftTuner : Tuner
{
    private const int BetaBits = 16;

    private readonly MrftRule _rule;
    private readonly long _beta;
    private ExperimentLoop _loop = null!;
    private Relay _relay = null!;
    private SteadyOscillation _oscillation = null!;
    private PhaseSearch? _search;

    /// <summary>Creates the method for a rule, which also sets the test's β.</summary>
    public MrftTuner(MrftRule rule)
    {
        _rule = rule;
        _beta = (long)(rule.Beta * (1 << BetaBits));
    }

    /// <inheritdoc/>
    public override string Name => "mrft";

    internal override bool IsMeasured => _oscillation.IsMeasured;

    internal override TuneReason Verdict => _oscillation.Verdict;

    internal override void Prepare(ExperimentLoop loop)
    {
        _loop = loop;
        _search = null;

        _relay = new Relay(loop);
        _oscillation = new SteadyOscillation(loop, _relay);
    }

    internal override int Step()
    {
        int output = _relay.Step();
        _oscillation.Step();
        if (_relay.HasSwitched)
        {
            // Where the process never has the phase that β asks for, the peaks and the level would chase each other outwards.
            _relay.Threshold = Signal.Clamp((int)((_beta * _relay.Swing) >> BetaBits), 0, _loop.Room / 4);
        }

        return output;
    }

    internal override bool Work() => _oscillation.Work();

    internal override HoldController Conclude(TuneResult result)
    {
        result.Point = _oscillation.Point;
        result.Details = new JsonObjectText().Add("beta", _rule.Beta).Add("c1", _rule.C1).Add("c2", _rule.C2);
        return HoldController.After(_loop, _relay);
    }

    internal override PidGains? Design(TuneResult result)
    {
        FrequencyPoint point = _oscillation.Point;
        ProcessModel model = result.Model!;
        if (_search == null)
        {
            double halfScan = _loop.Options.Period / 2;
            double shortfall = Elementary.Atan2(1, Elementary.TwoPi * _rule.C2) - Elementary.Pi - point.Phase;
            _search = new PhaseSearch(model, halfScan, model.Phase(point.Frequency) - (halfScan * point.Frequency) + shortfall, point.Frequency, 4);
        }
        else if (!_search.Work())
        {
            double frequency = _search.IsFound ? _search.Frequency : point.Frequency;
            double gain = model.Magnitude(point.Frequency) / (point.Magnitude * model.Magnitude(frequency));
            double period = Elementary.TwoPi / frequency;
            result.Details!.Add("rule_ku", gain).Add("rule_tu", period);
            return _rule.Gains(gain, period);
        }

        return null;
    }
}
