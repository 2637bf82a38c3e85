using NanoTune.Control;
using NanoTune.Plants;

namespace NanoTune.Cli.Reproduce;

/// <summary>The firmware's PID and setpoint filter on a plant with a perfect sensor, as the papers simulate their loops.</summary>
internal static class ExactLoop
{
    /// <summary>The measurement's change at each scan after a setpoint step or a load at the input, both in percent. The plant must be at rest.</summary>
    public static double[] Follow(IPlant plant, PidGains gains, double period, double seconds, double step = 0, double load = 0)
    {
        double rest = plant.GetMeasurement(0);
        var filter = new SetpointFilter();
        filter.Configure(gains.SetpointLead, gains.SetpointLag, period);
        filter.Start(Signal.FromPercent(rest));
        var pid = new Pid(gains, period) { Setpoint = Signal.FromPercent(rest) };
        pid.SetLimits(0, Signal.Span, 0);
        pid.Start(pid.Setpoint, Signal.FromPercent(plant.GetDrive(0)));

        double[] changes = new double[(int)Math.Round(seconds / period)];
        for (int scan = 0; scan < changes.Length; scan++)
        {
            changes[scan] = plant.GetMeasurement(0) - rest;
            pid.Setpoint = filter.Step(Signal.FromPercent(rest + step));
            plant.SetDrive(0, load + Signal.ToPercent(pid.Step(Signal.FromPercent(plant.GetMeasurement(0)))));
            plant.Advance(period);
        }

        return changes;
    }
}
