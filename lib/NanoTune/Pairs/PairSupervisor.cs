using System;
using NanoTune.Control;
using NanoTune.Design;
using NanoTune.Experiments;
using NanoTune.Numerics;
using NanoTune.Tuning;

namespace NanoTune.Pairs;

/// <summary>
/// Runs one tune of two interacting loops, and alone decides on its limits, the pairing, and whether the gains may be used.
/// </summary>
/// <remarks>
/// <para>
/// It is used as a <see cref="TuneSupervisor"/> is. The process must be stable with both loops open. Loops are numbered from 0.
/// </para>
/// <code>
/// Listening → priming → pulses → Identifying → Designing → (approach → a method's own relays) → Checking → Settling → applied
///                         ↑___ poor fit ___|      |                                                 |→ rejected
///                         ↑______ approach _______| away from the setpoints
/// </code>
/// <para>Each stage is dropped a slice before the next is made, so the heap never holds two.</para>
/// </remarks>
public sealed class PairSupervisor
{
    private const int ListeningScans = 40;
    private const int MostPoorFits = 2;
    private const int MostPulseTests = 5;
    private const int MostSettlingResponseTimes = 3;
    private const double CautiousMs = 1.4;

    // On the way to the setpoints a tank's gain and lags may double.
    private const double TravelGainFactor = 1.5, TravelTimeFactor = 1.3;

    // An approach ends within a band about each setpoint: the narrow one for the last, and else a share of the room, up to the wide one.
    private const int WideBand = 3 * Signal.Percent, NarrowBand = WideBand / 4, BandRoomShares = 6;

    // Pulses count as at the setpoint within twice the wide band or a share of the room, and some deviations of the noise.
    private const int NearRoomShares = 4, NearNoise = 4;

    // A literal would be allocated in the scan.
    private readonly string _saturatedAdvice = "No outputs within their limits hold both setpoints at once. "
        + "Choose levels that the process reaches in manual, or widen output.min and output.max.";

    private readonly LoopPair _pair;
    private readonly TuneOptions[] _options;
    private readonly PairTuner? _tuner;
    private Priming? _priming;
    private PulseTest? _pulses;
    private PairIdentification? _identification;
    private PairDesign? _design;
    private PairApproach? _approach;
    private PidGains[] _holdGains = null!;
    private TunePhase _phase;
    private bool _isAtSetpoints;
    private int _judged;
    private TuneReason _rejection;
    private int _pulseTests;
    private int _poorFits;

    /// <summary>
    /// Prepares a tune, and takes its one large array. Without a <paramref name="tuner"/>, the gains are designed for the goals.
    /// </summary>
    /// <exception cref="ArgumentException">An option or a goal is out of range.</exception>
    public PairSupervisor(PairTuner? tuner, TuneOptions[] options, DesignGoal[] goals)
    {
        _tuner = tuner;
        _options = options;
        _pair = new LoopPair(goals, options[0].Period);
        for (int i = 0; i < 2; i++)
        {
            options[i].Validate();
            goals[i].Validate();
            _pair.Results[i].Method = tuner == null ? "auto" : tuner.Name;
        }
    }

    /// <summary>The most heap that a tune holds at once on a 32-bit nanoCLR, with any method, in bytes. Start none without it.</summary>
    public static int HeapBytes => 19_500;

    /// <summary>Whether loop 1 drives output 2. It serves only to name the right pairing.</summary>
    public bool IsCrossed { get; set; }

    /// <summary>What the tune is doing.</summary>
    public TunePhase Phase => _phase;

    internal LoopPair Pair => _pair;

    /// <summary>How the tune stands or ended for a loop. Both loops' status and reason are the same.</summary>
    public TuneResult ResultOf(int loop) => _pair.Results[loop];

    /// <summary>A cross term's kp, ki or kd (term 0, 1 or 2) for a loop's output; 0 unless the method gives a full matrix.</summary>
    public double CrossGain(int loop, int term) => _pair.CrossGain(loop, term);

