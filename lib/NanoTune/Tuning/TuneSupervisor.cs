using System;
using NanoTune.Control;
using NanoTune.Design;
using NanoTune.Experiments;
using NanoTune.Identification;
using NanoTune.Numerics;

namespace NanoTune.Tuning;

/// <summary>Runs one tune of one loop, and alone decides on its limits, its end and whether its gains may be used.</summary>
/// <remarks>
/// <para>
/// Call <see cref="Start"/>, then <see cref="Step"/> in every scan and <see cref="Work"/> in the time between, while <see cref="IsRunning"/>.
/// If the result's status is then <see cref="TuneStatus.Applied"/>, start a <see cref="Pid"/> with its gains from the last output.
/// </para>
/// <code>
/// Listening → Approaching → Experimenting → Identifying → Designing → Checking → Settling → applied
///                                 ↑___ poor fit ___|                      |→ rejected
/// </code>
/// <para>From Identifying on, a cautious controller holds the process. A limit, the timeout or an abort ends any phase.</para>
/// </remarks>
public sealed class TuneSupervisor
{
    private const int MostAttempts = 3;
    private const int ScansBeyondLimit = 3;
    private const int MostSettlingCycles = 6;
    private const int HandOverScans = 8;

    // No model is trusted with more misfit than this: with the noise, and without.
    private const double WorstMisfit = 0.5;
    private const double WorstExcessMisfit = 0.25;
    private const double SuspectMisfit = 0.015;
    private const double MostUnstableMisfit = 0.03;
    private const int WidestDeadZone = 35 * Signal.Percent;

    // What tells a small swing of the process from a ripple.
    private const double MostResonance = 5;
    private const double ClearMisfit = 0.1;
    private const int RippleScans = 32;

    private readonly Tuner _tuner;
    private readonly TuneOptions _options;
    private ExperimentLoop _loop = null!;
    private Approach _approach = null!;
    private Holder _holder = null!;
    private ModelFit? _fit;
    private MarginSearch? _marginSearch;
    private TunePhase _phase;
    private bool _hasStarted;
    private int _attempts;
    private int _scansBeyondLimit;
    private int _quietPeak;
    private int _settlingEnd;
    private int _handOverLeft;

    /// <summary>Prepares a tune.</summary>
    /// <exception cref="ArgumentException">An option is out of range.</exception>
    public TuneSupervisor(Tuner tuner, TuneOptions options)
    {
        options.Validate();
        _tuner = tuner;
        _options = options;
        Result = new TuneResult { Method = tuner.Name };
    }

    /// <summary>How the tune stands or ended. It is one object, filled in as the tune goes.</summary>
    public TuneResult Result { get; }

    /// <summary>What the tune is doing.</summary>
    public TunePhase Phase => _phase;

    /// <summary>Whether the tune has started and not yet ended. It can end in a scan or in a slice of work.</summary>
    public bool IsRunning => _phase != TunePhase.Idle;

    /// <summary>Starts from the present measurement and output, both <see cref="Signal"/>s. It allocates, so call it between scans.</summary>
    /// <exception cref="InvalidOperationException">This supervisor has been started before.</exception>
    public void Start(int measurement, int output)
    {
        if (_hasStarted)
        {
            throw new InvalidOperationException("a supervisor runs one tune; create another");
        }

        _loop = new ExperimentLoop(_options, measurement, output);
        _approach = new Approach(_loop);
        _tuner.Prepare(_loop);
        _hasStarted = true;
        _phase = TunePhase.Listening;
        Result.Status = TuneStatus.Running;
    }

    /// <summary>Takes one scan's measurement and gives that scan's output, without allocating. After the end it repeats the last output.</summary>
    public int Step(int measurement)
    {
        if (_phase == TunePhase.Idle)
        {
            return _hasStarted ? _loop.Output : Signal.FromPercent(_options.OutputMin);
        }

        ExperimentLoop loop = _loop;
        loop.Sense(measurement);
        int output = loop.Drive(_phase switch
        {
            TunePhase.Experimenting => _tuner.Step(),
            TunePhase.Listening or TunePhase.Approaching => StepApproach(),
            TunePhase.Settling => Settle(),
            _ => _holder.Step(),
        });
        if (loop.Deviation > loop.Limit || loop.Deviation < -loop.Limit || loop.Scans >= loop.Timeout || loop.Failure != TuneReason.None)
        {
            Enforce();
        }
        else
        {
            _scansBeyondLimit = 0;
        }

        return output;
    }

