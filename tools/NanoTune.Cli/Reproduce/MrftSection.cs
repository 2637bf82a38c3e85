using NanoTune.Cli.Reports;
using NanoTune.Cli.Valve;
using NanoTune.Rules;

namespace NanoTune.Cli.Reproduce;

/// <summary>The flow loop: the six rules of Table I, the optimisation behind Table II, and what that table achieves.</summary>
internal sealed class MrftSection : IPaperSection
{
    // The paper's dead time already holds its controller's scan, so ours is short.
    private const double Period = 0.02;
    private const double SmallChamber = 1e-4;
    private const double SecondsDrawn = 20;

    private static readonly double[] Margins = [2, 3, 4, 5];
    private static readonly ValveLoop Middle = new(Period);

    // The firmware holds Table II's C2. These are the tubes that its rows stand for, and the C1 printed beside it.
    private static readonly (ValveSize Size, double Tube, double[] C1)[] TableTwo =
    [
        (ValveSize.Large, 0.5, [0.43, 0.26, 0.17, 0.14]),
        (ValveSize.Medium, 1, [0.44, 0.27, 0.17, 0.14]),
        (ValveSize.Small, 2, [0.44, 0.28, 0.17, 0.16]),
    ];

    public string Name => "mrft";

    public string Paper => "Sayedain and Boiko, \"Optimal PI tuning rules for flow loop, based on modified relay feedback test\"";

    public IEnumerable<FigureTable> Run()
    {
        yield return SixRules();
        Entry[] entries = [.. TableTwo.SelectMany(row => Margins.Select((margin, i) => (Valve: Middle with { Tube = row.Tube }, Rule: new MrftRule(margin, row.Size), C1: row.C1[i])))
            .AsParallel().AsOrdered()
            .Select(cell => new Entry(cell.Valve, cell.Rule, cell.C1, cell.Valve.Mrft(cell.Rule.GainMargin, cell.Rule.C2), ValveRule.Derive(cell.Valve, cell.Rule.GainMargin)))];
        yield return Optimised(entries);
        yield return Achieved(entries);
        yield return GeneralRule();
    }

    private static Chart Steps(string title, IEnumerable<(string Name, ValveTune Tune)> tunes) => tunes.Aggregate(
        new Chart(title, "time, s", "change of flow, %"), (chart, entry) => chart.Trend(entry.Name, [.. entry.Tune.Response.Take((int)(SecondsDrawn / Period))], Period));

    private static Figure[] StepFigures(ValveTune tune) =>
        [new("overshoot", Math.Round(tune.Metrics.Overshoot, 1)), new("settling", tune.Metrics.SettlingTime), new("ISE", tune.Metrics.Ise)];

    private static FigureTable SixRules()
    {
        (string Name, ValveTune Tune)[] tunes =
        [
            .. RelayRules.Names().Select(rule => (rule, Middle.Tune(new("tune.method", "relay"), new("tune.rule", rule)))),
            ("mrft, general", Middle.Mrft(3, MrftRule.GeneralC2)),
            ("Table II, margin 2", Middle.Mrft(2, new MrftRule(2, ValveSize.Medium).C2)),
        ];
        var table = new FigureTable("Figure 2: the six rules of Table I on the middle valve, and one of Table II")
        {
            Charts = { Steps("A setpoint step under each rule", tunes) },
            Notes =
            {
                $"The paper gives only a picture. Each rule is a whole tune by the firmware, at a scan of {Period} s, and then a setpoint step of {ValveLoop.Step} % from half flow.",
                "Overshoot is in percent, and the settling time (within 5 %) and the ISE are in seconds. Ms is for small signals; inf means unstable.",
            },
        };
        foreach ((string name, ValveTune tune) in tunes)
        {
            double ms = Middle.SmallSignalMargins(tune) is { IsStable: true } margins ? margins.Ms : double.PositiveInfinity;
            table.Add(tune.IsApplied ? name : name + "*", [new("kp", tune.Gains.Kp), new("ti", tune.Gains.Ti), new("td", tune.Gains.Td), .. StepFigures(tune), new("Ms", ms)]);
        }

        table.Notes.AddRange(tunes.All(entry => entry.Tune.IsApplied) ? [] : ["* The firmware judges these gains unsafe, and does not keep them."]);
        return table;
    }

