using NanoTune.Cli.Analysis;
using NanoTune.Cli.Plants;
using NanoTune.Cli.Reproduce;
using NanoTune.Cli.Shell;
using NanoTune.Cli.Simulation;
using NanoTune.Control;
using NanoTune.Plants;

namespace NanoTune.Cli.Valve;

/// <summary>A <see cref="FlowValve"/> under the firmware, tested as Sayedain and Boiko do: without noise, by a relay and a setpoint step of 10 % from half flow.</summary>
internal sealed record ValveLoop(double Period, double Tube = 1, double Volume = FlowValve.AssumedChamberVolume, double DeadTime = FlowValve.PapersDeadTime, double Friction = 1)
{
    public const double Step = 10;

    // The least swing, in percent, that is an oscillation and not rounding.
    private const double Stillness = 0.01;

    /// <summary>The gains that the firmware's <c>mrft</c> finds for a gain margin and a C2.</summary>
    public ValveTune Mrft(double gainMargin, double c2) => Tune(new("tune.method", "mrft"), new("tune.gain-margin", gainMargin), new("tune.c2", c2));

    /// <summary>Runs one tune with these settings.</summary>
    /// <exception cref="CommandException">It ended without gains.</exception>
    public ValveTune Tune(params Assignment[] settings)
    {
        TuneRun run = new TuneRun(new RigSetup(new PlantSpec("valve", Create, 0)).With([new("period", Period), new("trip.high", "off"), .. settings])).ByCommand();
        PidGains gains = run.Rig.Device.GetLoop(1).Result.Gains ?? throw CommandException.Failed($"The test of this valve ended as {run.Status} ({run.Reason}): {run.Advice}");
        double cycle = (double)run.Results[0]["tu"]!;
        double[] response = ExactLoop.Follow(Create(), gains, Period, 25 * cycle, Step);
        return new ValveTune(gains, cycle, run.IsApplied, response, StepMetrics.OfSetpointStep(response, Period, 0, Step));
    }

    /// <summary>The margins for small signals, which the air line passes at once.</summary>
    public Margins SmallSignalMargins(ValveTune tune) => LoopAnalysis.Of(Create().Linearize(0, 0), tune.Gains, Period).GetMargins();

    /// <summary>The factor on kp at which the step starts an oscillation that no longer dies away. The air line lags more for such large signals.</summary>
    public double StepGainMargin(ValveTune tune)
    {
        bool Oscillates(double factor)
        {
            PidGains gains = tune.Gains.Copy();
            gains.Kp *= factor;
            double[] response = ExactLoop.Follow(Create(), gains, Period, 60 * tune.Cycle, Step);
            double[] swings = [.. response.Chunk(1 + (response.Length / 4)).Select(quarter => quarter.Max() - quarter.Min())];
            return swings[3] > Math.Max(Stillness, 0.95 * swings[2]);
        }

        (double low, double high) = (0.25, 64);
        while (high > 1.01 * low)
        {
            double middle = Math.Sqrt(low * high);
            (low, high) = Oscillates(middle) ? (low, middle) : (middle, high);
        }

        return Math.Sqrt(low * high);
    }

    private FlowValve Create() => new(Tube, Volume, DeadTime, Friction);
}
