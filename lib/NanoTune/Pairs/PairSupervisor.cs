using System;
using NanoTune.Control;
using NanoTune.Design;
using NanoTune.Experiments;
using NanoTune.Numerics;
using NanoTune.Tuning;

namespace NanoTune.Pairs;

/// <summary>Runs one tune of two interacting loops, and alone decides on its limits, the pairing, and whether both loops' gains may be used.</summary>
/// <remarks>
/// <para>It is used as a <see cref="TuneSupervisor"/> is. The process must be stable with both loops open. Loops are numbered from 0.</para>
/// <code>
/// Listening → Priming → Pulsing → Fitting → Designing → (Homing → a method's own experiment) → Checking → Settling → applied
///                          ↑___ poor fit __|    |                                                  |→ rejected
///                          ↑______ Homing ______| away from the setpoints
/// </code>
/// </remarks>
public sealed class PairSupervisor
{
    private const int ListeningScans = 40;
    private const int MostPoorFits = 2;
    private const int MostSurveys = 5;
    private const int ScansBeyondLimit = 2;
    private const int MostSettlingPaces = 3;
    private const int NearSetpoint = 3 * Signal.Percent;
    private const double CautiousMs = 1.4;

    // A literal would be allocated in the scan.
    private readonly string _saturatedAdvice =
        "No outputs within their limits hold both setpoints at once. Choose levels that the process reaches in manual, or widen output.min and output.max.";

    private readonly LoopPair _pair;
    private readonly TuneOptions[] _options;
    private readonly PairTuner? _tuner;
    private readonly int[] _lowest = { -Signal.Limit, -Signal.Limit }, _highest = { Signal.Limit, Signal.Limit };
    private Priming? _priming;
    private Survey? _survey;
    private PairSweep? _sweep;
    private PairDesign? _design;
    private Homing? _homing;
    private PidGains[] _holdingGains = null!;
    private TunePhase _phase;
    private bool _isAtSetpoints;
    private int _judged;
    private TuneReason _objection;
    private int _surveys;
    private int _poorFits;
    private int _scansBeyondLimit;

    /// <summary>Prepares a tune from each loop's options and goal. Without a <paramref name="tuner"/>, the gains are designed for the goals.</summary>
    /// <exception cref="ArgumentException">An option or a goal is out of range.</exception>
    public PairSupervisor(PairTuner? tuner, TuneOptions[] options, DesignGoal[] goals)
    {
        _tuner = tuner;
        _options = options;
        _pair = new LoopPair(goals);
        for (int i = 0; i < 2; i++)
        {
            options[i].Validate();
            goals[i].Validate();
            _pair.Results[i].Method = tuner == null ? "auto" : tuner.Name;
        }
    }

    /// <summary>Whether loop 1 drives output 2. It serves only to name the right pairing.</summary>
    public bool IsCrossed { get; set; }

    /// <summary>What the tune is doing.</summary>
    public TunePhase Phase => _phase;

    /// <summary>How the tune stands or ended for a loop. Both loops' status and reason are the same.</summary>
    public TuneResult ResultOf(int loop) => _pair.Results[loop];

    /// <summary>A cross term's kp, ki or kd (term 0, 1 or 2) for a loop's output; 0 unless the method gives a full matrix.</summary>
    public double CrossGain(int loop, int term) => _pair.CrossGain(loop, term);

    /// <summary>Starts from the present measurements and outputs, all <see cref="Signal"/>s. It allocates, so call it between scans.</summary>
    public void Start(int measurement1, int output1, int measurement2, int output2)
    {
        for (int i = 0; i < 2; i++)
        {
            _pair.Loops[i] = new ExperimentLoop(_options[i], i == 0 ? measurement1 : measurement2, i == 0 ? output1 : output2, LoopPair.UnusedRecord);
            _pair.Results[i].Status = TuneStatus.Running;
            _pair.Open(i);
        }

        _phase = TunePhase.Listening;
    }

