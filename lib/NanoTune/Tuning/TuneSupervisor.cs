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
///                                 ↑__ not sure yet __|                    |→ rejected
/// </code>
/// <para>From Identifying on, a cautious controller holds the process. A limit, the timeout or an abort ends any phase.</para>
/// </remarks>
public sealed class TuneSupervisor
{
    private const int MostSettlingCycles = 6;
    private const int HandOverScans = 8;
    private const int QuietInNoise = 4;

    private readonly Tuner _tuner;
    private readonly TuneOptions _options;
    private ExperimentLoop _loop = null!;
    private Approach? _approach;
    private HoldController _hold = null!;
    private ModelReview? _review;
    private MarginSearch? _marginSearch;
    private TunePhase _phase;
    private bool _hasStarted;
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

    /// <summary>The most heap that a tune by any method holds at once on a 32-bit nanoCLR, in bytes.</summary>
    public static int HeapBytes => 14_000;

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
        StartInSlices(measurement, output);
        Work();
    }

    /// <summary>Designs and checks gains from an earlier tune's model, in place of <see cref="Start"/> and with no experiment.</summary>
    /// <remarks>Call only <see cref="Work"/> while <see cref="IsRunning"/>. The loop's own controller goes on meanwhile.</remarks>
    /// <exception cref="ArgumentException">The earlier result has no model.</exception>
    /// <exception cref="InvalidOperationException">
    /// This supervisor has been started before, or its method is not the <see cref="AutoTuner"/>.
    /// </exception>
    public void Redesign(TuneResult earlier)
    {
        ProcessModel model = earlier.Model ?? throw new ArgumentException("the earlier tune left no model; tune first");
        if (_tuner is not AutoTuner)
        {
            throw new InvalidOperationException("only auto designs from a model alone");
        }

        Begin(Signal.Invalid, Signal.FromPercent(earlier.HoldingOutput), 0, TunePhase.Designing);
        Result.Model = model;
        Result.Fit = earlier.Fit;
        Result.Noise = earlier.Noise;
        Result.HoldingOutput = earlier.HoldingOutput;
        Result.Play = earlier.Play;
        Result.Sensor = earlier.Sensor;
    }

    /// <summary>Takes one scan's measurement and gives that scan's output, without allocating. After the end it repeats the last output.</summary>
    public int Step(int measurement)
    {
        if (_phase == TunePhase.Idle || _review == null)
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
            _ => _hold.Step(),
        });
        TuneReason reason = loop.Guard.Check();
        if (reason != TuneReason.None)
        {
            End(TuneStatus.Failed, reason);
        }

        return output;
    }

    /// <summary>Does one short slice of work between scans. False means that there was nothing to do.</summary>
    public bool Work()
    {
        TuneReason verdict = _phase == TunePhase.Approaching ? _approach!.Verdict
            : _phase is TunePhase.Experimenting or TunePhase.Designing ? _tuner.Verdict
            : TuneReason.None;
        if (verdict != TuneReason.None)
        {
            End(TuneStatus.Failed, verdict);
            return true;
        }

        switch (_phase)
        {
            case TunePhase.Listening when _review == null:
                _approach = new Approach(_loop);
                _review = new ModelReview(_loop, _tuner);
                return true;
            case TunePhase.Approaching:
                return _approach!.Work();
            case TunePhase.Experimenting when _tuner.IsMeasured:
                EndExperiment();
                return true;
            case TunePhase.Experimenting:
                return _tuner.Work();
            case TunePhase.Identifying:
                Follow(_review!.Work(Result, _hold));
                return true;
            case TunePhase.Settling when _hold.HasLostHold:
                Result.Gains = null;
                Result.Margins = null;
                _marginSearch = null;
                Follow(_review!.Doubt());
                return true;
            case TunePhase.Designing:
                Result.Gains = _tuner.Design(Result);
                _phase = Result.Gains == null ? _phase : TunePhase.Checking;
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

    /// <summary>The first half of <see cref="Start"/>. The output is held until the next slice has done the rest.</summary>
    internal void StartInSlices(int measurement, int output) =>
        Begin(measurement, output, ExperimentRecord.MostBlocks, TunePhase.Listening);

    private void Begin(int measurement, int output, int recordBlocks, TunePhase phase)
    {
        if (_hasStarted)
        {
            throw new InvalidOperationException("a supervisor runs one tune; create another");
        }

        _loop = new ExperimentLoop(_options, measurement, output, recordBlocks);
        _tuner.Prepare(_loop);
        _hasStarted = true;
        _phase = phase;
        Result.Status = TuneStatus.Running;
    }

    private int StepApproach()
    {
        Approach approach = _approach!;
        int output = approach.Step();
        _phase = approach.HasArrived ? TunePhase.Experimenting : approach.IsListening ? TunePhase.Listening : TunePhase.Approaching;
        if (approach.HasArrived)
        {
            _approach = null;
            _loop.Sensor.TrustInterval();
            _loop.Guard.Arm(_loop.Limit);
            _loop.Record.Restart(_loop.Arrival.CarryingSide == 0 ? _loop.Holding : _loop.Output, _loop.Arrival.CarryingSide);
        }

        return output;
    }

    private void EndExperiment()
    {
        // An experiment that may be taken up again keeps its record going.
        _loop.Record.IsOn &= _tuner.MostDoubt < double.MaxValue;
        _loop.Sensor.IsLearning = false;
        _loop.LikelyCause = TuneReason.None;
        _loop.Guard.ResponseScans = 0;
        _hold = _tuner.Conclude(Result);
        Result.Sensor = _loop.Traits();
        Result.Noise = Result.Sensor.Total;
        _phase = TunePhase.Identifying;
    }

    private void Follow(ModelReview.Verdict verdict)
    {
        ExperimentLoop loop = _loop;
        if (verdict == ModelReview.Verdict.Accept)
        {
            loop.Record.IsOn = false;
            _phase = TunePhase.Designing;
        }
        else if (verdict == ModelReview.Verdict.Refuse)
        {
            End(TuneStatus.Failed, TuneReason.PoorFit);
        }
        else if (verdict != ModelReview.Verdict.Pending)
        {
            _tuner.Prepare(loop);
            loop.Arrival.Side = loop.Deviation > 0 ? -1 : 1;
            loop.Arrival.ResponseScans = 1 + (_hold.CycleScans / 2);
            _phase = TunePhase.Experimenting;
            if (verdict == ModelReview.Verdict.Repeat)
            {
                loop.Record.Restart(loop.Output);
            }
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

        // A derivative works above the frequencies tested, where a misfit grows.
        double misfit = gains.Td == 0 ? 0 : 1 - Result.Fit;
        TuneReason objection = GainCheck.Judge(margins, Result.Model!, misfit);
        if (objection != TuneReason.None || _review == null)
        {
            End(objection == TuneReason.None ? TuneStatus.Applied : TuneStatus.Rejected, objection);
            return;
        }

        // Gains weaker than the holder's let a process that is still moving swing out further.
        _quietPeak = (int)(_loop.Limit / 4 * Elementary.Sqrt(Elementary.Min(gains.Kp / (_hold.Gain + PidRange.MinKp), 1)));

        // One that strays further than the experiment took it is not what the model says, or its load has changed.
        int noise = Signal.FromPercent((QuietInNoise * Result.Noise) + Result.Sensor.Step);
        _quietPeak = Signal.Clamp(_quietPeak, noise, (2 * _loop.Shape!.LatestSwing) + noise);
        _settlingEnd = (int)Elementary.Min(_loop.Scans + ((double)MostSettlingCycles * _hold.CycleScans),
            _loop.Timeout - (2 * HandOverScans));
        _loop.Holding = Signal.FromPercent(Result.HoldingOutput);
        _handOverLeft = HandOverScans;
        _phase = TunePhase.Settling;
    }

    private int Settle()
    {
        if (_handOverLeft == HandOverScans && _hold.RecentPeak > _quietPeak && _loop.Scans < _settlingEnd)
        {
            return _hold.Step();
        }

        if (_handOverLeft > 0)
        {
            return _loop.Output + ((_hold.HandOverOutput(Result.Gains!.Kp) - _loop.Output) / _handOverLeft--);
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