    private static FigureTable Optimised(Entry[] entries)
    {
        var table = new FigureTable("Table II: the coefficients of least ISE")
        {
            Notes =
            {
                $"The paper omits the chamber's volume, the discharge coefficient, the air's temperature and the spring's preload. We assume {Middle.Volume} m³, 0.8, 293 K and 3 psi.",
                $"The last rows take {SmallChamber} m³ instead. The last column is what our C2 gains over the paper's on our valve.",
            },
        };
        Entry[] small = [.. entries.Where(entry => entry.Valve == Middle).AsParallel().AsOrdered().Select(entry => entry with { Valve = Middle with { Volume = SmallChamber } })
            .Select(entry => entry with { Tune = entry.Valve.Mrft(entry.Rule.GainMargin, entry.Rule.C2), Derived = ValveRule.Derive(entry.Valve, entry.Rule.GainMargin) })];
        foreach (Entry entry in entries.Concat(small))
        {
            table.Add(
                entry.Name + (entry.Valve.Volume == SmallChamber ? ", small chamber" : ""),
                new("C1", entry.Derived.Rule.C1, entry.PrintedC1),
                new("C2", entry.Derived.Rule.C2, entry.Rule.C2),
                new("ISE saved, %", Math.Round(100 * (1 - (entry.Derived.Tune.Metrics.Ise / entry.Tune.Metrics.Ise)), 1) + 0.0));
        }

        return table;
    }

    private static FigureTable Achieved(Entry[] entries)
    {
        var table = new FigureTable("Figure 5: what Table II achieves")
        {
            Source = "promised",
            Charts = { Steps("The middle valve under Table II", entries.Where(entry => entry.Valve == Middle).Select(entry => ($"gain margin {entry.Rule.GainMargin}", entry.Tune))) },
            Notes =
            {
                "The gain margin after the step is the factor on kp at which the step starts a lasting oscillation.",
                "The air line lags only for large signals, so small ones have another margin.",
            },
        };
        foreach ((Entry entry, Figure[] figures) in entries.Zip(entries.AsParallel().AsOrdered().Select(entry => Achievement(entry.Valve, entry.Tune, entry.Rule.GainMargin))))
        {
            table.Add(entry.Name, figures);
        }

        return table;
    }

    private static FigureTable GeneralRule() => TableTwo.SelectMany(row => Margins.Select(margin => (Valve: Middle with { Tube = row.Tube }, Margin: margin)))
        .AsParallel().AsOrdered()
        .Select(cell => (Name: NameOf(cell.Valve, cell.Margin), Figures: Achievement(cell.Valve, cell.Valve.Mrft(cell.Margin, MrftRule.GeneralC2), cell.Margin)))
        .AsSequential()
        .Aggregate(new FigureTable($"What the general rule, C2 = {MrftRule.GeneralC2}, achieves") { Source = "promised" }, (table, row) => table.Add(row.Name, row.Figures));

    private static Figure[] Achievement(ValveLoop valve, ValveTune tune, double promised) =>
        [new("after step", valve.StepGainMargin(tune), promised), new("small signal", valve.SmallSignalMargins(tune).GainMargin, promised), .. StepFigures(tune)];

    private static string NameOf(ValveLoop valve, double margin) => $"tube {valve.Tube}, margin {margin}";

    /// <summary>A cell of Table II: the paper's rule, the firmware's tune with it, and the rule that we derive.</summary>
    private sealed record Entry(ValveLoop Valve, MrftRule Rule, double PrintedC1, ValveTune Tune, ValveRule Derived)
    {
        public string Name => NameOf(Valve, Rule.GainMargin);
    }
}
