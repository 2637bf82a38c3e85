using System;
using NanoTune.Control;
using NanoTune.Design;
using NanoTune.Numerics;
using NanoTune.Pairs;
using NanoTune.Text;
using NanoTune.Tuning;

namespace NanoTune.Stages;

/// <summary>Builds a gain schedule for one loop, or for each loop of a pair, by a tune at each of several evenly spaced points.</summary>
/// <remarks>
/// <code>
/// the nearer end → each next point, from what the last one showed → Checking between them, on the way back → applied
/// </code>
/// </remarks>
public sealed class ScheduleSupervisor : StagedSupervisor
{
    private const int MostPoints = 4;
    private const int BytesPerLoop = 2_500;

    // An experiment needs this much room, in percent, between its point and the end of the range or a trip.
    private const double LeastRoom = 5;

    private readonly Tuner? _tuner;
    private readonly DesignGoal[]? _goals;
    private readonly TunedPoints[] _points;
    private readonly PairModel[] _pairModels;
    private PairSupervisor? _pair;
    private ScheduleCheck? _check;
    private ReturnTrip? _trip;
    private int _point;
    private int _direction;
    private int _kept;

    /// <summary>Prepares a schedule for one loop, from <paramref name="low"/> to <paramref name="high"/> in percent of span.</summary>
    /// <exception cref="ArgumentException">An option is out of range, the points are not 2 to 4, or the range is empty.</exception>
    public ScheduleSupervisor(Tuner tuner, TuneOptions options, int points, double low, double high)
        : this(tuner.Name, new[] { options }, points, new[] { low }, new[] { high }) => _tuner = tuner;

    /// <summary>Prepares a schedule for each loop of a pair, by the method auto. Both loops are at their low ends together.</summary>
    /// <exception cref="ArgumentException">An option or a goal is out of range, the points are not 2 to 4, or a range is empty.</exception>
    public ScheduleSupervisor(TuneOptions[] options, DesignGoal[] goals, int points, double[] low, double[] high)
        : this("auto", options, points, low, high)
    {
        goals[0].Validate();
        goals[1].Validate();
        _goals = goals;
    }

    private ScheduleSupervisor(string method, TuneOptions[] options, int points, double[] low, double[] high)
        : base(method, options)
    {
        _points = new TunedPoints[options.Length];
        for (int i = 0; i < options.Length; i++)
        {
            _points[i] = points is >= 2 and <= MostPoints && low[i] < high[i] && Elementary.IsFinite(low[i] + high[i])
                ? new TunedPoints(points, low[i], high[i])
                : throw new ArgumentException("a schedule needs 2 to 4 points, and a low end below its high end");
        }

        _pairModels = new PairModel[points];
    }

    /// <summary>Whether loop 1 of a pair drives output 2. It serves only to name the right pairing.</summary>
    public bool IsCrossed { get; set; }

    /// <summary>How many points there are.</summary>
    public int Points => _pairModels.Length;

    /// <inheritdoc/>
    public override int HeapBytes =>
        (_tuner == null ? PairSupervisor.HeapBytes : TuneSupervisor.HeapBytes) + (_points.Length * BytesPerLoop);

    internal override string StageName => _trip == null ? PointName(0) : "The way back to the setpoint";

    internal override TunePhase StagePhase => _pair == null ? base.StagePhase : _pair.Phase;

    /// <summary>A point's measurement for a loop, in percent of span. They rise with <paramref name="point"/>, from 0.</summary>
    public double PointOf(int loop, int point) => _points[loop].At(point);

    /// <summary>A point's gains, once the tune has been applied. The loop's result has those for its setpoint.</summary>
    public PidGains GainsOf(int loop, int point) => _points[loop].Gains[point];

    internal override void Begin()
    {
        for (int i = 0; i < 2 * _points.Length && OwnPhase != TunePhase.Idle; i++)
        {
            _point = i % 2 * (Points - 1);
            double at = PointOf(i / 2, _point);
            if (i % 2 == 0 ? at < LeastRoom : Options[i / 2].Ceiling - LeastRoom < at)
            {
                Report();
                Advise(PointName(i / 2) + (i % 2 == 0
                    ? " leaves no room for a test below it. Raise tune.low to 5 % of span or more."
                    : " is too near trip.high or the end of the span. Keep tune.high 5 % of span below them."));
                End(TuneStatus.Failed, TuneReason.Limit);
                return;
            }
        }

        _direction = 2 * Signal.ToPercent(Measurements[0]) <= PointOf(0, 0) + PointOf(0, Points - 1) ? 1 : -1;
        _point = _direction > 0 ? 0 : Points - 1;
        Report();
    }

