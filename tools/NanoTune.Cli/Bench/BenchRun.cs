using System.Numerics;
using NanoTune.Cli.Analysis;
using NanoTune.Cli.Simulation;
using NanoTune.Control;

namespace NanoTune.Cli.Bench;

/// <summary>One method's tune of one plant, scored on the true plant.</summary>
internal sealed class BenchRun
{
    /// <summary>Runs the tune through the whole firmware.</summary>
    public BenchRun(BenchRig rig, string method)
    {
        BatchPlant plant = Plant = rig.Plant;
        RigSetup setup = rig.Setup.WithMethod(method);
        TuneRun run = new TuneRun(setup).ByCommand();
        (Method, Status, Reason, IsApplied) = (run.Method, run.Status, run.Reason, run.IsApplied);
        RequestedMs = run.Rig.Get("1.tune.ms");
        Gains = run.Rig.Device.GetLoop(1).Result.Gains;
        Margins = TrueLoop.Tuned(setup, run.Rig)?.GetMargins();
        UltimatePoint ultimate = UltimatePoint.Of(plant.Model)!;
        Periods = run.Duration / ultimate.Period;
        if (run.Rig.Device.GetLoop(1).Result.Point is { } point)
        {
            // The controller sees the plant behind half a scan of delay.
            var s = new Complex(0, point.Frequency);
            Complex ratio = Complex.FromPolarCoordinates(point.Magnitude, point.Phase) / (plant.Model.At(s) * Complex.Exp(-s * run.Trace.Period / 2));
            (PointGainError, PointPhaseError) = (100 * Math.Abs(ratio.Magnitude - 1), Math.Abs(double.RadiansToDegrees(ratio.Phase)));
        }

        if (IsApplied && Margins!.IsStable)
        {
            LoadIae = LinearResponse.LoadIae(plant.Model, Gains!, run.Trace.Period);
            Overshoot = LinearResponse.Setpoint(plant.Model, Gains!, run.Trace.Period).Overshoot;
            bool isPid = Gains!.Td > 0 || (Method == "auto" && run.Rig.Command("get 1.tune.structure") == "pid");
            RelativeIae = LoadIae / ((isPid ? plant.BestPid : plant.BestPi)?.LoadIae ?? (ultimate.Period * ultimate.Magnitude));
        }
    }

    public BatchPlant Plant { get; }

    public string Method { get; }

    public string Status { get; }

    public string Reason { get; }

    public bool IsApplied { get; }

    public double RequestedMs { get; }

    /// <summary>Null if the tune computed none.</summary>
    public PidGains? Gains { get; }

    /// <summary>Null if the tune computed no gains.</summary>
    public Margins? Margins { get; }

    /// <summary>The true Ms; infinite if the loop is unstable or has no gains.</summary>
    public double Ms => Margins is { IsStable: true } ? Margins.Ms : double.PositiveInfinity;

    /// <summary>How long the tune took, in ultimate periods.</summary>
    public double Periods { get; }

    /// <summary>How far the point that a relay measured is from the true response, in percent; NaN if the method measures none.</summary>
    public double PointGainError { get; } = double.NaN;

    /// <summary>Likewise, in degrees.</summary>
    public double PointPhaseError { get; } = double.NaN;

    /// <summary>After a setpoint step, in percent; NaN unless the gains were applied and are stable.</summary>
    public double Overshoot { get; } = double.NaN;

    /// <summary>After a unit load step, in seconds; NaN unless the gains were applied and are stable.</summary>
    public double LoadIae { get; } = double.NaN;

    /// <summary><see cref="LoadIae"/> over that of the best PI or PID; where that is not known, over the ultimate period times the plant's gain there.</summary>
    public double RelativeIae { get; } = double.NaN;
}