    /// <summary>Does one short slice of work between scans. False means that there was nothing to do.</summary>
    public bool Work()
    {
        switch (_phase)
        {
            case TunePhase.Experimenting when _tuner.IsMeasured:
                EndExperiment();
                return true;
            case TunePhase.Experimenting:
                return _tuner.Work();
            case TunePhase.Identifying:
                Identify();
                return true;
            case TunePhase.Designing:
                Design();
                return true;
            case TunePhase.Checking:
                Check();
                return true;
            default:
                return false;
        }
    }

    /// <summary>Ends a running tune, without allocating.</summary>
    public void Abort(TuneReason reason) => End(TuneStatus.Aborted, reason);

    private int StepApproach()
    {
        int output = _approach.Step();
        if (_approach.HasArrived)
        {
            BeginExperiment(_loop.Holding);
        }
        else if (!_approach.IsListening)
        {
            _phase = TunePhase.Approaching;
        }

        return output;
    }

    private void BeginExperiment(int earlierOutput)
    {
        _loop.Record.Restart(earlierOutput);
        _attempts++;
        _phase = TunePhase.Experimenting;
    }

    private void Enforce()
    {
        if (_loop.Failure != TuneReason.None)
        {
            End(TuneStatus.Failed, _loop.Failure);
        }
        else if (_loop.Scans >= _loop.Timeout)
        {
            End(TuneStatus.Failed, _loop.Suspicion == TuneReason.None ? TuneReason.Timeout : _loop.Suspicion);
        }
        else if (_phase >= TunePhase.Experimenting && ++_scansBeyondLimit >= ScansBeyondLimit)
        {
            End(TuneStatus.Failed, _loop.Suspicion is TuneReason.WrongDirection or TuneReason.Unreachable ? _loop.Suspicion : TuneReason.Limit);
        }
    }

    private void EndExperiment()
    {
        _loop.Record.IsOn = false;
        _loop.Sensor.IsLearning = false;
        _loop.Suspicion = TuneReason.None;
        _holder = _tuner.Conclude(Result);
        Result.Noise = Signal.ToPercent(_loop.Sensor.Noise + _loop.Sensor.Wander);
        Result.Resolution = _loop.Sensor.Resolution;
        _phase = TunePhase.Identifying;
    }

    private void Identify()
    {
        if (_fit == null)
        {
            _fit = new ModelFit(_loop, _holder.CycleScans);
        }
        else if (!_fit.Work())
        {
            JudgeFit(_fit);
            _fit = null;
        }
    }

    private void JudgeFit(ModelFit fit)
    {
        Result.Model = fit.Model;
        if (fit.Model != null)
        {
            Result.Fit = 1 - fit.Misfit;

            // The model's estimate is the finer, but the experiment's is the one that cannot be far out.
            double rough = Signal.ToPercent(_loop.Holding), reach = _options.Amplitude / 2;
            Result.HoldingOutput = Elementary.Clamp(Elementary.Clamp(fit.HoldingOutput, rough - reach, rough + reach), _options.OutputMin, _options.OutputMax);
        }

        bool mayHaveStalled = _attempts == 1 && SuspectMisfit < fit.ExcessMisfit && SuspectDeadZone();
        bool isUsable = fit.Model != null && fit.Misfit < WorstMisfit && fit.ExcessMisfit < WorstExcessMisfit
            && !_holder.HasLostHold && !(_loop.IsSwingSmall && MayBeRipple(fit));

        // An actuator that is slow for large moves can pass for an unstable process, but then the fit is poor.
        _loop.HasRoughModel = isUsable && (0 <= fit.Model!.A0 || MostUnstableMisfit < fit.ExcessMisfit);
        if (isUsable && !mayHaveStalled && (_attempts > 1 || fit.ExcessMisfit < _tuner.MostMisfit))
        {
            _phase = TunePhase.Designing;
        }
        else if (_attempts < MostAttempts)
        {
            if (!isUsable)
            {
                _loop.SuspectRipple();
            }

            // A load that changed during the experiment is a usual cause, and may well not recur.
            _tuner.Prepare(_loop);
            _loop.Arrival.Side = _loop.Deviation > 0 ? -1 : 1;
            _loop.Arrival.ResponseScans = 1 + (_holder.CycleScans / 2);
            _loop.Suspicion = TuneReason.None;
            BeginExperiment(_loop.Output);
        }
        else
        {
            End(TuneStatus.Failed, TuneReason.PoorFit);
        }
    }

