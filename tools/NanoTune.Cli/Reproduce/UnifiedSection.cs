using NanoTune.Cli.Analysis;
using NanoTune.Cli.Reports;
using NanoTune.Control;
using NanoTune.Plants;
using NanoTune.Rules;

namespace NanoTune.Cli.Reproduce;

/// <summary>The three case studies of the unified rule: its gains, and Tables 1 to 3 with the rival rules.</summary>
internal sealed class UnifiedSection : IPaperSection
{
    private const double Period = 0.001;

    // In percent: small enough that no derivative kick saturates the output.
    private const double Step = 1;

    // The printed setpoint integrals fit a step this long after the integration starts, with the full error counted meanwhile.
    private const double IdleTime = 3;

    // Likewise, the printed ITAEd fit a clock that starts this long before the load.
    private const double LoadTime = 0.2;

    public string Name => "unified";

    public string Paper => "Normey-Rico and Guzmán, \"Unified PID tuning approach for stable, integrative and unstable dead-time processes\"";

    public IEnumerable<FigureTable> Run()
    {
        var stable = new Study(new FirstOrderModel(ModelKind.Stable, 1, 1, 0.5), TransferFunction.FirstOrder(1, 1, 0.5), 12.5);
        var integrating = new Study(new FirstOrderModel(ModelKind.Integrating, 1, 0, 1), TransferFunction.Integrator(1, 1), 30, 3.84, 6.4);
        var unstable = new Study(new FirstOrderModel(ModelKind.Unstable, 1, 1, 0.4), TransferFunction.FirstOrder(-1, -1, 0.4), 12.5, 0.46, 1.86);

        yield return new FigureTable("The rule's gains, in series form")
        {
            Notes =
            {
                "The stable case prints kc/Ti for kc. The integrating case's gains are those of To = 2.7, not of the printed 2.75.",
                "The unstable case's Ti and responses are those of To = 0.38, and its printed kc of 1.07 would barely hold the plant.",
            },
        }
            .Add("stable, To 0.4", Gains(stable, 0.4, 1.94, 0.784, 0.25, 0.31))
            .Add("integrating, To 2.7", Gains(integrating, 2.7, 0.48, 6.4, 0.5, 0.56))
            .Add("unstable, To 0.4", Gains(unstable, 0.4, 1.07, 1.86, 0.2, 0.21))
            .Add("unstable, To 0.38", Gains(unstable, 0.38, 1.07, 1.86, 0.2, 0.21));

        yield return Responses(
            "Table 1: exp(-0.5s)/(s+1)",
            stable,
            [
                ("unified, To 0.4", stable.Unified(0.4), [25.32, 3.93, 7.68, 0.80, 0.52, 0.87]),
                ("Padma", stable.Rival(2.5, 1.25, 0.217), [30.20, 4.08, 8.58, 0.80, 0.52, 1.10]),
                ("Lee 1998", stable.Rival(2.01, 1.21, 0.18), [16.98, 3.97, 7.87, 0.81, 0.60, 1.20]),
                ("Skogestad", stable.Rival(1.96, 1, 0), [48.02, 4.46, 10.64, 0.81, 0.63, 1.31]),
            ],
            "The paper's rows for Padma and Lee are exchanged here: its text gives Lee the least overshoot, and Lee's Ti/kc is 0.60.",
            $"Both steps are unit steps, at a scan of {Period} s. The rivals' derivative is taken to act on the measurement, with a filter of td/10.",
            "OS is in percent. The paper does not define tr; ours is the first arrival at the setpoint.",
            $"IAEr and ITAEr include {IdleTime} s of full error before the step, and ITAEd is timed from {LoadTime} s before the load, which is what the printed values fit.");

        yield return Responses(
            "Table 2: exp(-s)/s",
            integrating,
            [
                ("unified, To 2.7", integrating.Unified(2.7), [1.04, 5.81, 18.60, 7.80, 13.2, 89.90]),
                ("Lee 2000", integrating.Rival(0.502, 6.87, 0.219), [2.10, 6.00, 20.40, 7.90, 13.67, 96.35]),
                ("Skogestad", integrating.Rival(0.526, 7.6, 0), [0.59, 5.81, 18.90, 12.7, 14.46, 110.42]),
            ]);

        yield return Responses(
            "Table 3: exp(-0.4s)/(s-1)",
            unstable,
            [
                ("unified, To 0.4", unstable.Unified(0.4), [9.90, 3.88, 7.53, 1.4, 0.71, 1.14]),
                ("unified, To 0.38", unstable.Unified(0.38), [9.90, 3.88, 7.53, 1.4, 0.71, 1.14]),
                ("Padma", unstable.Rival(2.75, 2.22, 0.21), [13.00, 4.02, 8.34, 2.10, 0.86, 1.58]),
                ("Lee 2000", unstable.Rival(2.90, 2.10, 0.16), [9.07, 3.91, 7.63, 1.5, 0.75, 1.26]),
            ]);
    }