    internal override bool Control(int measurement1, int measurement2)
    {
        if (Stage != null)
        {
            Outputs[0] = Stage.Step(measurement1);
        }
        else if (_trip != null)
        {
            return _trip.Step();
        }
        else if (_pair != null)
        {
            _pair.Step(measurement1, measurement2);
            Outputs[0] = _pair.OutputOf(0);
            Outputs[1] = _pair.OutputOf(1);
        }

        return true;
    }

    internal override bool Advance()
    {
        if (_check != null)
        {
            return Return(_check);
        }

        if (Stage == null && _pair == null)
        {
            BeginPoint();
            return true;
        }

        TuneResult result = Stage == null ? _pair!.ResultOf(0) : Stage.Result;

        // A pair would settle only to move on.
        if (result.Status == TuneStatus.Applied || (_pair != null && _pair.Phase == TunePhase.Settling))
        {
            EndPoint();
        }
        else if (StagePhase == TunePhase.Idle)
        {
            Results[0].Margins = result.Margins;
            EndAs(result);
        }
        else
        {
            return Stage == null ? _pair!.Work() : Stage.Work();
        }

        return true;
    }

    private string PointName(int loop) => "Point " + (_point + 1).ToString() + " of " + Points.ToString()
        + (_points.Length == 1 ? " (" : " (loop " + (loop + 1).ToString() + " at ") + NumberText.Format(PointOf(loop, _point), 3)
            + " % of span)";

    private void Report()
    {
        for (int i = 0; i < _points.Length; i++)
        {
            Results[i].Details = new JsonObjectText().Add("point", _point + 1).Add("points", Points).Add("at", PointOf(i, _point))
                .AddJson("schedule", _points[i].Json);
        }
    }

    private void BeginPoint()
    {
        for (int i = 0; i < _points.Length; i++)
        {
            Options[i].Setpoint = PointOf(i, _point);
            Options[i].IsCurved = true;
        }

        OwnPhase = TunePhase.Approaching;
        if (_tuner != null)
        {
            TuneSupervisor stage = new(_tuner.Copy(), Options[0]);
            stage.StartInSlices(Measurements[0], Outputs[0]);
            Stage = stage;
            return;
        }

        PairSupervisor pair = new(null, Options, _goals!) { IsCrossed = IsCrossed };
        int last = _point - _direction;
        pair.Start(Measurements[0], Outputs[0], Measurements[1], Outputs[1]);
        if (last >= 0 && last < Points)
        {
            pair.TravelBy(_pairModels[last]);
        }

        _pair = pair;
    }

    // Two slices for each loop's text, and one to move on.
    private void EndPoint()
    {
        if (_kept < _points.Length)
        {
            TuneResult result = Stage == null ? _pair!.ResultOf(_kept) : Stage.Result;
            if (!_points[_kept].Keep(_point, result))
            {
                return;
            }

            if (_point == _points[_kept].Nearest(Signal.ToPercent(Setpoints[_kept])))
            {
                Adopt(Results[_kept], result);
                Results[_kept].Gains = null;
            }

            if (_pair == null)
            {
                Remember(0, result);
            }

            _kept++;
            return;
        }

        _kept = 0;
        _pairModels[_point] = _pair?.Pair.Model!;
        for (int i = 0; i < _points.Length; i++)
        {
            Drive(i, Signal.FromPercent((Stage == null ? _pair!.ResultOf(i) : Stage.Result).HoldingOutput), true);
        }

        if (_point == (_direction > 0 ? Points - 1 : 0))
        {
            _check = new ScheduleCheck(_points, _pair?.Pair.Workspace, _pairModels, Period);
            _trip = new ReturnTrip(this, _points, _pair == null ? 0 : _pair.Pair.Model.ResponseTime / 2);
            OwnPhase = TunePhase.Checking;
        }
        else
        {
            _point += _direction;
        }

        Stage = null;
        _pair = null;
        Report();
    }

    private bool Return(ScheduleCheck check)
    {
        if (_trip!.Work())
        {
            return true;
        }

        if (OwnPhase == TunePhase.Checking && !check.Work())
        {
            OwnPhase = TunePhase.Settling;
            for (int i = 0; i < _points.Length; i++)
            {
                Results[i].Gains = _points[i].GainsAt(Signal.ToPercent(Setpoints[i]));
                Results[i].Details!.Add("worst_ms", check.WorstMs);
            }

            if (check.Verdict != TuneReason.None)
            {
                Advise(
                    "The process changes too much between points " + (check.Below + 1).ToString() + " and " + (check.Below + 2).ToString()
                    + " for the gains to be safe there. Raise tune.points, or narrow tune.low and tune.high.");
                End(TuneStatus.Rejected, check.Verdict);
            }

            return true;
        }

        // One loop goes the rest of the way in auto. A pair may first swing the wrong way, and needs its setpoints led.
        if (OwnPhase == TunePhase.Settling && (_tuner != null || _trip.IsOver))
        {
            End(TuneStatus.Applied, TuneReason.None);
        }

        return OwnPhase != TunePhase.Settling;
    }
}