    /// <summary>Takes one scan's measurements, without allocating. <see cref="OutputOf"/> then gives that scan's outputs.</summary>
    public void Step(int measurement1, int measurement2)
    {
        if (_phase == TunePhase.Idle)
        {
            return;
        }

        ExperimentLoop first = _pair.Loops[0], second = _pair.Loops[1];
        first.Sense(measurement1);
        second.Sense(measurement2);
        _priming?.Step();
        _homing?.Step();
        if (_phase == TunePhase.Experimenting && _survey == null)
        {
            _tuner!.Step();
        }
        else if (_phase == TunePhase.Experimenting && !_survey!.Test.IsDone)
        {
            _survey.Test.Step();
        }

        _scansBeyondLimit = Drive(first, 0) & Drive(second, 1) ? 0 : _scansBeyondLimit + 1;
        if (_scansBeyondLimit != 0 || _pair.Failure != TuneReason.None || first.Scans >= first.Timeout || first.Scans >= second.Timeout)
        {
            EndOnFailure();
        }
    }

    /// <summary>A loop's output, as the last <see cref="Step"/> left it.</summary>
    public int OutputOf(int loop) => _pair.Loops[loop].Output;

    /// <summary>Does one short slice of work between scans. False means that there was nothing to do.</summary>
    public bool Work()
    {
        switch (_phase)
        {
            case not TunePhase.Idle when _homing != null && _homing.Work():
                break;
            case TunePhase.Listening when _pair.Loops[0].Scans >= ListeningScans:
                _priming = new Priming(_pair);
                _phase = TunePhase.Approaching;
                break;
            case TunePhase.Approaching when _priming != null ? _priming.IsDone : _homing!.IsDone || _homing.Paces >= Homing.MostPaces:
                Arrive();
                break;
            case TunePhase.Experimenting when _survey != null:
                _phase = _survey.Test.IsDone ? TunePhase.Identifying : _phase;
                return _survey.Test.IsDone;
            case TunePhase.Experimenting when !_tuner!.IsDone:
                return _tuner.Work();
            case TunePhase.Experimenting:
                BeginCheck();
                break;
            case TunePhase.Identifying when _survey == null:
                BeginSurvey();
                break;
            case TunePhase.Identifying:
                Identify();
                break;
            case TunePhase.Designing:
                Design();
                break;
            case TunePhase.Checking:
                Check();
                break;
            case TunePhase.Settling when _homing!.IsDone || _pair.ScansLeft < ListeningScans || _homing.Paces >= MostSettlingPaces:
                End(TuneStatus.Applied, TuneReason.None);
                break;
            default:
                return false;
        }

        EndOnFailure();
        return true;
    }

    /// <summary>Ends a running tune, without allocating.</summary>
    public void Abort(TuneReason reason) => End(TuneStatus.Aborted, reason);

    // False means that the loop is beyond its limit.
    private bool Drive(ExperimentLoop loop, int index)
    {
        Pid? controller = _pair.Controllers[index];
        loop.Drive(controller == null ? _pair.Wanted[index] : controller.Step(loop.Deviation));
        return loop.Deviation <= _highest[index] && loop.Deviation >= _lowest[index];
    }

    private void EndOnFailure()
    {
        TuneReason reason = _scansBeyondLimit >= ScansBeyondLimit ? TuneReason.Limit : _pair.ScansLeft <= 0 ? TuneReason.Timeout : _pair.Failure;
        if (reason != TuneReason.None && _homing != null && _homing.IsSaturated)
        {
            reason = TuneReason.Unreachable;
            _pair.Fail(reason, _saturatedAdvice);
        }

        if (reason != TuneReason.None)
        {
            End(TuneStatus.Failed, reason);
        }
    }

    private bool IsNear(int loop) => Elementary.Abs(_pair.Loops[loop].Deviation) < Elementary.Min(2 * NearSetpoint, _pair.Room(loop) / 4.0) + (4 * _pair.Loops[loop].Sensor.Noise);

    private void Arrive()
    {
        for (int i = 0; i < 2; i++)
        {
            ExperimentLoop loop = _pair.Loops[i];
            loop.Holding = _homing == null ? loop.Output : loop.Holding;
            loop.Sensor.IsLearning = !_isAtSetpoints;
            _pair.Open(i);
        }

        _priming = null;
        _homing = null;
        _phase = TunePhase.Experimenting;
        if (_isAtSetpoints)
        {
            _tuner!.Begin(_pair, _sweep!);
        }
        else
        {
            BeginSurvey();
        }
    }