    // A relay that follows a ripple is fitted well by a sharp resonance with next to no gain below it, and passably by a very fast process.
    private bool MayBeRipple(ModelFit fit)
    {
        CycleShape shape = _loop.Shape!;
        return (shape.Scans < RippleScans && ClearMisfit < fit.Misfit && _attempts < MostAttempts)
            || MostResonance * shape.Amplitude * fit.Model!.Magnitude(1 / (shape.Scans * _options.Period)) < shape.Swing;
    }

    // A pump that stalls at the relay's low level makes the holding output seem lower than it was at rest, and the gain too.
    private bool SuspectDeadZone()
    {
        int rest = _loop.Arrival.RestOutput, amplitude = _loop.Amplitude, drop = rest - Signal.FromPercent(Result.HoldingOutput);
        if (drop < amplitude / 12 || rest - amplitude > WidestDeadZone)
        {
            return false;
        }

        _loop.Holding = rest;
        _loop.Arrival.DeadZone = rest - (int)((long)amplitude * (amplitude - drop) / (2L * (amplitude + drop)));
        return true;
    }

    private void Design()
    {
        Result.Gains = _tuner.Design(Result);
        if (_loop.Failure != TuneReason.None)
        {
            End(TuneStatus.Failed, _loop.Failure);
        }
        else if (Result.Gains != null)
        {
            _phase = TunePhase.Checking;
        }
    }

    private void Check()
    {
        PidGains gains = Result.Gains!;
        if (_marginSearch == null && PidRange.Check(gains, _options.Period) != null)
        {
            End(TuneStatus.Rejected, TuneReason.GainsOutOfRange);
        }
        else if (_tuner.OwnMargins != null)
        {
            JudgeGains(gains, _tuner.OwnMargins);
        }
        else if (_marginSearch == null)
        {
            _marginSearch = new MarginSearch(Result.Model!, gains, _options.Period);
        }
        else if (!_marginSearch.Work())
        {
            JudgeGains(gains, _marginSearch.Margins);
        }
    }

    private void JudgeGains(PidGains gains, LoopMargins margins)
    {
        Result.Margins = margins;
        TuneReason objection = GainCheck.Judge(margins, Result.Model!);
        if (objection != TuneReason.None)
        {
            End(TuneStatus.Rejected, objection);
            return;
        }

        // Gains weaker than the holder's let a process that is still moving swing out further.
        _quietPeak = (int)(_loop.Limit / 4 * Elementary.Sqrt(Elementary.Min(gains.Kp / (_holder.Gain + PidRange.MinKp), 1)));
        _settlingEnd = (int)Elementary.Min(_loop.Scans + ((double)MostSettlingCycles * _holder.CycleScans), _loop.Timeout - (2 * HandOverScans));
        _loop.Holding = Signal.FromPercent(Result.HoldingOutput);
        _handOverLeft = HandOverScans;
        _phase = TunePhase.Settling;
    }

    private int Settle()
    {
        if (_handOverLeft == HandOverScans && _holder.RecentPeak > _quietPeak && _loop.Scans < _settlingEnd)
        {
            return _holder.Step();
        }

        if (_handOverLeft > 0)
        {
            return _loop.Output + ((_holder.HandOverOutput(Result.Gains!.Kp) - _loop.Output) / _handOverLeft--);
        }

        // A controller that started from a spike would keep it in its integral.
        if (!_loop.Sensor.HasJumped)
        {
            End(TuneStatus.Applied, TuneReason.None);
        }

        return _loop.Output;
    }

    private void End(TuneStatus status, TuneReason reason)
    {
        if (IsRunning)
        {
            _phase = TunePhase.Idle;
            Result.Status = status;
            Result.Reason = reason;
            Result.Duration = _loop.Scans * _options.Period;
        }
    }
}
