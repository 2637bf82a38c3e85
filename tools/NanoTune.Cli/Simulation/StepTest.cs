using NanoTune.Boards.Virtual;
using NanoTune.Cli.Analysis;
using NanoTune.Firmware;
using NanoTune.Plants;

namespace NanoTune.Cli.Simulation;

/// <summary>One loop's answer to a step, through the whole firmware, from rest and with the noise turned off.</summary>
/// <param name="Size">The step, in percent.</param>
/// <param name="Trace">Every loop's signals from the step on.</param>
/// <param name="Metrics">The stepped loop's figures.</param>
internal sealed record StepTest(double Size, Trace Trace, StepMetrics Metrics)
{
    // Steps are as large as they can be without often saturating the output or the sensor.
    private const double LargestSetpointStep = 5;
    private const double LargestLoad = 10;
    private const double AimedLoadError = 5;
    private const double FewestCycles = 4;
    private const int MostDoublings = 7;
    private const int ScansToBelieveAJump = 25;
    private const int MostScans = 300_000;

    /// <summary>Steps the setpoint of loop 0 or 1, and puts it back afterwards.</summary>
    public static StepTest OfSetpoint(VirtualRig rig, int loop)
    {
        PlantScale scale = Rest(rig);
        string key = $"{loop + 1}.setpoint";
        double setpoint = rig.Get(key);
        double start = Signal.ToPercent(rig.Loops()[loop].Setpoint);
        double size = Math.Clamp(Math.Floor(50 * scale.Gain), 1, LargestSetpointStep) * (start > 75 ? -1 : 1);
        rig.Set(key, setpoint + (size / 100 * (rig.Get($"{loop + 1}.span.high") - rig.Get($"{loop + 1}.span.low"))));
        StepTest test = Follow(rig, size, scale, trace => StepMetrics.OfSetpointStep(Resolved(trace.Loops[loop]), trace.Period, start, start + size));
        rig.Set(key, setpoint);
        return test;
    }

    /// <summary>Adds a load at the actuator of loop 0 or 1, and takes it away afterwards.</summary>
    public static StepTest OfLoad(VirtualRig rig, int loop)
    {
        PlantScale scale = Rest(rig);
        int channel = rig.PumpOf(loop);
        double setpoint = Signal.ToPercent(rig.Loops()[loop].Setpoint);
        double size = Math.Min(LargestLoad, AimedLoadError / scale.Gain) * (rig.Plant.GetDrive(channel) < 50 ? -1 : 1);
        rig.SetLoad(channel, size);
        StepTest test = Follow(rig, size, scale, trace => StepMetrics.OfLoadStep(Resolved(trace.Loops[loop]), trace.Period, setpoint, size));
        rig.SetLoad(channel, 0);
        return test;
    }

    // A loop hunts between the counts on either side of its setpoint, and that is no overshoot.
    private static IEnumerable<double> Resolved(Trace.Signals signals) =>
        signals.Measurement.Select(value => Math.Abs(value - signals.Setpoint[^1]) <= 100.0 / Signal.FullScaleCounts ? signals.Setpoint[^1] : value);

    /// <summary>Leaves every loop in auto, at rest at its setpoint.</summary>
    public static PlantScale Rest(VirtualRig rig)
    {
        int[] numbers = [.. Enumerable.Range(1, rig.Plant.Channels)];
        foreach (int number in numbers)
        {
            // Noise that stops dead is just what a frozen sensor looks like.
            rig.Command($"set {number}.trip.frozen off");
            rig.GetSensor(number - 1).Noise = 0;
            rig.GetSensor(number - 1).Transmitter = null;
        }

        // The firmware believes such a jump only from the sensor's next reading.
        for (int scan = 0; scan < ScansToBelieveAJump; scan++)
        {
            rig.Plant.AtSetpointsOf(rig);
            rig.Step();
        }

        rig.Device.Execute("ack");
        Array.ForEach(numbers, number => rig.Device.Execute($"mode {number} manual"));
        rig.Plant.AtSetpointsOf(rig);
        rig.HoldPlant();
        rig.Step();
        if (rig.IsCascade())
        {
            rig.Set("2.setpoint", double.Lerp(rig.Get("2.span.low"), rig.Get("2.span.high"), rig.Plant.GetMeasurement(1) / 100));
        }

        // A cascade's inner loop closes first.
        Array.ForEach([.. Enumerable.Reverse(numbers)], number => rig.Device.Execute($"mode {number} auto"));
        return PlantScale.Of(LoopAnalysis.Linearize(rig.Plant.AtSetpointsOf(rig)).Cast<TransferFunction>());
    }

    // Runs for three times as long as the loop takes to settle, so that the tail counts in the IAE.
    private static StepTest Follow(VirtualRig rig, double size, PlantScale scale, Func<Trace, StepMetrics> measure)
    {
        var trace = new Trace(rig);
        double first = Math.Max(FewestCycles * scale.Period, 100 * trace.Period);
        double longest = Math.Min(first * (1 << MostDoublings), MostScans * trace.Period);
        StepMetrics metrics;
        do
        {
            trace.Run(Math.Min(Math.Max(first, trace.Duration), longest - trace.Duration));
            metrics = measure(trace);
        }
        while (trace.Duration < Math.Min(3 * metrics.SettlingTime, longest) && rig.Loops().All(loop => loop.State == LoopState.Auto));
        return new StepTest(size, trace, metrics);
    }
}
