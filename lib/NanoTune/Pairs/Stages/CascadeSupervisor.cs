using System;
using NanoTune.Control;
using NanoTune.Design;
using NanoTune.Identification;
using NanoTune.Numerics;
using NanoTune.Text;
using NanoTune.Tuning;

namespace NanoTune.Stages;

/// <summary>
/// Tunes a cascade, in which loop 0's output is loop 1's setpoint: first the inner loop, such as a flow, and then the outer.
/// </summary>
/// <remarks>
/// <code>
/// inner test → outer test → (inner test again) → Checking → Settling → applied
///   ↑_ pause _| the level strayed
/// </code>
/// The flow that holds the level is not known at first, so the inner test runs at a low one. If the level strays meanwhile, the pump
/// pauses until it is back, and the test is repeated at another flow. If the holding flow then proves far from the tested one, where a
/// pump or a valve has another gain, the inner loop is tuned again there.
/// </remarks>
public sealed class CascadeSupervisor : StagedSupervisor
{
    private const int Outer = 0, Inner = 1;
    private const int MostPauses = 3;
    private const int OwnBytes = 3_000;

    // The first test's flow, as a share of the way up the outer loop's output range, unless one at least this far up already runs.
    private const double FirstFlow = 0.3, RunningFlow = 0.05;

    // The flow asked for stays this far below the inner loop's trip, in percent.
    private const double InnerOvershoot = 10;

    // A test gives way once the level has strayed by one of so many shares of its limit, or by two in the outer approach.
    private const int StrayShares = 3;

    // A pause is hopeless once the level has gained less than this in so many seconds, or scans if those are longer.
    private const int LeastProgress = Signal.Percent, Patience = 600;

    // The inner loop is tuned again for a holding flow that differs from the tested one by this factor.
    private const double DistantFlow = 1.2;

    // The usual rule wants an outer process three times as slow as the closed inner loop. A relay test gives a slow lag only roughly, so
    // the outer integral time stands for it: with such a process, that is about twice the inner loop's response time.
    private const double LeastSpeedRatio = 2;

    // Both loops run closed for this many of the inner loop's response times before they are handed over.
    private const double SettlingResponseTimes = 3;

    private const double BelowCorner = 3;

    private readonly Tuner _outerTuner;
    private readonly Tuner _innerTuner;
    private readonly int _sign;
    private readonly int _limit;
    private Pid? _innerPid;
    private Pid? _outerPid;
    private MarginSearch? _search;
    private State _state;
    private State _pausedState;
    private double _flow;
    private int _pauses;
    private int _waitEnd;
    private int _distanceAtReview;

    // Of the level's deviation, signed so that more flow raises it: its value, the limits, and the side on which it has strayed.
    private int _deviation;
    private int _lowest;
    private int _highest;
    private int _strayedSide;

    /// <summary>Prepares a tune. The outer loop's options come first, and its output range is that of the inner setpoint.</summary>
    /// <exception cref="ArgumentException">An option is out of range.</exception>
    public CascadeSupervisor(Tuner outer, Tuner inner, TuneOptions[] options)
        : base(outer.Name, options)
    {
        _outerTuner = outer;
        _innerTuner = inner;
        _sign = options[Outer].Action == ControlAction.Reverse ? -1 : 1;
        _limit = Signal.FromPercent(options[Outer].Limit);
        Results[Inner].Method = inner.Name;
    }

    private enum State
    {
        TestingInner,
        Pausing,
        TestingOuter,
        Closed,
    }

    /// <inheritdoc/>
    public override int HeapBytes => TuneSupervisor.HeapBytes + OwnBytes;

    internal override string StageName => _state < State.TestingOuter ? "Loop 2, the inner one" : "Loop 1, the outer one";

    private int PatienceScans => (int)(Patience / Elementary.Min(Period, 1));

    internal override void Begin()
    {
        double tripRoom = Options[Inner].Ceiling < 100 ? Options[Inner].Ceiling - InnerOvershoot : Options[Outer].OutputMax;
        Options[Outer].OutputMax = Elementary.Clamp(tripRoom, Options[Outer].OutputMin, Options[Outer].OutputMax);
        double least = Options[Outer].OutputMin, range = Options[Outer].OutputMax - least, flow = Signal.ToPercent(Measurements[Inner]);
        _flow = least + (RunningFlow * range) < flow
            ? Elementary.Min(flow, least + ((1 - FirstFlow) * range))
            : least + (FirstFlow * range);
        _deviation = _sign * (Measurements[Outer] - Setpoints[Outer]);
        SetLimits();
    }

