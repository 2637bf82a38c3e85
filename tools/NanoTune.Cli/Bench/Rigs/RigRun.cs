using System.Text.Json.Nodes;
using NanoTune.Boards.Virtual;
using NanoTune.Cli.Analysis;
using NanoTune.Cli.Simulation;
using NanoTune.Control;
using NanoTune.Firmware;
using NanoTune.Plants;
using NanoTune.Tuning;

namespace NanoTune.Cli.Bench.Rigs;

/// <summary>One press of the button on a cold rig, scored on the true plant.</summary>
internal sealed class RigRun
{
    /// <summary>The highest true Ms that counts as a success.</summary>
    public const double SuccessfulMs = 1.8;

    /// <summary>How long a tuned loop must stay in auto.</summary>
    public const double WatchedSeconds = 600;

    // Ziegler and Nichols's rule and its kin aim at quarter-amplitude decay, and give peaks of 3 to 4 on an exact model.
    private const double RingingMsOfARule = 4.5;

    private const double FloorPeriods = 3.5;
    private const double PressSeconds = 0.2;

    private readonly VirtualRig _rig;
    private readonly TraceFile? _trace;

    private RigRun(RigSetup setup, TraceFile? trace) => (_rig, _trace) = (setup.CreateRig(), trace);

    private double Highest { get; set; }

    /// <summary>Tunes the rig, and then runs it for <paramref name="watch"/> seconds more.</summary>
    public static RigScore Score(DrawnRig drawn, RigSetup setup, double watch, TraceFile? trace = null)
    {
        var run = new RigRun(setup, trace);
        VirtualRig rig = run._rig;
        Loop loop = rig.Device.GetLoop(1);
        run.Press();
        var result = JsonNode.Parse(rig.Command("result 1"))!;
        var score = new RigScore(drawn, (string)result["status"]!, (string?)result["reason"] ?? "")
        {
            Duration = (double?)result["duration"] ?? 0,
            RingingMs = (string?)result["method"] == Methods.Names[0] ? SampledLoop.RingingMs : RingingMsOfARule,
            Parameters = setup.Plant.Parameters,
        };
        TransferFunction plant = setup.Plant.Create().AtSetpointsOf(rig).Linearize(0, 0);
        if (loop.Result.Status == TuneStatus.Applied)
        {
            PidGains gains = TrueLoop.GainsAtSetpoint(rig, loop);
            double sampledMs = PeakOf(SampledLoop.Of(plant, gains, rig.Device.Period, rig.ActionOf(0)));
            double ms = watch > 0 ? PeakOf(TrueLoop.InUse(setup, rig).GetMargins()) : sampledMs;
            run.Run(watch);

            // A trial that takes the gains back leaves the loop in auto too.
            bool isKept = loop.State == LoopState.Auto && loop.Result.Status == TuneStatus.Applied;
            score = score with { Gains = gains, Ms = ms, SampledMs = sampledMs, IsKept = isKept };
        }
        else
        {
            // What is on its way through a dead time still counts towards the highest level.
            run.Run(watch);
        }

        return score with { Highest = run.Highest, Floor = watch > 0 ? Floor(setup, rig, plant) : double.NaN };
    }

    private static double PeakOf(Margins margins) => margins.IsStable ? margins.Ms : double.PositiveInfinity;

    // The time to reach the setpoint with the output at whichever end gets there, and then a few ultimate periods.
    private static double Floor(RigSetup setup, VirtualRig rig, TransferFunction linear)
    {
        IPlant plant = setup.Plant.Create();
        double setpoint = Signal.ToPercent(rig.Device.GetLoop(1).Setpoint), period = rig.Device.Period, longest = rig.Time + WatchedSeconds;
        int side = Math.Sign(setpoint - plant.GetMeasurement(0));
        plant.SetDrive(0, side > 0 == linear.IsReverseActing() ? 0 : 100);
        double time = 0;
        for (; side * (setpoint - plant.GetMeasurement(0)) > 0 && time < longest; time += period)
        {
            plant.Advance(period);
        }

        return time + (FloorPeriods * UltimatePoint.Of(linear.Delayed(period / 2))!.Period);
    }

    private void Press()
    {
        Step();
        _rig.Board.IsButtonDown = true;
        Run(PressSeconds);
        _rig.Board.IsButtonDown = false;
        Run(PressSeconds);
        while (_rig.IsTuning)
        {
            Step();
        }
    }

    private void Run(double seconds)
    {
        for (double end = _rig.Time + seconds; _rig.Time < end;)
        {
            Step();
        }
    }

    private void Step()
    {
        _rig.Step();
        _trace?.Add(_rig);
        Highest = Math.Max(Highest, _rig.Plant.GetMeasurement(0));
    }
}
