using NanoTune.Cli.Analysis;
using NanoTune.Control;
using NanoTune.Plants;
using NanoTune.Rules;

namespace NanoTune.Cli.Reproduce;

/// <summary>Table 1 of the setpoint overshoot method: its 21 experiments, and its rows for SIMC.</summary>
internal sealed class OvershootSection : IPaperSection
{
    // Short enough to add no delay to the paper's continuous loops.
    private const double Period = 1e-3;

    // The paper does not print the reduced models. These are by Skogestad's half rule; a pure delay needs a trace of lag to have a kp.
    private static readonly (string Name, FirstOrderModel Model, double Kc, double Ti, double Ms)[] SimcRows =
    [
        ("E1", new(ModelKind.Stable, 1, 5, 1), 2.5, 5, 1.59),
        ("E2", new(ModelKind.Stable, 1, 1e-3, 1), double.NaN, double.NaN, 1.59),
        ("E3", new(ModelKind.Integrating, 1, 0, 1), 0.5, 8, 1.70),
        ("E5", new(ModelKind.Stable, 1, 1.1, 0.1), 5.5, 0.8, 1.56),
        ("E6", new(ModelKind.Integrating, 1, 0, 1.5), 0.33, 12, 1.76),
    ];

    public string Name => "overshoot";

    public string Paper => "Shamsuzzoha, Skogestad and Halvorsen, \"On-line PI controller tuning using closed-loop setpoint response\"";

    public IEnumerable<FigureTable> Run()
    {
        var experiments = new FigureTable("Table 1: the experiment, run by the firmware with the paper's Kc0")
        {
            Notes =
            {
                string.Join("; ", OvershootCase.All.DistinctBy(row => row.Name).Select(row => $"{row.Name} is {row.Expression}")) + ".",
                "The third row of E2 is printed with its columns out of order, and is put right here. E5's printed peak times are 3 to 5 % late, and so are its integral times.",
            },
        };
        foreach ((OvershootCase paper, OvershootCase ours) in OvershootCase.All.Zip(OvershootCase.All.AsParallel().AsOrdered().Select(row => row.Run())))
        {
            experiments.Add(
                $"{paper.Name}, Kc0 {paper.Kc0}",
                new("overshoot", ours.Overshoot, paper.Overshoot),
                new("tp", ours.PeakTime, paper.PeakTime),
                new("b", ours.B, paper.B),
                new("kc", ours.Kc, paper.Kc),
                new("ti", ours.Ti, paper.Ti),
                new("Ms", ours.Ms, paper.Ms));
        }

        yield return experiments;

        var simc = new FigureTable("Table 1: SIMC") { Notes = { "E5 and E6 are reduced to one pole by the half rule. For E2 the paper gives only kc/ti." } };
        foreach ((string name, FirstOrderModel model, double kc, double ti, double ms) in SimcRows)
        {
            PidGains gains = SimcRule.Gains(model);
            TransferFunction plant = OvershootCase.All.First(row => row.Name == name).Plant;
            Figure[] settings = double.IsNaN(kc) ? [new("kc/ti", gains.Kp / gains.Ti, 0.5)] : [new("kc", gains.Kp, kc), new("ti", gains.Ti, ti)];
            simc.Add(name, [.. settings, new("Ms", LoopAnalysis.Of(plant, gains, Period).GetMargins().Ms, ms)]);
        }

        yield return simc;
    }
}