    internal override bool Control(int measurement1, int measurement2)
    {
        _deviation = _sign * (Measurements[Outer] - Setpoints[Outer]);
        if (_state == State.Pausing)
        {
            Drive(Inner, (Options[Inner].Action == ControlAction.Reverse ? _strayedSide : -_strayedSide) * Signal.Limit, true);
        }
        else if (_state == State.TestingInner)
        {
            Outputs[Inner] = Stage == null ? Outputs[Inner] : Stage.Step(measurement2);
        }
        else if (_innerPid != null)
        {
            Outputs[Outer] = Stage != null
                ? Stage.Step(measurement1)
                : _outerPid != null ? _outerPid.Step(Measurements[Outer]) : Outputs[Outer];
            _innerPid.Setpoint = Outputs[Outer];
            Outputs[Inner] = _innerPid.Step(Measurements[Inner]);
        }

        return _deviation >= _lowest && _deviation <= _highest;
    }

    internal override bool Advance()
    {
        if (_state == State.Closed)
        {
            return Conclude();
        }

        if (_state == State.Pausing)
        {
            return AwaitLevel();
        }

        int loop = _state == State.TestingInner ? Inner : Outer, allowance = _limit / StrayShares * (loop == Inner ? 2 : 1);

        // The outer test's own swing is no straying, but an approach that overshoots is.
        bool isWatched = loop == Inner || StagePhase == TunePhase.Approaching;
        int strayedSide = !isWatched ? 0 : _deviation > _highest - allowance ? 1 : _deviation < _lowest + allowance ? -1 : 0;
        if (Stage == null)
        {
            BeginTest(loop);
        }
        else if (Stage.Result.Status == TuneStatus.Applied)
        {
            EndTest(loop, Stage.Result);
        }
        else if (!Stage.IsRunning)
        {
            Adopt(Results[loop], Stage.Result);
            EndAs(Stage.Result);
        }
        else if (strayedSide != 0)
        {
            Pause(strayedSide);
        }
        else
        {
            return Stage.Work();
        }

        return true;
    }

    // The mean time that the closed inner loop takes to follow its setpoint. The process's gain is read well below the integral action's
    // corner, and not at rest, which a relay test does not show.
    private static double ResponseTime(ProcessModel model, PidGains gains) =>
        Elementary.Max((gains.Ti / (gains.Kp * model.Magnitude(1 / (BelowCorner * gains.Ti)))) - gains.Ty, model.DeadTime);

    // Until the setpoint is reached, the limit counts from where the level stands.
    private void SetLimits()
    {
        _lowest = (_deviation < 0 ? _deviation : 0) - _limit;
        _highest = (_deviation > 0 ? _deviation : 0) + _limit;
        Advise("Loop 1's measurement strayed further than 1.tune.limit. Check 1.action, and that loop 2's "
            + "measurement is what feeds loop 1. A tank that fills quickly needs a lower 1.output.max, which is the most flow asked for.");
    }

    private void BeginTest(int loop)
    {
        Results[Outer].Details = Results[Inner].Details = new JsonObjectText().Add("stage", loop == Inner ? "inner" : "outer");
        OwnPhase = TunePhase.Approaching;
        if (loop == Inner)
        {
            Options[Inner].Setpoint = _flow;
            Drive(Outer, Signal.FromPercent(_flow), false);
        }

        TuneSupervisor stage = new((loop == Inner ? _innerTuner : _outerTuner).Copy(), Options[loop]);
        stage.StartInSlices(Measurements[loop], Outputs[loop]);
        Stage = stage;
    }

    private void Pause(int side)
    {
        if (++_pauses > MostPauses)
        {
            End(TuneStatus.Failed, TuneReason.Limit);
            return;
        }

        _pausedState = _state;
        _flow = _state == State.TestingOuter ? _flow : (_flow + (side > 0 ? Options[Outer].OutputMin : Options[Outer].OutputMax)) / 2;
        _strayedSide = side;
        _state = State.Pausing;
        _distanceAtReview = side * _deviation;
        _waitEnd = Scans + PatienceScans;
        Stage = null;
    }