    private static Figure[] Gains(Study study, double to, double kc, double ti, double td, double alpha)
    {
        UnifiedRule rule = study.Rule(to);
        return [new("kc", rule.Kc, kc), new("Ti", rule.Ti, ti), new("Td", rule.Td, td), new("alpha", rule.Alpha, alpha)];
    }

    private static FigureTable Responses(string title, Study study, (string Name, PidGains Gains, double[] Printed)[] controllers, params string[] notes)
    {
        var table = new FigureTable(title) { Charts = { new Chart("Setpoint step, then a load of 0.3", "time, s", "measurement") } };
        table.Notes.AddRange(notes);
        foreach ((string name, PidGains gains, double[] printed) in controllers)
        {
            double[] setpoint = ExactLoop.Follow(new LinearPlant(study.Plant), gains, Period, study.Duration, step: Step);
            double[] load = ExactLoop.Follow(new LinearPlant(study.Plant), gains, Period, study.Duration, load: Step);
            var tracking = StepMetrics.OfSetpointStep(setpoint, Period, 0, Step);
            double loadIae = StepMetrics.OfLoadStep(load, Period, 0, Step).Iae;
            int arrival = Array.FindIndex(setpoint, value => value >= Step);
            table.Add(
                name,
                new("OS", tracking.Overshoot, printed[0]) { DiffersInPoints = true },
                new("IAEr", IdleTime + tracking.Iae, printed[1]),
                new("ITAEr", (IdleTime * IdleTime / 2) + (IdleTime * tracking.Iae) + Itae(setpoint, Step), printed[2]),
                new("tr", arrival < 0 ? double.NaN : arrival * Period, printed[3]),
                new("IAEd", loadIae, printed[4]),
                new("ITAEd", (LoadTime * loadIae) + Itae(load, 0), printed[5]));
            table.Charts[0].Trend(name, [.. setpoint.Concat(load.Select(value => Step + (0.3 * value))).Select(value => value / Step)], Period);
        }

        return table;
    }

    private static double Itae(double[] response, double target) => response.Select((value, scan) => scan * Math.Abs(value - target)).Sum() * Period * Period / Step;

    /// <summary>A plant, how long each step is followed, and the paper's reference filter.</summary>
    private sealed record Study(FirstOrderModel Model, TransferFunction Plant, double Duration, double Lead = 0, double Lag = 0)
    {
        public UnifiedRule Rule(double to) => UnifiedRule.For(Model, to);

        // The filter's lag is there to cancel the rule's Ti, so it follows To.
        public PidGains Unified(double to)
        {
            PidGains gains = Rule(to).Gains();
            (gains.SetpointLead, gains.SetpointLag) = (Lead, Lag > 0 ? Rule(to).Ti : 0);
            return gains;
        }

        public PidGains Rival(double kc, double ti, double td) => new() { Kp = kc, Ti = ti, Td = td, Tf = td / 10, SetpointLead = Lead, SetpointLag = Lag };
    }
}
