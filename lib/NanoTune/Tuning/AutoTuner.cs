using System;
using NanoTune.Control;
using NanoTune.Design;
using NanoTune.Experiments;
using NanoTune.Identification;

namespace NanoTune.Tuning;

/// <summary>Identifies a model from a few relay cycles, and designs for the robustness asked for.</summary>
/// <remarks>
/// The cycles need not repeat, because the fit uses the transients too. A few plain half cycles at two amplitudes cover the ultimate
/// frequency and show any play; a few with added delay cover the lower frequencies at which a PI works. If the model is then still in
/// doubt, the relay goes on, stronger if there is room. A nonlinear process leaves a misfit, and can then pass for an integrator; its
/// experiment is repeated with less amplitude and more delay.
/// </remarks>
public sealed class AutoTuner : Tuner
{
    private const int PlainSwitches = 3;
    private const int DelayedSwitches = 3;
    private const int MostSwitches = 90;
    private const int SwitchesPerWidening = 32;
    private const double SlightMisfit = 0.05;

    // Behind a long dead time a rough fit may take some of it for lag, and a derivative that cancels that lag makes the loop ring.
    private const double LeastFitForDerivative = 0.96;

    // So does one that counts on a lag which the test has hardly seen. By its fourth harmonic the gain must have fallen to this share, and
    // by the misfit besides.
    private const double SeenFall = 0.75;
    private const int HighestHarmonic = 4;

    // An error e in the model moves the sensitivity peak by about Ms²·e/2, which should stay within an eighth of Ms.
    private const double DoubtAtPeakOfOne = 0.24;

    // In percent: two amplitudes this far apart show the play in a valve, and a peak may grow to this share of the room.
    private const int Growth = 200;
    private const int MostPeak = 45;

    // A swing of this many standard deviations of the noise stays clear at a lower amplitude.
    private const int ClearSwing = 18;
    private const int CyclesForRepeat = 9;

    private readonly DesignGoal _goal;
    private ExperimentLoop _loop = null!;
    private Relay _relay = null!;
    private GainDesign? _design;
    private int _switchesLeft;
    private bool _isMeasured;
    private bool _hasGrown;
    private bool _hasNoDesign;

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

    internal override TuneReason Verdict =>
        _hasNoDesign ? TuneReason.NoDesign : _relay.Switches > MostSwitches && !_isMeasured ? TuneReason.Irregular : _relay.Verdict;

    // A gentler experiment only helps if its swing is still clear, and is not worth a timeout.
    internal override double MostMisfit =>
        _loop.HasRoughModel && !_loop.Options.IsCurved
        && IsSwingAbove(ClearSwing) && _loop.Sensor.Interval == 1 && HasTimeFor(2 * CyclesForRepeat)
            ? SlightMisfit
            : base.MostMisfit;

    internal override double MostDoubt => HasTimeFor(CyclesForRepeat) ? DoubtAtPeakOfOne / _goal.Ms : 1;

    // A fit that a brief test leaves unsure gets the whole one next.
    private int Spared => _loop.Options.IsBrief && !_loop.HasRoughModel ? 1 : 0;

    internal override void Prepare(ExperimentLoop loop)
    {
        Relay? earlier = loop.HasRoughModel && (loop.IsUnsure || IsSwingAbove(ClearSwing)) ? _relay : null;
        _loop = loop;
        int amplitude = earlier == null ? 0 : loop.IsUnsure ? Grown() : earlier.Levels.Amplitude * 2 / 3;
        if (amplitude != 0)
        {
            loop.Arrival.MostAmplitude = amplitude;
            loop.Arrival.Amplitude = loop.IsUnsure && IsSwingAbove(ClearSwing) ? amplitude / (Growth / 100) : amplitude;
        }

        // A small swing that no model explained was lost in noise, so later ones switch where that one peaked.
        int threshold = loop.Shape == null ? 0
            : Signal.Most(_relay.Threshold, loop.IsSwingSmall && !loop.HasRoughModel ? loop.Shape.LatestSwing : 0);
        _relay = new Relay(loop) { IsForFit = true, Threshold = threshold };
        _hasGrown = false;
        _design = null;
        _switchesLeft = 0;
        _isMeasured = _hasNoDesign = false;
    }

    internal override int Step()
    {
        _relay.KeepsAmplitude = _loop.Arrival.Amplitude != 0;
        int output = _relay.Step();
        if (_relay.HasSwitched && !_isMeasured)
        {
            FollowPlan();
        }

        return output;
    }

    internal override HoldController Conclude(TuneResult result) => HoldController.After(_loop, _relay);