    /// <summary>
    /// Starts from the present measurements and outputs, all <see cref="Signal"/>s. It allocates, so call it between scans.
    /// </summary>
    public void Start(int measurement1, int output1, int measurement2, int output2)
    {
        for (int i = 0; i < 2; i++)
        {
            int measurement = i == 0 ? measurement1 : measurement2;
            _pair.Loops[i] = new ExperimentLoop(_options[i], measurement, i == 0 ? output1 : output2, LoopPair.UnusedRecord);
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
        TuneReason failure = _approach != null ? _approach.Step() : _pulses != null && !_pulses.IsDone ? _pulses.Step() : TuneReason.None;
        if (_phase == TunePhase.Experimenting && _pulses == null)
        {
            _tuner!.Step();
        }

        TuneReason one = Drive(first, 0), other = Drive(second, 1);
        failure = one != TuneReason.None ? one : other != TuneReason.None ? other : failure;
        if (failure != TuneReason.None)
        {
            Fail(failure);
        }
    }

    /// <summary>A loop's output, as the last <see cref="Step"/> left it.</summary>
    public int OutputOf(int loop) => _pair.Loops[loop].Output;

    /// <summary>Does one short slice of work between scans. False means that there was nothing to do.</summary>
    public bool Work()
    {
        TuneReason failure = TuneReason.None;
        bool hasWorked = true;
        switch (_phase)
        {
            case not TunePhase.Idle when _approach != null && !_approach.IsClosed:
                failure = _approach.CloseNext();
                break;
            case TunePhase.Listening when _pair.Loops[0].Scans >= ListeningScans && _pair.Model.Shapes[0] != null:
                SetLimits();
                _phase = TunePhase.Designing;
                break;
            case TunePhase.Listening when _pair.Loops[0].Scans >= ListeningScans:
                _priming = new Priming(_pair);
                _phase = TunePhase.Approaching;
                break;
            case TunePhase.Approaching when _priming != null ? _priming.IsDone : HasArrived(PairApproach.MostResponseTimes):
                Arrive();
                break;
            case TunePhase.Experimenting when _pulses != null:
                hasWorked = _pulses.IsDone;
                _phase = hasWorked ? TunePhase.Identifying : _phase;
                break;
            case TunePhase.Experimenting when !_tuner!.IsDone:
                hasWorked = _tuner.Work(out failure);
                break;
            case TunePhase.Experimenting:
                // The relays may have corrected the model.
                _pair.Sweep = new PairSweep(_pair.Model, _pair.Workspace, _pair.Period);
                BeginCheck();
                break;
            case TunePhase.Identifying:
                failure = Identify();
                break;
            case TunePhase.Designing:
                failure = Design();
                break;
            case TunePhase.Checking:
                Check();
                break;
            case TunePhase.Settling when HasArrived(MostSettlingResponseTimes) || _pair.ScansLeft < ListeningScans:
                End(TuneStatus.Applied, TuneReason.None);
                break;
            default:
                return false;
        }

        if (failure != TuneReason.None)
        {
            Fail(failure);
        }

        return hasWorked;
    }

    /// <summary>Ends a running tune, without allocating.</summary>
    public void Abort(TuneReason reason) => End(TuneStatus.Aborted, reason);

    /// <summary>After the start: leads the loops to their setpoints by a model found elsewhere, with no pulses on the spot.</summary>
    internal void TravelBy(PairModel model)
    {
        Array.Copy(model.Gains, _pair.Model.Gains, model.Gains.Length);
        Array.Copy(model.Shapes, _pair.Model.Shapes, model.Shapes.Length);
    }

    // Gives the guard's verdict.
    private TuneReason Drive(ExperimentLoop loop, int index)
    {
        Pid? controller = _pair.Controllers[index];
        loop.Drive(controller == null ? _pair.Wanted[index] : controller.Step(loop.Deviation));
        return loop.Guard.Check();
    }

    private void Fail(TuneReason reason) =>
        End(TuneStatus.Failed,
            _approach != null && _approach.IsSaturated ? _pair.Advise(TuneReason.Unreachable, _saturatedAdvice) : reason);

    private bool HasArrived(int mostResponseTimes) => _approach!.IsDone || _approach.ResponseTimes >= mostResponseTimes;

    private bool IsNear(int loop) => Elementary.Abs(_pair.Loops[loop].Deviation)
        < Elementary.Min(2 * WideBand, _pair.Room(loop) / NearRoomShares) + (NearNoise * _pair.Loops[loop].Sensor.Noise);

    private void Arrive()
    {
        for (int i = 0; i < 2; i++)
        {
            ExperimentLoop loop = _pair.Loops[i];
            loop.Holding = _approach == null ? loop.Output : loop.Holding;
            loop.Sensor.IsLearning = !_isAtSetpoints;
            _pair.Open(i);
        }

        _priming = null;
        _approach = null;
        _phase = TunePhase.Experimenting;
        if (_isAtSetpoints)
        {
            _tuner!.Pair = _pair;
        }
        else
        {
            BeginPulses();
        }
    }

    private void BeginPulses()
    {
        _isAtSetpoints = (IsNear(0) && IsNear(1)) || ++_pulseTests >= MostPulseTests;
        SetLimits();
        _pair.Sweep = null!;
        _holdGains = null!;
        _pulses = new PulseTest(_pair, _poorFits > 0);
        _phase = TunePhase.Experimenting;
    }

    private void SetLimits()
    {
        for (int i = 0; i < 2; i++)
        {
            // Until the setpoint is reached, the limit counts from where the measurement stands.
            ExperimentLoop loop = _pair.Loops[i];
            int start = _isAtSetpoints ? 0 : loop.Deviation;
            loop.Guard.Lowest = (start < 0 ? start : 0) - loop.Limit;
            loop.Guard.Highest = (start > 0 ? start : 0) + loop.Limit;
            _pair.Results[i].Noise = Signal.ToPercent(loop.Sensor.Noise);
        }
    }

    private TuneReason Identify()
    {
        if (_pulses != null)
        {
            _identification = new PairIdentification(_pair, _pulses);
            _pulses = null;
        }
        else if (_identification == null)
        {
            BeginPulses();
        }
        else if (!_identification.Work())
        {
            TuneReason verdict = _identification.Judge(!_isAtSetpoints, _poorFits > 0, IsCrossed);
            _identification = null;
            _poorFits = verdict == TuneReason.PoorFit ? _poorFits + 1 : 0;
            _phase = _poorFits == 0 ? TunePhase.Designing : _phase;
            return _poorFits is > 0 and <= MostPoorFits ? TuneReason.None : verdict;
        }

        return TuneReason.None;
    }

    private TuneReason Design()
    {
        bool isFinal = _isAtSetpoints && _tuner == null;
        if (_design == null)
        {
            _design = new PairDesign(_pair, isFinal ? 0 : CautiousMs);
            return TuneReason.None;
        }

        if (_design.Work())
        {
            return TuneReason.None;
        }

        _holdGains = _design.Gains;
        _design = null;
        if (!_pair.Sweep.IsStable)
        {
            return TuneReason.NoDesign;
        }

        for (int i = 0; i < 2; i++)
        {
            _holdGains[i].Kp /= _isAtSetpoints ? 1 : TravelGainFactor;
            _holdGains[i].Ti *= _isAtSetpoints ? 1 : TravelTimeFactor;
            _pair.Results[i].Gains = isFinal ? _holdGains[i] : null;
        }

        if (isFinal)
        {
            BeginCheck();
        }
        else
        {
            BeginApproach(TunePhase.Approaching);
        }

        return TuneReason.None;
    }

    private void BeginApproach(TunePhase phase)
    {
        int room = Signal.Clamp(_pair.Room(0), 0, _pair.Room(1));
        _approach =
            new PairApproach(_pair, _holdGains, _isAtSetpoints ? NarrowBand : Signal.Clamp(room / BandRoomShares, NarrowBand, WideBand));
        _phase = phase;
    }

    private void BeginCheck()
    {
        BeginApproach(TunePhase.Checking);
        _pair.Sweep.Start(new[] { _pair.Results[0].Gains!, _pair.Results[1].Gains! }, _pair.Cross);
    }

    private void Check()
    {
        PairSweep sweep = _pair.Sweep;
        if (sweep.Work())
        {
            return;
        }

        TuneResult result = _pair.Results[_judged];
        double ms = Elementary.Sqrt(sweep.Ms2[_judged]);
        double worstDistance = Elementary.Max((1 / ms) - _pair.Model.Misfit, PairSweep.LeastDistance);
        result.Model = _pair.Model.Own(_judged);
        result.Fit = 1 - _pair.Model.Misfit;
        result.HoldingOutput = Signal.ToPercent(_pair.Loops[_judged].Holding);
        result.Margins = new LoopMargins { IsStable = sweep.IsStable, Ms = ms, WorstMs = 1 / worstDistance };
        bool isInRange = PidRange.Check(result.Gains!, _pair.Period) == null;
        TuneReason own = isInRange ? GainCheck.Judge(result.Margins, result.Model) : TuneReason.GainsOutOfRange;
        _rejection = own == TuneReason.None ? _rejection : own;
        if (++_judged < 2)
        {
            return;
        }

        _phase = TunePhase.Settling;
        if (_rejection != TuneReason.None)
        {
            End(TuneStatus.Rejected, _rejection);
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
