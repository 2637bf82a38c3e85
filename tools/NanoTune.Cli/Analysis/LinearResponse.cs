using NanoTune.Control;
using NanoTune.Plants;

namespace NanoTune.Cli.Analysis;

/// <summary>The firmware's PID on a linear plant, with no noise, quantisation or saturation: a score for the gains alone.</summary>
internal static class LinearResponse
{
    private const int MostScans = 2_000_000;
    private const double NegligibleShare = 1e-3;

    /// <summary>The integrated absolute error after a unit load step at the plant's input, in seconds. The loop must be stable.</summary>
    public static double LoadIae(TransferFunction plant, PidGains gains, double period, ControlAction action = ControlAction.Direct) =>
        Load(plant, gains, period, action).Iae;

    /// <summary>The response to a load step at the plant's input, until it has died away.</summary>
    public static StepMetrics Load(TransferFunction plant, PidGains gains, double period, ControlAction action = ControlAction.Direct)
    {
        // The error peaks near load/kp, and must fit the signal format.
        double load = 20 * Math.Min(1, gains.Kp);
        return StepMetrics.OfLoadStep(Run(plant, gains, period, action, 0, load), period, 0, load);
    }

    /// <summary>The response to a setpoint step, until it has died away.</summary>
    public static StepMetrics Setpoint(TransferFunction plant, PidGains gains, double period, ControlAction action = ControlAction.Direct)
    {
        double step = 20 / Math.Max(1, gains.Kp);
        return StepMetrics.OfSetpointStep(Run(plant, gains, period, action, step, 0), period, 0, step);
    }

    private static List<double> Run(TransferFunction plant, PidGains gains, double period, ControlAction action, double setpoint, double load)
    {
        var path = new LinearPath(plant);
        var pid = new Pid(gains, period, action);
        pid.SetLimits(-Signal.Limit, Signal.Limit, 0);
        pid.Start(0, 0);
        var filter = new SetpointFilter();
        filter.Configure(gains.SetpointLead, gains.SetpointLag, period);

        List<double> measurements = [];
        int stretch = (int)Math.Clamp(4 * (plant.Delay + gains.Ti) / period, 200, MostScans);
        for (double total = 0, latest = 1; latest > NegligibleShare * total && measurements.Count < MostScans; total += latest)
        {
            latest = 0;
            for (int i = 0; i < stretch; i++)
            {
                measurements.Add(path.Output);
                latest += Math.Abs(path.Output - setpoint);
                pid.Setpoint = filter.Step(Signal.FromPercent(setpoint));
                path.Advance(load + Signal.ToPercent(pid.Step(Signal.FromPercent(path.Output))), period);
            }
        }

        return measurements;
    }
}
