using NanoTune.Cli.Plants;
using NanoTune.Plants;
using NanoTune.Tuning;

namespace NanoTune.Tests.Desktop.Tuning;

/// <summary>The default method on rigs unlike the batch.</summary>
[TestClass]
public class AutoRigTests
{
    [TestMethod]
    [DataRow("1/((15s+1)(2s+1)(s+1))", 0.1, 0)]
    [DataRow("3/((14s+1)(4s+1)(0.2s+1))", 0.1, 0)]
    [DataRow("2.3/((90s+1)(30s+1)(s+1))", 0.1, 0.1)]
    [DataRow("1.9/(14.5s+1)^3", 0.1, 0.1)]
    [DataRow("0.8exp(-9s)/(2.6s+1)", 0.1, 0.1)]
    [DataRow("2(1-3s)/(5s+1)^3", 0.1, 0.3)]
    [DataRow("exp(-0.1s)/(0.4s+1)", 0.01, 0.1)]
    [DataRow("1.5exp(-40s)/(400s+1)", 10, 0.1)]
    public void FromAStoppedPumpItArrivesWithinTheLimitAndMeetsTheRequest(string plant, double period, double noise) =>
        new WatchedTune("auto", new LinearPlant(Model(plant), restDrive: 0, restMeasurement: 0), $"period={period} 1.tune.timeout={36000 * period}", noise).Run().AssertApplied();

    [TestMethod]
    [DataRow("12exp(-2s)/(8s+1)", 50)]
    [DataRow("0.08exp(-4s)/(5s+1)", 50)]
    [DataRow("exp(-0.3s)/(0.2s+1)", 50)]
    [DataRow("0.05exp(-3s)/s", 20)]
    [DataRow("8/(14.5s+1)^3", 64)]
    [DataRow("exp(-2s)/(5s+1)", 52)]
    public void FromRestItMeetsTheRequest(string plant, double measurement) =>
        new WatchedTune("auto", new LinearPlant(Model(plant), restDrive: 35, measurement)).Run().AssertApplied();

    [TestMethod]
    [DataRow(1.0, 1.0, 10.0, 50.0)]
    [DataRow(4.0, 3.0, 25.0, 30.0)]
    [DataRow(0.3, 0.3, 0.0, 65.0)]
    public void AnEmptyTankIsTuned(double lag, double delay, double deadZone, double setpoint) =>
        new WatchedTune("auto", new LevelTank(lag, delay, deadZone), $"1.setpoint={setpoint}").Run().AssertApplied();

    [TestMethod]
    [DataRow(35.0, 0.0)]
    [DataRow(30.0, 100.0)]
    public void ATankThatIsDrainingOrFillingIsCaught(double level, double output)
    {
        var tank = new LevelTank();
        tank.Settle(level, 0);
        var tune = new WatchedTune("auto", tank, $"1.output={output}");
        tune.Rig.Run(3);
        tune.Run().AssertApplied();
    }

    [TestMethod]
    public void TheFlowValveIsTunedFromShut()
    {
        var valve = new FlowValve();
        valve.Settle(0, 0);
        new WatchedTune("auto", valve, "period=0.05").Run().AssertApplied();
    }

    [TestMethod]
    [DataRow(0.5, 50.0)]
    [DataRow(1.0, 25.0)]
    [DataRow(1.0, 50.0)]
    [DataRow(2.0, 75.0)]
    public void AValveThatIsSlowForLargeMovesDoesNotPassForAnIntegrator(double tube, double setpoint)
    {
        // SIMC gives the small-signal valve (gain 1.06, dead time 0.55 s) an integral gain of 1/(2·1.06·0.55) = 0.86 a second.
        for (int seed = 1; seed <= 3; seed++)
        {
            var valve = new FlowValve(tube);
            valve.Settle(setpoint, 0);
            var tune = new WatchedTune("auto", valve, $"1.setpoint={setpoint} 1.kp=0.3 1.ti=1", seed: seed);
            tune.Rig.Command(seed == 3 ? "mode 1 auto" : "mode 1 manual");
            TuneResult result = tune.Run().AssertApplied().Result;
            Assert.IsGreaterThan(0.86 / 2, result.Gains.Kp / result.Gains.Ti);
        }
    }

    [TestMethod]
    [DataRow(0.3, 0.85)]
    [DataRow(0.5, 0.8)]
    [DataRow(0.35, 1.1)]
    [DataRow(0.55, 1.4)]
    public void RipplesLargerThanTheRelaysSwingAreNotTakenForIt(double height, double period) =>
        new WatchedTune("auto", new RoughTank(TransferFunction.FirstOrder(1.4, 240, 0.6).WithLag(3)) { RippleHeight = height, RipplePeriod = period }, noise: 0).Run().AssertApplied();

