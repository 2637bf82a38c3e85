using System;
using NanoTune.Control;
using NanoTune.Design;
using NanoTune.Experiments;
using NanoTune.Identification;
using NanoTune.Numerics;
using NanoTune.Rules;
using NanoTune.Text;

namespace NanoTune.Tuning;

/// <summary>The PID of the <see cref="UnifiedRule"/>, or the <see cref="SmithPredictor"/> behind it, for a model of one pole and a dead time.</summary>
/// <remarks>
/// The experiment is that of <see cref="AutoTuner"/>. It runs for a given model too, because the controller is checked against what was
/// measured. A To that was not given starts at the rule's default, and is lengthened while that lowers a high sensitivity peak, or
/// while the controller would pass too much noise and the peak can bear it.
/// </remarks>
public sealed class UnifiedTuner : Tuner
{
    private const double WantedMs = 1.8;
    private const double Lengthening = 1.25;
    private const double WorthwhileGain = 0.98;
    private const int MostTrials = 10;

    // Free of the Padé approximation, the predictor bears a shorter To than the PID.
    private const double PredictorsShare = 0.64;

    // About how much more noise the predictor passes than the PID for the same To.
    private const double PredictorsNoise = 1.2;

    private readonly Tuner _experiment = new AutoTuner(ControllerStructure.Pid, WantedMs, 1);
    private readonly double _givenTime;
    private ExperimentLoop _loop = null!;
    private ModelReduction? _reduction;
    private MarginSearch? _pidSearch;
    private PredictorMarginSearch? _predictorSearch;
    private LoopMargins? _margins;
    private PidGains? _gains;
    private PidGains? _trialGains;
    private bool _isChosen;
    private bool _hasNoDesign;
    private int _cycleScans;
    private int _trials;
    private double _trialTime;

    /// <summary>Creates the method.</summary>
    /// <param name="closedLoopTime">To in seconds, or 0 to have one chosen.</param>
    /// <param name="model">The process, or null to measure it.</param>
    /// <param name="usesPredictor">Whether to design and check a predictor. The result's gains are then those of the PID that approximates it.</param>
    /// <exception cref="ArgumentException">To is negative or not finite.</exception>
    public UnifiedTuner(double closedLoopTime = 0, FirstOrderModel? model = null, bool usesPredictor = false)
    {
        _givenTime = Elementary.IsFinite(closedLoopTime) && 0 <= closedLoopTime ? closedLoopTime : throw new ArgumentException("To must not be negative");
        Model = model;
        UsesPredictor = usesPredictor;
    }

    /// <inheritdoc/>
    public override string Name => "unified";

    /// <summary>The model that was given, or else the measured one once there is one.</summary>
    public FirstOrderModel? Model { get; private set; }

    /// <summary>To in seconds, once the result has gains.</summary>
    public double ClosedLoopTime { get; private set; }

    /// <summary>Whether the loop is to run a predictor for <see cref="Model"/> and <see cref="ClosedLoopTime"/>.</summary>
    public bool UsesPredictor { get; }

    internal override bool IsMeasured => _experiment.IsMeasured;

    internal override TuneReason Verdict => _hasNoDesign ? TuneReason.NoDesign : _experiment.Verdict;

    internal override double MostMisfit => _experiment.MostMisfit;

    internal override double MostDoubt => _experiment.MostDoubt;

    internal override LoopMargins? OwnMargins => UsesPredictor ? _margins : null;

    /// <summary>Null if the method has a controller for a model at a scan period in seconds; otherwise why not.</summary>
    public string? Check(FirstOrderModel model, double period) => Check(model, FirstTime(model, period), period);

    internal override void Prepare(ExperimentLoop loop)
    {
        _experiment.Prepare(_loop = loop);
        Model = _reduction == null ? Model : null;
        _reduction = null;
        _margins = null;
        _gains = null;
        _isChosen = _hasNoDesign = false;
        _trials = 0;
    }

    internal override int Step() => _experiment.Step();

    internal override bool Work() => _experiment.Work();

    internal override HoldController Conclude(TuneResult result)
    {
        HoldController holder = _experiment.Conclude(result);
        _cycleScans = holder.CycleScans;
        return holder;
    }

    internal override PidGains? Design(TuneResult result)
    {
        double period = _loop.Options.Period;
        if (Model == null)
        {
            _reduction ??= new ModelReduction(result.Model!, period, Elementary.TwoPi / (_cycleScans * period));
            Model = _reduction.Work();
        }
        else if (_isChosen)
        {
            return Report(result, Model);
        }
        else if (_trialGains == null)
        {
            BeginTrial(result, Model);
        }
        else if (!(UsesPredictor ? _predictorSearch!.Work() : _pidSearch!.Work()))
        {
            _isChosen = !EndTrial(_trialGains, result.Noise);
            _trialGains = null;
        }

        return null;
    }

    // A To of a few scans would ask more of the controller than its sampling can give.
    private double FirstTime(FirstOrderModel model, double period) =>
        _givenTime != 0 ? _givenTime : Elementary.Max((UsesPredictor ? PredictorsShare : 1) * UnifiedRule.DefaultClosedLoopTime(model), 2 * period);

    private string? Check(FirstOrderModel model, double time, double period) =>
        UsesPredictor ? SmithPredictor.Check(model, time, period) : UnifiedRule.Check(model, time);

    private void BeginTrial(TuneResult result, FirstOrderModel model)
    {
        double period = _loop.Options.Period;
        _trialTime = _trials++ == 0 ? FirstTime(model, period) : Lengthening * _trialTime;
        string? problem = Check(model, _trialTime, period);
        if (problem == null)
        {
            _trialGains = UnifiedRule.Nearest(model, _trialTime);
            _predictorSearch = UsesPredictor ? new PredictorMarginSearch(result.Model!, model, _trialTime, period) : null;
            _pidSearch = UsesPredictor ? null : new MarginSearch(result.Model!, _trialGains, period);
        }
        else if (_gains == null)
        {
            result.OwnAdvice = problem;
            _hasNoDesign = true;
        }
        else
        {
            _isChosen = true;
        }
    }

    // Keeps the trial's To if it is the best so far. True means that a longer one is worth trying.
    private bool EndTrial(PidGains gains, double noise)
    {
        LoopMargins margins = UsesPredictor ? _predictorSearch!.Margins : _pidSearch!.Margins;
        if (_margins != null && _margins.IsStable && !(margins.IsStable && margins.Ms < Elementary.Max(WorthwhileGain * _margins.Ms, WantedMs)))
        {
            return false;
        }

        _margins = margins;
        _gains = gains;
        ClosedLoopTime = _trialTime;
        bool isGood = margins.IsStable && margins.Ms < WantedMs && !OutputNoise.IsExcessive(gains, (UsesPredictor ? PredictorsNoise : 1) * noise, _loop.Options.Period);
        return _givenTime == 0 && _trials < MostTrials && !isGood;
    }

    private PidGains Report(TuneResult result, FirstOrderModel model)
    {
        result.Details = new JsonObjectText().Add("controller", UsesPredictor ? "predictor" : "pid").Add("kind", FirstOrderModel.KindNames()[(int)model.Kind])
            .Add("k", model.Gain).Add("t", model.Lag).Add("l", model.DeadTime).Add("to", ClosedLoopTime);
        return _gains!;
    }
}
