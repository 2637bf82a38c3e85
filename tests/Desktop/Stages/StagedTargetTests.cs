using MathNet.Numerics.Statistics;
using NanoTune.Boards.Virtual;
using NanoTune.Cli.Plants;
using NanoTune.Cli.Simulation;

namespace NanoTune.Tests.Desktop.Stages;

/// <summary>The figures of docs/schedules-and-cascades.md, which each test prints. STAGED_SEED picks other rigs.</summary>
[TestClass]
public class StagedTargetTests
{
    private const int Rigs = 50;

    private static readonly int Seed = int.Parse(Environment.GetEnvironmentVariable("STAGED_SEED") ?? "1", null);

    [TestMethod]
    public void AScheduleKeepsConesAndValvesRobustAcrossTheRange()
    {
        int robust = 0;
        List<double> times = [];
        foreach (string family in new[] { "cone", "valve" })
        {
            List<double> peaks = [], fixedPeaks = [];
            (int robustBefore, int timesBefore) = (robust, times.Count);
            foreach (RigSetup setup in Draw(family))
            {
                TuneRun tune = new TuneRun(setup.With(new("tune.low", 15), new("tune.high", 80), new("tune.points", 4))).ByButton();
                RangeScore[] range = tune.IsApplied ? RangeScore.Across(setup, tune.Rig) : [];
                if (tune.IsApplied && range.All(at => at.Ms is >= 1.25 and <= 1.85))
                {
                    robust++;
                }
                else
                {
                    Console.WriteLine($"{setup.Plant.Name}: {tune.Advice} {string.Join(' ', range.Select(at => $"{at.Ms:0.00}"))}");
                }

                peaks.AddRange(range.Select(at => at.Ms));
                fixedPeaks.Add(range.Select(at => at.FixedMs).DefaultIfEmpty().Max());
                tune.Rig.Run(tune.IsApplied ? tune.Duration / 2 : 0);
                Assert.IsTrue(
                    !tune.IsApplied || Math.Abs(tune.Rig.Plant.GetMeasurement(0) - 50) < 2, $"{setup.Plant.Name} has not returned");
                times.Add(tune.Duration / new TuneRun(setup).ByButton().Duration);
            }

            Console.WriteLine($"{family}: {robust - robustBefore} robust, Ms {peaks.Min():0.00} to {peaks.Max():0.00}, "
                + $"{times.Skip(timesBefore).Median():0.0} times one point's time; "
                + $"fixed gains: {fixedPeaks.Count(double.IsInfinity)} unstable, median worst Ms {fixedPeaks.Median():0.0}");
            Assert.IsTrue(peaks.All(double.IsFinite));
        }

        Console.WriteLine($"median {times.Median():0.00} times one point's time");
        Assert.IsGreaterThanOrEqualTo(95, robust);
        Assert.IsLessThanOrEqualTo(3, times.Median());
    }

    [TestMethod]
    public void ACascadeIsTunedFromEmptyAndHidesAWeakPumpFromTheLevel()
    {
        List<double> outer = [], inner = [], levels = [], shares = [], times = [];
        foreach (RigSetup setup in Draw("level-flow"))
        {
            TuneRun cascade = new TuneRun(setup).ByButton();
            levels.Add(cascade.Trace.Loops[0].Measurement.Max());
            if (!cascade.IsApplied)
            {
                Console.WriteLine($"{setup.Plant.Name}: {cascade.Advice}");
                continue;
            }

            times.Add(cascade.Duration);
            Assert.IsTrue(TrueLoop.InUse(setup, cascade.Rig).IsStable, setup.Plant.Name);
            outer.Add(TrueLoop.InUse(setup, cascade.Rig).GetMargins(0).Ms);
            inner.Add(TrueLoop.Inner(setup, cascade.Rig, cascade.Rig.Device.GetLoop(2).Gains).WorstMs);
            if (new TuneRun(SingleLoop.Beside(setup, cascade.Rig)).ByButton() is { IsApplied: true } single)
            {
                double seconds = 8 * single.Rig.Device.GetLoop(1).Gains.Ti;
                shares.Add(WeakPumpIae(cascade.Rig, seconds) / WeakPumpIae(single.Rig, seconds));
            }
        }

        Console.WriteLine(
            $"{outer.Count} applied, Ms {outer.Min():0.00} to {outer.Max():0.00} and {inner.Min():0.00} to {inner.Max():0.00}, "
            + $"highest {levels.Max():0.0} %, median {times.Median():0} s, IAE share {shares.Median():0.00} (worst {shares.Max():0.00})");
        Assert.IsGreaterThanOrEqualTo(48, outer.Count);
        Assert.IsLessThanOrEqualTo(1.8, outer.Concat(inner).Max());
        Assert.IsLessThan(75, levels.Max());
        Assert.IsLessThanOrEqualTo(0.25, shares.Median());
    }

    private static IEnumerable<RigSetup> Draw(string family) =>
        Enumerable.Range(1000 * Seed, Rigs).Select(draw => new RigSetup(PlantCatalog.Find($"{family}:draw={draw}")) { Seed = draw });

    // Of the true level, with the sensors' noise left on, once the loop has had as long to settle.
    private static double WeakPumpIae(VirtualRig rig, double seconds)
    {
        rig.Run(seconds);
        rig.SetLoad(rig.PumpOf(0), -8);
        double iae = 0;
        for (double end = rig.Time + seconds; rig.Time < end; rig.Step())
        {
            iae += Math.Abs(rig.Plant.GetMeasurement(0) - 50) * rig.Device.Period;
        }

        Assert.AreEqual(NanoTune.Firmware.LoopState.Auto, rig.Device.GetLoop(1).State);
        return iae;
    }
}