    private bool AwaitLevel()
    {
        int distance = _strayedSide * _deviation;
        if (distance < 0)
        {
            _state = _pausedState;
            Drive(Outer, Signal.FromPercent(_flow), false);
            _innerPid?.Start(Measurements[Inner], Outputs[Inner]);
        }
        else if (distance < _distanceAtReview - LeastProgress)
        {
            _distanceAtReview = distance;
            _waitEnd = Scans + PatienceScans;
        }
        else if (Scans >= _waitEnd)
        {
            Advise("Loop 1's measurement does not return to its setpoint with the pump at its limit. Check the outlet, and 1.action.");
            End(TuneStatus.Failed, TuneReason.Unreachable);
        }

        return _state != State.Pausing;
    }

    private void EndTest(int loop, TuneResult result)
    {
        PidGains? testedInner = Results[Inner].Gains;
        Adopt(Results[loop], result);
        Remember(loop, result);
        Drive(loop, Signal.FromPercent(result.HoldingOutput), true);
        Stage = null;
        if (loop == Outer)
        {
            double holding = result.HoldingOutput;
            bool isDistant = DistantFlow * Elementary.Min(holding, _flow) < Elementary.Max(holding, _flow);
            _state = isDistant ? State.TestingInner : State.Closed;
            _flow = isDistant ? holding : _flow;
            SetLimits();
            return;
        }

        // The outer loop moves this setpoint in every scan, and must not be kept waiting.
        result.Gains!.SetpointLead = result.Gains.SetpointLag = 0;
        result.Gains.B = 1;
        _innerPid = Close(Inner, result.Gains);
        _state = testedInner == null ? State.TestingOuter : State.Closed;
        if (testedInner != null)
        {
            // The outer model holds the earlier inner loop. A slower one adds the difference as dead time.
            ProcessModel m = Results[Outer].Model!;
            double slower = Elementary.Max(ResponseTime(result.Model!, result.Gains) - ResponseTime(result.Model!, testedInner), 0);
            _search = new MarginSearch(
                new ProcessModel(m.A0, m.A1, m.A2, m.A3, m.Zero, m.DeadTime + slower), Results[Outer].Gains!, Period);
        }
    }

    private bool Conclude()
    {
        TuneResult outer = Results[Outer];
        if (_outerPid == null)
        {
            double inner = ResponseTime(Results[Inner].Model!, Results[Inner].Gains!) + Period;
            _outerPid = Close(Outer, outer.Gains!);
            _outerPid.Setpoint = Setpoints[Outer];
            _waitEnd = Scans + (int)Elementary.Min(SettlingResponseTimes * inner / Period, Scans);
            OwnPhase = _search == null ? TunePhase.Settling : TunePhase.Checking;
            Report(outer.Gains!.Ti / inner);
        }
        else if (_search != null)
        {
            if (!_search.Work())
            {
                JudgeOuter(_search.Margins);
            }
        }
        else if (Scans >= _waitEnd)
        {
            End(TuneStatus.Applied, TuneReason.None);
        }
        else
        {
            return false;
        }

        return true;
    }

    private void JudgeOuter(LoopMargins margins)
    {
        TuneResult outer = Results[Outer];
        margins.WorstMs = Elementary.Max(margins.WorstMs, outer.Margins!.WorstMs);
        outer.Margins = margins;
        _search = null;
        OwnPhase = TunePhase.Settling;
        TuneReason verdict = GainCheck.Judge(margins, outer.Model!);
        if (verdict != TuneReason.None)
        {
            Advise("The inner loop is much slower at the holding flow than where it was first tested. Tune again from that flow.");
            End(TuneStatus.Rejected, verdict);
        }
    }

    private void Report(double ratio)
    {
        JsonObjectText details = new JsonObjectText().Add("stage", "outer").Add("speed_ratio", ratio);
        Results[Outer].Details = Results[Inner].Details = LeastSpeedRatio <= ratio ? details : details.Add(
            "warning",
            "The inner loop is too slow to be of much use: the outer process is hardly slower. One loop may do as well.");
    }
}
