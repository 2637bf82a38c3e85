using NanoTune.Cli.Simulation;

namespace NanoTune.Cli.Plants.Physical;

/// <summary>Rigs as people build them. Each starts cold, and keeps every default setting but its direction.</summary>
internal static class RigFamilies
{
    private const double EqualPercentage = 30;

    /// <summary>The twelve families that <c>bench --rigs</c> draws from, in turn.</summary>
    public static IReadOnlyList<(string Name, Func<RigDraw, PlantSpec> Build)> Bench { get; } =
    [
        ("bench-tank", draw => draw.Rig(draw.Pump(), Cylinder(draw, 15, 150))),
        ("big-tank", draw => draw.Rig(draw.Pump(), Cylinder(draw, 300, 2500))),
        ("shaped-tank", draw => Shaped(draw, draw.Toss("cone") ? Tank.Cone : Tank.Sphere)),
        ("two-tanks", draw => draw.Rig(draw.Pump(), TwoTanks(draw))),
        ("big-pump", draw => draw.Rig(draw.Pump(), OneTank(draw.Time("lag", 40, 300), draw.Hold(6, 18), Tank.Cylinder))),
        ("splashing", Splashing),
        ("ultrasonic", Ultrasonic),
        ("sump", PumpedSump),
        ("pulse-meter", draw => draw.Rig(draw.Pump(), Flow(draw, draw.Hold()), new() { Interval = 1, Step = draw.Size("step", 0.6, 2.5) })),
        ("sticky-valve", StickyValve),
        ("long-pipe", LongPipe),
        ("heater", Heater),
    ];

    /// <summary>Those, and the rigs that need a gain schedule or a cascade.</summary>
    public static IReadOnlyList<(string Name, Func<RigDraw, PlantSpec> Build)> All { get; } =
    [
        .. Bench,
        ("cone", draw => Shaped(draw, Tank.Cone)),

        // Sized so that 80 % is within its reach.
        ("valve", draw => draw.Rig(draw.Line() with { Rangeability = EqualPercentage }, Flow(draw, draw.Hold(30, 55)))),
        ("level-flow", LevelFlow),
    ];

    private static Func<IProcess> OneTank(double lag, double hold, Func<double, double> area) => () => new Tank(lag, hold, area);

    private static Func<IProcess> Cylinder(RigDraw draw, double shortest, double longest) =>
        OneTank(draw.Time("lag", shortest, longest), draw.Hold(), Tank.Cylinder);

    private static Func<IProcess> TwoTanks(RigDraw draw)
    {
        (double upper, double lag, double hold) = (draw.Time("upper-lag", 15, 100), draw.Time("lag", 30, 200), draw.Hold());
        return () => new Tank(lag, hold, Tank.Cylinder, new Tank(upper, hold, Tank.Cylinder) { Rim = double.MaxValue });
    }

    private static Func<IProcess> Flow(RigDraw draw, double hold)
    {
        double lag = draw.Time("lag", 0.3, 1.5);
        return () => new Lags(0.5 / hold, 0, lag);
    }

    private static Instrument Coloured(RigDraw draw) =>
        new() { Colour = draw.Size("colour", 0.15, 0.6), ColourMemory = draw.Time("colour-memory", 0.5, 4) };

    private static PlantSpec Shaped(RigDraw draw, Func<double, double> area) =>
        draw.Rig(draw.Pump(), OneTank(draw.Time("lag", 30, 200), draw.Hold(), area));

    private static PlantSpec LevelFlow(RigDraw draw) => draw.Rig(draw.Pump(), TwoTanks(draw), flowMeter: true) with
    {
        SecondNoise = draw.Fixed("flow-noise", 0.3, 0, 10),
        Presets = [new Assignment("cascade", "on"), new Assignment("2.trip.high", "off")],
    };

    private static PlantSpec Splashing(RigDraw draw) => draw.Rig(
        draw.Pump(),
        Cylinder(draw, 15, 150),
        Coloured(draw) with { Wave = draw.Size("wave", 0.2, 1), WavePeriod = draw.Time("wave-period", 0.6, 3) });

    private static PlantSpec Ultrasonic(RigDraw draw) => draw.Rig(
        draw.Pump(),
        Cylinder(draw, 15, 150),
        new() { Interval = draw.Time("interval", 0.2, 1), Step = draw.Size("step", 0.3, 1.2), Echoes = 0.01 },
        draw.Size("noise", 0.2, 0.6, 10));

    private static PlantSpec PumpedSump(RigDraw draw)
    {
        (double spanTime, double inflow, double level) = (draw.Time("span-time", 80, 800), draw.Hold(), draw.Even("level", 25, 45, 0, 100));
        (double wander, double memory) = (draw.Fixed("wander", 0, 0, 100) / 100, draw.Fixed("wander-memory", 60, 0.001));
        PlantSpec rig = draw.Rig(draw.Pump(), () => new Sump(spanTime, inflow, level, new ColouredNoise(wander, memory, draw.Number)));
        return rig with { Presets = [new Assignment("1.action", "reverse")] };
    }

    private static PlantSpec StickyValve(RigDraw draw)
    {
        double stiction = draw.Even("stiction", 1, 5, 0, 50);
        Actuator valve = draw.Line() with
        {
            Rangeability = draw.Toss("equal-percentage") ? EqualPercentage : 0,
            Stiction = stiction,
            SlipJump = stiction * draw.Even("slip", 0, 0.6, 0, 1),
        };
        return draw.Rig(valve, Flow(draw, draw.Hold()), Coloured(draw));
    }

    private static PlantSpec LongPipe(RigDraw draw)
    {
        (double gain, double lag) = (draw.Even("gain", 0.75, 3, 0.01, 100), draw.Time("lag", 3, 20));
        return draw.Rig(draw.Pump(15, 60), () => new Lags(gain, 0, lag));
    }

    private static PlantSpec Heater(RigDraw draw)
    {
        double ambient = draw.Even("ambient", 0, 25, 0, 49), gain = draw.Fixed("gain", (50 - ambient) / 100 / draw.Hold(), 0.01, 100);
        double[] lags = [draw.Time("lag", 150, 1500), draw.Time("lag2", 10, 60), draw.Fixed("lag3", 0)];
        return draw.Rig(draw.Pump(2, 15), () => new Lags(gain, ambient, lags), new() { Interval = 0.8, Step = 0.0625 });
    }
}
