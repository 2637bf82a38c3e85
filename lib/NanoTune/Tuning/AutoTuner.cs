using System;
using NanoTune.Control;
using NanoTune.Design;
using NanoTune.Experiments;

namespace NanoTune.Tuning;

/// <summary>Identifies a model from a few relay cycles, and designs for the robustness asked for.</summary>
/// <remarks>
/// The cycles need not repeat, because the fit uses the transients too. A few plain half cycles cover the ultimate frequency; a few with
/// added delay cover the lower ones at which a PI works.
/// </remarks>
public sealed class AutoTuner : Tuner
{
    private const int PlainSwitches = 3;
    private const int DelayedSwitches = 3;
    private const int MostSwitches = 60;

    // Below this swing, in standard deviations of the noise, both parts run twice as long, if there is time for so many cycles.
    private const int ClearSwing = 15;
    private const int CyclesForRepeat = 9;

    private readonly DesignGoal _goal;
    private ExperimentLoop _loop = null!;
    private Relay _relay = null!;
    private GainDesign? _design;
    private int _switchesLeft;
    private bool _isMeasured;

    /// <summary>Creates the method for a sensitivity peak, and a limit on the output's noise (σ, in percent).</summary>
    /// <exception cref="ArgumentException">The peak is not from 1.05 to 10, or the limit is not above 0.</exception>
    public AutoTuner(ControllerStructure structure, double ms, double noiseLimit)
    {
        _goal = new DesignGoal { Structure = structure, Ms = ms, NoiseLimit = noiseLimit };
        _goal.Validate();
    }

    /// <inheritdoc/>
    public override string Name => "auto";

    internal override bool IsMeasured => _isMeasured;

    internal override double MostMisfit => 0.1;

    internal override void Prepare(ExperimentLoop loop)
    {
        _loop = loop;
        _relay = new Relay(loop);
        _design = null;
        _switchesLeft = 0;
        _isMeasured = false;
    }

    internal override int Step()
    {
        int output = _relay.Step();
        if (_relay.HasSwitched && !_isMeasured)
        {
            FollowPlan();
        }

        return output;
    }

    internal override Holder Conclude(TuneResult result) => Holder.After(_loop, _relay);

    internal override PidGains? Design(TuneResult result)
    {
        if (_design == null)
        {
            _goal.Period = _loop.Options.Period;
            _goal.MeasurementNoise = result.Noise;
            _design = new GainDesign(result.Model!, _goal);
        }
        else if (!_design.Work() && _design.Gains == null)
        {
            _loop.Failure = TuneReason.NoDesign;
        }

        return _design.Gains;
    }

    private void FollowPlan()
    {
        int repeats = _relay.Shape.Swing / ClearSwing > _loop.Sensor.Noise + (_loop.Sensor.Resolution / 4) || _relay.Shape.Scans > (_loop.Timeout - _loop.Scans) / CyclesForRepeat ? 1 : 2;
        if (_relay.Switches > MostSwitches)
        {
            _loop.Failure = TuneReason.Irregular;
        }
        else if (_relay.RecordedSwitches == 0)
        {
            _relay.Delay = _switchesLeft = 0;
            _relay.IsAdapting = true;
        }
        else if (_switchesLeft > 0)
        {
            _isMeasured = --_switchesLeft == 0;
        }
        else if (_relay.SteadySwitches >= repeats * PlainSwitches)
        {
            _switchesLeft = repeats * DelayedSwitches;
            _relay.IsAdapting = false;
            AddDelay(_relay.Shape);
        }
    }

    private void AddDelay(CycleShape shape)
    {
        // A loop in auto may be unstable without its gains, and added delay soon loses such a process.
        bool wasInAuto = _loop.Options.GainsInUse != null;
        _relay.Delay = wasInAuto && shape.ReturnsSlowly ? 0 : shape.Scans / 4;
        if (!shape.IsSquare)
        {
            _relay.DelayedSwingLimit = Signal.Clamp(_loop.Room * 2 / 5, 0, wasInAuto ? shape.Swing * 9 / 4 : int.MaxValue);
        }
    }
}