    [TestMethod]
    [DataRow(1)]
    [DataRow(2)]
    [DataRow(3)]
    public void ASlowTankIsTunedThroughASensorWithStepsOfOnePercent(int seed)
    {
        var tune = new WatchedTune("auto", new LinearPlant(Model("2exp(-0.9s)/((230s+1)(0.9s+1))")), noise: 0.1, seed: seed);
        tune.Rig.GetSensor(0).Resolution = 41;
        tune.Run().AssertApplied();
    }

    [TestMethod]
    public void AStrongProcessBehindADeadZoneIsNotOvershot() =>
        new WatchedTune("auto", new RoughTank(Model("3exp(-3.5s)/((2.5s+1)(s+1))")) { DeadZone = 29 }).Run().AssertApplied();

    [TestMethod]
    public void AnInverseResponseDoesNotHideAWrongDirection()
    {
        var plant = new LinearPlant(Model("0.8(1-2.3s)/((7s+1)(4s+1)(0.6s+1))"), restMeasurement: 40);
        new WatchedTune("auto", plant, "1.action=reverse", noise: 0).Run().AssertEnded(TuneReason.WrongDirection);
        Assert.IsGreaterThan(20, plant.GetMeasurement(0));
    }

    [TestMethod]
    public void AWrongDirectionGivesNoGainsEvenIfTheRelayCyclesOnAnInverseResponse() =>
        new WatchedTune("auto", new LinearPlant(Model("0.482(1-1.8s)exp(-0.168s)/((2.85s+1)(0.737s+1)(1.45s+1))")), "1.action=reverse", noise: 0).Run()
            .AssertEnded(TuneReason.WrongDirection, TuneReason.Unreachable, TuneReason.Limit, TuneReason.PoorFit);

    [TestMethod]
    public void ARelayThatDipsIntoADeadZoneIsRepeatedAboveIt()
    {
        // The pump stalls 4 % below the output that holds the setpoint, and the load makes up for what it does not go down by.
        var tune = new WatchedTune("auto", new LinearPlant(Model("4exp(-4s)/(25s+1)"), restDrive: 29));
        tune.Run(_ => Math.Max(25 - tune.Rig.Board.GetOutput(0), 0)).AssertApplied();
    }

    [TestMethod]
    public void AnUnstableProcessIsTunedFromAuto()
    {
        var tune = new WatchedTune("auto", new LinearPlant(Model("exp(-2s)/(20s-1)")), "1.kp=4 1.ti=30 1.tune.ms=2");
        tune.Rig.Command("mode 1 auto");
        tune.Run().AssertApplied();
        Assert.IsLessThan(0, tune.Result.Model.A0);
    }

    [TestMethod]
    public void TheOutputsNoiseKeepsToItsLimit()
    {
        double OutputNoise(double limit)
        {
            var tune = new WatchedTune("auto", new LinearPlant(Model("exp(-s)/((20s+1)(3s+1))")), $"1.tune.structure=pid 1.tune.noise={limit}", noise: 0.3).Run().AssertApplied();
            tune.Rig.Run(60);
            return MathNet.Numerics.Statistics.Statistics.StandardDeviation(Enumerable.Range(0, 3000).Select(_ => { tune.Rig.Step(); return tune.Rig.Board.GetOutput(0); }));
        }

        Assert.IsGreaterThan(4, OutputNoise(100));
        Assert.IsInRange(1, 2, OutputNoise(2));
        Assert.IsInRange(0.25, 0.5, OutputNoise(0.5));
    }

    [TestMethod]
    [DataRow("exp(-5s)/(0.5s+1)", "pessen", TuneReason.Unstable)]
    [DataRow("exp(-0.5s)/(s(10s+1))", "zn-pi", TuneReason.Fragile)]
    public void ARejectionReportsTheGainsTheMarginAndARemedy(string plant, string rule, TuneReason reason)
    {
        var tune = new WatchedTune("relay", new LinearPlant(Model(plant)), $"1.tune.rule={rule}").Run().AssertEnded(reason);
        Assert.AreEqual(TuneStatus.Rejected, tune.Result.Status);
        Assert.IsGreaterThan(3.5, tune.TrueMs);
        Assert.Contains("\"kp\":", tune.Rig.Command("result 1"));
        Assert.MatchesRegex(@"The predicted .* is \d.*Try tune\.method auto", tune.Result.Advice);
    }

    private static TransferFunction Model(string expression) => PlantExpression.Parse(expression)[0];
}