    private void BeginSurvey()
    {
        _isAtSetpoints = (IsNear(0) && IsNear(1)) || ++_surveys >= MostSurveys;
        for (int i = 0; i < 2; i++)
        {
            // Until the setpoint is reached, the limit counts from where the measurement stands.
            ExperimentLoop loop = _pair.Loops[i];
            int start = _isAtSetpoints ? 0 : loop.Deviation;
            _lowest[i] = (start < 0 ? start : 0) - loop.Limit;
            _highest[i] = (start > 0 ? start : 0) + loop.Limit;
        }

        _sweep = null;
        _survey = new Survey(_pair, _poorFits > 0);
        _phase = TunePhase.Experimenting;
    }

    private void Identify()
    {
        if (_survey!.Work())
        {
            return;
        }

        bool isTrusted = _survey.Judge(!_isAtSetpoints, IsCrossed);
        _survey = null;
        _poorFits = isTrusted ? 0 : _poorFits + 1;
        _phase = isTrusted ? TunePhase.Designing : _phase;
        if (_poorFits > MostPoorFits)
        {
            _pair.Failure = TuneReason.PoorFit;
        }
    }

    private void Design()
    {
        bool isFinal = _isAtSetpoints && _tuner == null;
        if (_design == null)
        {
            _sweep = new PairSweep(_pair.Model, _pair.Period);
            _design = new PairDesign(_pair, _sweep, isFinal ? 0 : CautiousMs);
        }
        else if (!_design.Work())
        {
            _holdingGains = _design.Gains;
            _design = null;
            if (!_sweep!.IsStable)
            {
                _pair.Failure = TuneReason.NoDesign;
            }
            else if (isFinal)
            {
                _pair.Results[0].Gains = _holdingGains[0];
                _pair.Results[1].Gains = _holdingGains[1];
                BeginCheck();
            }
            else
            {
                // On the way to the setpoints a tank's gain and lags may double.
                for (int i = 0; i < 2 && !_isAtSetpoints; i++)
                {
                    _holdingGains[i].Kp /= 1.5;
                    _holdingGains[i].Ti *= 1.3;
                }

                BeginHoming(TunePhase.Approaching);
            }
        }
    }

    private void BeginHoming(TunePhase phase)
    {
        _homing = new Homing(_pair, _holdingGains, _isAtSetpoints ? NearSetpoint / 4 : Signal.Clamp(Signal.Clamp(_pair.Room(0), 0, _pair.Room(1)) / 6, NearSetpoint / 4, NearSetpoint));
        _phase = phase;
    }

    private void BeginCheck()
    {
        BeginHoming(TunePhase.Checking);
        _sweep = _tuner == null ? _sweep! : new PairSweep(_pair.Model, _pair.Period);
        _sweep.Start(new[] { _pair.Results[0].Gains!, _pair.Results[1].Gains! }, _pair.Cross);
    }

    private void Check()
    {
        if (_sweep!.Work())
        {
            return;
        }

        TuneResult result = _pair.Results[_judged];
        double ms = Elementary.Sqrt(_sweep.Ms2[_judged]);
        result.Model = _pair.Model.Own(_judged);
        result.Fit = 1 - _pair.Model.Misfit;
        result.HoldingOutput = Signal.ToPercent(_pair.Loops[_judged].Holding);
        result.Margins = new LoopMargins { IsStable = _sweep.IsStable, Ms = ms, WorstMs = 1 / Elementary.Max((1 / ms) - _pair.Model.Misfit, 1e-3) };
        TuneReason own = PidRange.Check(result.Gains!, _pair.Period) != null ? TuneReason.GainsOutOfRange : GainCheck.Judge(result.Margins, result.Model);
        _objection = own == TuneReason.None ? _objection : own;
        if (++_judged < 2)
        {
            return;
        }

        _phase = TunePhase.Settling;
        if (_objection != TuneReason.None)
        {
            End(TuneStatus.Rejected, _objection);
        }
    }

    private void End(TuneStatus status, TuneReason reason)
    {
        for (int i = 0; i < 2 && _phase != TunePhase.Idle; i++)
        {
            TuneResult result = _pair.Results[i];
            result.Status = status;
            result.Reason = reason;
            result.Duration = _pair.Loops[i].Scans * _pair.Period;
        }

        _phase = TunePhase.Idle;
    }
}