    internal override PidGains? Design(TuneResult result)
    {
        if (_design == null)
        {
            _goal.Period = _loop.Options.Period;
            result.SetNoiseOf(_goal);
            ProcessModel model = result.Model!;
            double tested = model.Uncertainty == null ? 0 : model.Uncertainty.Centre;
            bool isLagUnseen = tested != 0 && SeenFall * result.Fit * model.Magnitude(tested) < model.Magnitude(HighestHarmonic * tested);
            bool isLagInDoubt = isLagUnseen || (result.Fit < LeastFitForDerivative && model.A1 < model.A0 * model.DeadTime);
            _goal.Structure = isLagInDoubt ? ControllerStructure.Pi : _goal.Structure;
            _design = new GainDesign(model, _goal);
        }
        else
        {
            _hasNoDesign = !_design.Work() && _design.Gains == null;
        }

        return _design.Gains;
    }

    // As much more amplitude as the room for the swing allows.
    private int Grown()
    {
        CycleShape shape = _relay.Shape;
        int wanted = Signal.Clamp(_loop.WantedSwing / (1 + (shape.Swing / 100)), Growth, 2 * Growth);
        int allowed = _loop.Room / 100 * MostPeak / (1 + (shape.Peak / 100));
        return _relay.Levels.Amplitude / 100 * Signal.Clamp(allowed, 100, wanted);
    }

    private bool IsSwingAbove(int times) =>
        _relay.Swing / times > _loop.Sensor.Noise + _loop.Sensor.Ripple + (_loop.Sensor.Resolution / 4);

    private bool HasTimeFor(int cycles) => _relay.Shape.Scans <= (_loop.Timeout - _loop.Scans) / cycles;

    private void FollowPlan()
    {
        ExperimentLoop loop = _loop;
        Relay relay = _relay;
        if (relay.Switches % SwitchesPerWidening == 0 && _switchesLeft == 0)
        {
            loop.SuspectRipple();
        }

        if (relay.RecordedSwitches == 0)
        {
            relay.Delay = _switchesLeft = 0;
            relay.IsAdapting = true;
        }
        else if (_switchesLeft > 0)
        {
            _isMeasured = --_switchesLeft == 0;
        }
        else if (relay.RecordedSwitches >= 2 && !_hasGrown && Spared == 0 && loop.Arrival.Amplitude != 0)
        {
            _hasGrown = true;
            RelayLevels levels = relay.Levels;

            // The swing that was measured overrules the approach's forecast, which knew nothing of play.
            loop.Arrival.MostAmplitude = Signal.Most(loop.Arrival.MostAmplitude, loop.HasRoughModel ? 0 : Grown());

            // A relay that is already at its most shows the play by shrinking.
            bool mayShrink = relay.Switches < 2 * PlainSwitches && IsSwingAbove(ClearSwing / 2);
            bool hasChanged = levels.Resize(Grown()) || (mayShrink && levels.Resize(levels.Amplitude * 2 / 3));
            relay.SteadySwitches = hasChanged ? 0 : relay.SteadySwitches;
        }
        else if (relay.RecordedSwitches >= PlainSwitches - Spared && relay.SteadySwitches >= 1)
        {
            // A repeat needs the low frequencies most, and an extension has them already.
            _switchesLeft = DelayedSwitches + (loop.HasRoughModel ? (loop.IsUnsure ? -1 : 1) : _hasGrown ? -1 : -Spared);
            relay.IsAdapting = false;
            AddDelay(relay.Shape);
        }
    }

    private void AddDelay(CycleShape shape)
    {
        ExperimentLoop loop = _loop;
        // A loop in auto may be unstable without its gains, and added delay soon loses such a process.
        bool mayBeUnstable = loop.Options.GainsInUse != null && !loop.HasRoughModel;
        bool reachesLower = loop.HasRoughModel && !loop.IsUnsure && HasTimeFor(2 * CyclesForRepeat);
        _relay.Delay = mayBeUnstable && shape.ReturnsSlowly ? 0 : shape.Scans * (reachesLower ? 3 : 1) / 4;

        // A wave that is round already reaches three times its peak on this measure, so it gets its delay if there is room.
        int least = loop.Room / 5 * (reachesLower ? 3 : 2), most = loop.Room / 10 * (shape.IsSquare ? 15 : 7);
        int limit = Signal.Clamp(shape.Swing * 7 / 2, least, most);
        _relay.DelayedSwingLimit = mayBeUnstable && !shape.IsSquare ? Signal.Least(limit, shape.Swing * 9 / 4) : limit;
    }
}
