using NanoTune.Cli.Analysis;
using NanoTune.Cli.Plants;
using NanoTune.Cli.Simulation;
using NanoTune.Control;
using NanoTune.Plants;
using NanoTune.Rules;

namespace NanoTune.Cli.Reproduce;

/// <summary>The modulus-margin rule on one loop. The paper has no model of its rig, so the reference is a separate calculation from its formulas.</summary>
internal sealed class RelayDelaySection : IPaperSection
{
    private const double SecondFrequency = 0.9;
    private const double Period = 0.02;

    // Found by stepping α by 0.1°, as the paper does.
    private static readonly Design[] Designs =
    [
        new("1/(s+1)^3", 0.5, 46.9, 5.267, 1.961, 0.490, 0.499),
        new("1/(s+1)^3", 0.7, 29.7, 3.136, 2.564, 0.641, 0.699),
        new("1/(s+1)^6", 0.7, 11.0, 0.742, 5.246, 1.311, 0.700),
        new("exp(-s)/(5s+1)", 0.5, 21.9, 4.558, 1.666, 0.417, 0.497),
    ];

    public string Name => "relay-delay";

    public string Paper => "Ionescu, Maxim, Copot and De Keyser, \"Robust PID auto-tuning for the quadruple tank system\"";

    public IEnumerable<FigureTable> Run()
    {
        yield return Designs.Aggregate(
            new FigureTable("The rule, from exact points")
            {
                Source = "reference",
                Notes = { $"The points are at the ultimate frequency and at {SecondFrequency} of it. Alpha is in degrees. The margin is that of the PID without its derivative filter." },
            },
            (table, design) => table.Add(design.Name, FromExactPoints(design)));
        yield return Designs.Aggregate(
            new FigureTable("The whole tune, by the firmware")
            {
                Source = "reference",
                Notes = { $"At a scan of {Period} s, without noise. The relay finds its own two points, and the margin includes the derivative filter and the scan." },
            },
            (table, design) => table.Add(design.Name, ByFirmware(design)));
    }

    private static Figure[] FromExactPoints(Design design)
    {
        TransferFunction plant = PlantExpression.Parse(design.Plant)[0];
        double first = UltimatePoint.Of(plant)!.Frequency, second = SecondFrequency * first;
        var rule = new ModulusMarginRule(first, plant.Magnitude(first), plant.Phase(first), second, plant.Magnitude(second), plant.Phase(second));
        PidGains gains = rule.Gains(design.Margin);
        gains.Tf = 0;
        return
        [
            new("alpha", double.RadiansToDegrees(rule.Angle(design.Margin)), design.Alpha) { DiffersInPoints = true },
            .. design.Beside(gains, LoopAnalysis.Of(plant, gains, 1e-4)),
        ];
    }

    private static Figure[] ByFirmware(Design design)
    {
        RigSetup setup = new RigSetup(PlantCatalog.Find(design.Plant) with { Noise = 0 }).WithMethod("relay-delay").With(new("period", Period), new("tune.modulus-margin", design.Margin));
        TuneRun run = new TuneRun(setup).ByCommand();
        return TrueLoop.Tuned(setup, run.Rig) is { } loop ? design.Beside(run.Rig.Device.GetLoop(1).Result.Gains!, loop) : [new("margin", double.NaN, design.Reached)];
    }

    private sealed record Design(string Plant, double Margin, double Alpha, double Kp, double Ti, double Td, double Reached)
    {
        public string Name => $"{Plant}, r {Margin}";

        public Figure[] Beside(PidGains gains, LoopAnalysis loop) =>
            [new("Kp", gains.Kp, Kp), new("Ti", gains.Ti, Ti), new("Td", gains.Td, Td), new("margin", loop.IsStable ? loop.GetMargins().ModulusMargin : 0, Reached)];
    }
}
