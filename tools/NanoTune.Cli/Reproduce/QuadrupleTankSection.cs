using NanoTune.Boards.Virtual;
using NanoTune.Cli.Analysis;
using NanoTune.Cli.Plants;
using NanoTune.Cli.Reports;
using NanoTune.Cli.Shell;
using NanoTune.Cli.Simulation;
using NanoTune.Firmware;
using NanoTune.Plants;

namespace NanoTune.Cli.Reproduce;

/// <summary>The paper's setpoint and disturbance experiments, repeated on Johansson's model with each of the three tuners.</summary>
internal sealed class QuadrupleTankSection : IPaperSection
{
    // In cm. The paper has 5 and 15, in tanks half as high again as these.
    private const double TuningLevel = 4;
    private const double HighLevel = 12;
    private const double Step = 1;
    private const double PercentPerCm = 5;
    private const double ModulusMargin = 0.7;

    public string Name => "quad-tank";

    public string Paper => "Ionescu, Maxim, Copot and De Keyser, \"Robust PID auto-tuning for the quadruple tank system\"";

    public IEnumerable<FigureTable> Run()
    {
        yield return Table(
            new Study("Non-minimum phase, paired crossed", "quad-tank-nmp", "crossed", Diverted: 0.1, Seconds: 1500),
            "The paper diverts all of it. On this rig no pump speeds would then hold both levels.",
            "The paper gives no model of its own rig, so its Table 2 cannot be compared figure for figure. It has menani-koivo's MSE at 1.6 to 3.2 times relay-delay's.");
        yield return Table(new Study("Minimum phase, paired straight", "quad-tank", "straight", Diverted: 1, Seconds: 600));
    }

    private static FigureTable Table(Study study, params string[] notes)
    {
        var table = new FigureTable(study.Title);
        table.Notes.AddRange(
        [
            $"Each method tunes once, with both tanks at {TuningLevel} cm, for a modulus margin of {ModulusMargin}. At each level, tank 1's setpoint rises by {Step} cm, and {study.Seconds} s later "
            + $"{100 * study.Diverted} % of tank 3's outflow goes to the basin. Each MSE is in cm², over {study.Seconds} s. Ms is the worse loop's, at that level.",
            "The schedule is auto's, with a point at each of the two levels.",
            .. notes,
        ]);
        Assignment[] schedule =
            [new("tune.low", PercentPerCm * TuningLevel), new("tune.high", PercentPerCm * HighLevel), new("tune.points", 2)];
        (string Name, TuneRun Run)[] tunes =
            [.. Methods.ForPairs.Select(method => (method, study.Tune(method))), ("schedule", study.Tune("auto", schedule))];
        foreach (double level in (double[])[TuningLevel, HighLevel])
        {
            Chart[] charts = [.. Enumerable.Range(1, 2).Select(tank => new Chart($"Tank {tank}, from {level} cm", "time, s", "level, cm") { Height = 240 })];
            foreach ((string name, TuneRun tune) in tunes)
            {
                (double ms, Trace trace) = study.Experiment(tune, level);
                string trip = tune.Rig.Loops().All(loop => loop.State == LoopState.Auto) ? "" : ", left auto";
                table.Add($"{name}, {level} cm{trip}", [new("tune, s", tune.Duration), new("Ms", ms), .. Errors(trace)]);
                foreach ((int tank, Chart chart) in charts.Index())
                {
                    chart.Trend(name, [.. trace.Loops[tank].Measurement.Select(percent => percent / PercentPerCm)], trace.Period);
                }
            }

            table.Charts.AddRange(charts);
        }

        return table;
    }

    private static IEnumerable<Figure> Errors(Trace trace)
    {
        int half = trace.Loops[0].Measurement.Count / 2;
        double Mse(int tank, int start) =>
            trace.Loops[tank].Measurement.Zip(trace.Loops[tank].Setpoint, (level, setpoint) => (level - setpoint) / PercentPerCm).Skip(start).Take(half).Average(error => error * error);
        return [new("step, tank 1", Mse(0, 0)), new("step, tank 2", Mse(1, 0)), new("load, tank 1", Mse(0, half)), new("load, tank 2", Mse(1, half))];
    }

    /// <summary>A rig, the share of tank 3's outflow that the disturbance takes, and how long each experiment is followed.</summary>
    private sealed record Study(string Title, string Plant, string Pairing, double Diverted, double Seconds)
    {
        public TuneRun Tune(string method, params Assignment[] settings)
        {
            PlantSpec plant = PlantCatalog.Find(Plant);
            IPlant AtTuningLevel()
            {
                IPlant tanks = plant.Create();
                tanks.Settle(PercentPerCm * TuningLevel, PercentPerCm * TuningLevel);
                return tanks;
            }

            TuneRun tune = new TuneRun(new RigSetup(plant with { Create = AtTuningLevel, Noise = 0 })
                .With(new Assignment("pairing", Pairing), new Assignment("setpoint", PercentPerCm * TuningLevel), new Assignment("tune.ms", Math.Round(1 / ModulusMargin, 2)))
                .With(new Assignment("tune.modulus-margin", ModulusMargin))
                .With(settings)
                .WithMethod(method)).ByCommand();
            return tune.IsApplied ? tune : throw CommandException.Failed($"{method} did not tune {Plant}. {tune.Advice}");
        }

        public (double Ms, Trace Trace) Experiment(TuneRun tune, double level)
        {
            VirtualRig rig = tune.Rig;
            var tanks = (QuadrupleTank)rig.Plant;
            rig.Set("1.setpoint", PercentPerCm * level);
            rig.Set("2.setpoint", PercentPerCm * level);
            LoopAnalysis analysis = TrueLoop.InUse(tune.Setup, rig);
            StepTest.Rest(rig);

            var trace = new Trace(rig);
            rig.Set("1.setpoint", PercentPerCm * (level + Step));
            trace.Run(Seconds);
            tanks.Diverted = Diverted;
            trace.Run(Seconds);
            tanks.Diverted = 0;
            return (analysis.WorstMs, trace);
        }
    }
}
