using NanoTune.Boards.Virtual;
using NanoTune.Cli.Analysis;
using NanoTune.Plants;

namespace NanoTune.Cli.Simulation;

/// <summary>A cascade's plant without its inner sensor: loop 1 drives the pump itself.</summary>
internal sealed class SingleLoop(IPlant plant, int pump) : IPlant
{
    public int Channels => 1;

    /// <summary>The rig of a cascade as one loop, with the outer loop's settings and the inner one's for the pump.</summary>
    public static RigSetup Beside(RigSetup cascade, VirtualRig rig)
    {
        int pump = rig.PumpOf(0);
        IPlant Create() => new SingleLoop(cascade.Plant.Create(), pump);
        string[] outer =
            ["span.low", "span.high", "setpoint", "trip.high", "tune.method", "tune.structure", "tune.ms", "tune.noise", "tune.limit"];
        Assignment Take(string from, string to) => new(to, rig.Command($"get {from}"));
        return cascade with
        {
            Plant = cascade.Plant with { Create = Create, Presets = [], NeedsCommissioning = false },
            Settings =
            [
                Take("period", "period"), .. outer.Select(key => Take("1." + key, key)),
                .. ((string[])["output.min", "output.max", "output.rate", "tune.amplitude"]).Select(key => Take("2." + key, key)),
                Take($"{pump + 1}.actuator.dead-zone", "actuator.dead-zone"),
                new("action", Create().Linearize(0, 0).IsReverseActing() ? "reverse" : "direct"),
            ],
        };
    }

    public double GetMeasurement(int channel) => plant.GetMeasurement(0);

    public double GetDrive(int channel) => plant.GetDrive(pump);

    public void SetDrive(int channel, double percent) => plant.SetDrive(pump, percent);

    public void Advance(double seconds) => plant.Advance(seconds);

    public void Settle(double first, double second) => plant.Settle(first, second);

    public TransferFunction Linearize(int sensor, int actuator) => plant.Linearize(0, pump);
}
