using System;
using NanoTune.Control;
using NanoTune.Design;
using NanoTune.Experiments;
using NanoTune.Numerics;

namespace NanoTune.Tuning;

/// <summary>Identifies a model from a few relay cycles, and designs for the robustness asked for.</summary>
/// <remarks>
/// The cycles need not repeat, because the fit uses the transients too. A few plain half cycles cover the ultimate frequency; a few with
/// added delay cover the lower ones at which a PI works. A nonlinear process leaves a misfit, and can then pass for an integrator; its
/// experiment is repeated with less amplitude and more delay.
/// </remarks>
public sealed class AutoTuner : Tuner
{
    private const int PlainSwitches = 3;
    private const int DelayedSwitches = 3;
    private const int MostSwitches = 90;
    private const int SwitchesPerWidening = 32;
    private const double SlightMisfit = 0.02;
    private const double GraveMisfit = 0.1;
    private const double StepAsNoise = 0.29;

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

    // A coarse sensor leaves a misfit of its own, and a slight one is not worth a timeout.
    internal override double MostMisfit => _loop.HasRoughModel && HasTimeFor(2 * CyclesForRepeat)
        ? Elementary.Min(SlightMisfit + (StepAsNoise * _loop.Sensor.Resolution / (_relay.Shape.Swing + 1)), GraveMisfit)
        : GraveMisfit;

    private bool IsSwingClear => _relay.Shape.Swing / ClearSwing > _loop.Sensor.Noise + (_loop.Sensor.Resolution / 4);

    internal override void Prepare(ExperimentLoop loop)
    {
        int gentler = loop.HasRoughModel && IsSwingClear ? _relay.Levels.Amplitude * 2 / 3 : 0;
        _loop = loop;
        _relay = new Relay(loop);
        if (gentler != 0)
        {
            _relay.Levels.MostAmplitude = loop.Arrival.Amplitude = gentler;
        }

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

            // A quiet sensor's steps move the output too.
            _goal.MeasurementNoise = Elementary.Max(result.Noise, StepAsNoise * Signal.ToPercent(result.Resolution));
            _design = new GainDesign(result.Model!, _goal);
        }
        else if (!_design.Work() && _design.Gains == null)
        {
            _loop.Failure = TuneReason.NoDesign;
        }

        return _design.Gains;
    }

    private bool HasTimeFor(int cycles) => _relay.Shape.Scans <= (_loop.Timeout - _loop.Scans) / cycles;

    private void FollowPlan()
    {
        int repeats = IsSwingClear || !HasTimeFor(CyclesForRepeat) ? 1 : 2;
        if (_relay.Switches % SwitchesPerWidening == 0 && _switchesLeft == 0)
        {
            _loop.SuspectRipple();
        }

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
            _switchesLeft = (repeats * DelayedSwitches) + (_loop.HasRoughModel ? 1 : 0);
            _relay.IsAdapting = false;
            AddDelay(_relay.Shape);
        }
    }

    private void AddDelay(CycleShape shape)
    {
        // A loop in auto may be unstable without its gains, and added delay soon loses such a process.
        bool mayBeUnstable = _loop.Options.GainsInUse != null && !_loop.HasRoughModel;
        bool reachesLower = _loop.HasRoughModel && HasTimeFor(2 * CyclesForRepeat);
        _relay.Delay = mayBeUnstable && shape.ReturnsSlowly ? 0 : shape.Scans * (reachesLower ? 3 : 1) / 4;
        if (!shape.IsSquare)
        {
            _relay.DelayedSwingLimit = Signal.Clamp(_loop.Room / 5 * (reachesLower ? 3 : 2), 0, mayBeUnstable ? shape.Swing * 9 / 4 : int.MaxValue);
        }
    }
}
