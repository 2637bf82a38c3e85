using NanoTune.Cli.Analysis;
using NanoTune.Cli.Bench;
using NanoTune.Control;
using NanoTune.Plants;

namespace NanoTune.Tests.Desktop.Analysis;

[TestClass]
public class LoopAnalysisTests
{
    private const double FastScan = 1e-4;

    private static readonly TransferFunction ThreeLags = TransferFunction.FirstOrder(1, 0).WithLag(1, 3);

    [TestMethod]
    public void SimcOnALagHasSkogestadsMargins()
    {
        // The loop is exp(−s)/(2s).
        Margins margins = LoopAnalysis.Of(TransferFunction.FirstOrder(1, 5, 1), new PidGains { Kp = 2.5, Ti = 5 }, FastScan).GetMargins();
        Assert.IsTrue(margins.IsStable);
        Assert.AreEqual(1.59, margins.Ms, 0.005);
        Assert.AreEqual(Math.PI, margins.GainMargin, 0.005);
        Assert.AreEqual(90 - (90 / Math.PI), margins.PhaseMargin, 0.05);
        Assert.AreEqual(0.5, margins.CrossoverFrequency, 0.001);
    }

    [TestMethod]
    [DataRow(7.95, true)]
    [DataRow(8.05, false)]
    public void ThreeLagsAreStableUpToAGainOfEight(double kp, bool stable)
    {
        Margins margins = LoopAnalysis.Of(ThreeLags, new PidGains { Kp = kp }, FastScan).GetMargins();
        Assert.AreEqual(stable, margins.IsStable);
        Assert.AreEqual(8 / kp, margins.GainMargin, 0.002);
    }

    [TestMethod]
    [DataRow(0.9, false)]
    [DataRow(1.1, true)]
    [DataRow(2.5, true)]
    [DataRow(2.6, false)]
    public void UnstablePlantIsHeldOnlyByAWindowOfGains(double kp, bool stable)
    {
        // For exp(−s/2)/(s − 1), atan ω = ω/2 at ω = 2.331, where the gain may be √(1 + ω²) = 2.536.
        Assert.AreEqual(stable, LoopAnalysis.Of(new TransferFunction([1], [1, -1], 0.5), new PidGains { Kp = kp }, FastScan).IsStable);
    }

    [TestMethod]
    public void WrongDirectionIsUnstableHoweverGentle()
    {
        var gains = new PidGains { Kp = 0.01, Ti = 1000 };
        Assert.IsFalse(LoopAnalysis.Of(TransferFunction.FirstOrder(-1, 5, 1), gains, 0.1).IsStable);
        Assert.IsTrue(LoopAnalysis.Of(TransferFunction.FirstOrder(-1, 5, 1), gains, 0.1, ControlAction.Reverse).IsStable);
    }

    [TestMethod]
    public void UndampedPlantNeedsDerivativeAction()
    {
        var spring = new TransferFunction([1], [1, 0, 1]);
        Assert.IsFalse(LoopAnalysis.Of(spring, new PidGains { Kp = 0.01 }, 0.01).IsStable);
        Assert.IsTrue(LoopAnalysis.Of(spring, new PidGains { Kp = 0.01, Td = 1, Tf = 0.1 }, 0.01).IsStable);
    }

    [TestMethod]
    public void BestControllersOfTheBatchHaveTheirListedMsAndIae()
    {
        Assert.HasCount(133, Batch.Plants);
        foreach (BatchPlant plant in Batch.Plants)
        {
            UltimatePoint ultimate = UltimatePoint.Of(plant.Model);
            Assert.AreEqual(20, ultimate.Period, 0.01, plant.Name);
            Assert.AreEqual(0.3, ultimate.Magnitude, 0.001, plant.Name);
            foreach (BatchPlant.Best best in new[] { plant.BestPi, plant.BestPid })
            {
                Margins margins = LoopAnalysis.Of(plant.Model, best.Gains, Batch.Period).GetMargins();
                Assert.IsTrue(margins.IsStable, plant.Name);
                Assert.AreEqual(1.55, margins.Ms, 0.06, plant.Name);
                Assert.AreEqual(best.LoadIae, LinearResponse.LoadIae(plant.Model, best.Gains, Batch.Period), 0.02 * best.LoadIae, plant.Name);
            }
        }
    }

    [TestMethod]
    public void NonMinimumPhaseTanksAreStableOnlyWhenCrossed()
    {
        PidGains[] gains = [new() { Kp = 0.3, Ti = 150 }, new() { Kp = 0.3, Ti = 150 }];
        ControlAction[] actions = [ControlAction.Direct, ControlAction.Direct];
        Assert.IsFalse(LoopAnalysis.Of(QuadrupleTank.NonMinimumPhase(), gains, actions, 0.1).IsStable);
        Assert.IsTrue(LoopAnalysis.Of(QuadrupleTank.NonMinimumPhase(), gains, actions, 0.1, crossed: true).IsStable);
    }

    [TestMethod]
    [DataRow(0.97, false)]
    [DataRow(1.03, true)]
    public void ColumnDivergesInSimulationJustBeyondItsGainMargin(double share, bool diverges)
    {
        // Luyben's BLT settings.
        PidGains[] gains = [new() { Kp = 0.375, Ti = 8.29 }, new() { Kp = 0.075, Ti = 23.6 }];
        ControlAction[] actions = [ControlAction.Direct, ControlAction.Reverse];
        var column = LinearPlant.WoodBerry();
        gains[1].Kp *= share * LoopAnalysis.Of(column, gains, actions, 0.1).GetMargins(1).GainMargin;

        Pid[] loops = [new(gains[0], 0.1, actions[0]), new(gains[1], 0.1, actions[1])];
        Array.ForEach(loops, pid => pid.Setpoint = Signal.Span / 2);
        Array.ForEach(loops, pid => pid.Start(Signal.Span / 2, Signal.FromPercent(50.1)));
        double[] swing = new double[4];
        for (int scan = 0; scan < 8000; scan++)
        {
            column.SetDrive(0, Signal.ToPercent(loops[0].Step(Signal.FromPercent(column.GetMeasurement(0)))));
            column.SetDrive(1, Signal.ToPercent(loops[1].Step(Signal.FromPercent(column.GetMeasurement(1)))));
            column.Advance(0.1);
            swing[scan / 2000] += Math.Abs(column.GetMeasurement(1) - 50);
        }

        Assert.AreEqual(diverges, swing[3] > swing[2]);
        Assert.AreEqual(!diverges, LoopAnalysis.Of(column, gains, actions, 0.1).IsStable);
    }

    [TestMethod]
    public void StepMetricsOfASecondOrderResponseMatchTheClosedForms()
    {
        // With ζ = 0.5 and ω = 1, the overshoot is exp(−π/√3) and the ISE is (1 + 4ζ²)/(4ζ).
        var path = new LinearPath(new TransferFunction([10], [1, 1, 1]));
        StepMetrics metrics = StepMetrics.OfSetpointStep(Enumerable.Range(0, 30_000).Select(_ => 40 - path.Advance(1, 0.001)), 0.001, 40, 30);
        Assert.AreEqual(100 * Math.Exp(-Math.PI / Math.Sqrt(3)), metrics.Overshoot, 0.01);
        Assert.AreEqual(1, metrics.Ise, 0.001);
        Assert.AreEqual(5.29, metrics.SettlingTime, 0.01);
    }
}
