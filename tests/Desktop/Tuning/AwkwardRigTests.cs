using NanoTune.Plants;
using NanoTune.Tuning;
using static NanoTune.Tests.Desktop.Tuning.WatchedTune;

namespace NanoTune.Tests.Desktop.Tuning;

/// <summary>Rigs on which every method must still give good gains.</summary>
[TestClass]
public class AwkwardRigTests
{
    [TestMethod]
    [DynamicData(nameof(EveryMethod), typeof(WatchedTune))]
    public void AHeaterOnAFiveSecondWindowIsTuned(string method)
    {
        var heater = new LinearPlant(TransferFunction.FirstOrder(0.8, 150, 8).WithLag(20), restDrive: 0, restMeasurement: 15);
        new WatchedTune(method, heater, "1.actuator.window=5").Run().AssertApplied();
    }

    [TestMethod]
    [DynamicData(nameof(EveryMethod), typeof(WatchedTune))]
    public void SingleSampleSpikesLeaveTheGainsAlone(string method)
    {
        var spiked = new WatchedTune(method, new LinearPlant(Ordinary));
        spiked.Rig.GetSensor(0).SpikeShare = 0.01;
        spiked.Run().AssertApplied().AssertGainsLike(new WatchedTune(method, new LinearPlant(Ordinary)).Run(), 0.1);
    }

    [TestMethod]
    [DynamicData(nameof(EveryMethod), typeof(WatchedTune))]
    public void HeavyNoiseGivesMuchTheSameGains(string method) =>
        new WatchedTune(method, new LinearPlant(Ordinary), noise: 0.5).Run().AssertApplied()
            .AssertGainsLike(new WatchedTune(method, new LinearPlant(Ordinary), noise: 0).Run().AssertApplied(), 0.3);

    [TestMethod]
    [DynamicData(nameof(EveryMethod), typeof(WatchedTune))]
    public void AnOscillationOfHoursIsMeasuredThroughAnEightBitSensor(string method)
    {
        var tune = new WatchedTune(method, new LinearPlant(TransferFunction.FirstOrder(1.2, 4000, 1500).WithLag(1250)), "period=10 1.tune.timeout=500000", noise: 0);
        tune.Rig.GetSensor(0).Resolution = 16;
        tune.Run().AssertApplied();
    }

    [TestMethod]
    [DynamicData(nameof(EveryMethod), typeof(WatchedTune))]
    public void AHoldingOutputFarFromTheStartIsFound(string method)
    {
        // From rest at 14 %, the 36 % to the setpoint take 30 % more output.
        var tune = new WatchedTune(method, new LinearPlant(Ordinary, restDrive: 45, restMeasurement: 14)).Run().AssertApplied();
        Assert.AreEqual(75, tune.Result.HoldingOutput, 1);
    }

    [TestMethod]
    [DynamicData(nameof(EveryMethod), typeof(WatchedTune))]
    public void TheBiasFollowsADriftingLoad(string method) =>
        new WatchedTune(method, new LinearPlant(Ordinary)).Run(time => 0.015 * Math.Min(time, 600)).AssertApplied();

    [TestMethod]
    [DynamicData(nameof(EveryMethod), typeof(WatchedTune))]
    public void TheBiasFollowsALoadStepLargerThanTheRelay(string method)
    {
        var tune = new WatchedTune(method, new LinearPlant(Ordinary)).Run(time => time > 30 ? -14 : 0).AssertApplied();
        Assert.AreEqual(64, tune.Result.HoldingOutput, 1.5);
    }

    [TestMethod]
    [DynamicData(nameof(EveryMethod), typeof(WatchedTune))]
    public void APumpWithADeadZoneIsTunedFromEmptyWithOrWithoutCompensation(string method)
    {
        new WatchedTune(method, new LevelTank(2, 3, deadZone: 30)).Run().AssertApplied();

        // Compensation hides the dead zone, so the output that holds half the level is that of a pump without one.
        var compensated = new WatchedTune(method, new LevelTank(2, 3, deadZone: 30), "1.actuator.dead-zone=30").Run();
        Assert.AreEqual(TuneStatus.Applied, compensated.Result.Status);
        Assert.AreEqual(100 * 9.26 / 12, compensated.Result.HoldingOutput, 1);
    }

    [TestMethod]
    [DynamicData(nameof(EveryMethod), typeof(WatchedTune))]
    public void NarrowOutputLimitsAreRespected(string method)
    {
        var tune = new WatchedTune(method, new LinearPlant(Ordinary), "1.output.min=43 1.output.max=62").Run().AssertApplied();
        Assert.IsGreaterThanOrEqualTo(43 - 1e-4, tune.LowestOutput);
        Assert.IsLessThanOrEqualTo(62 + 1e-4, tune.HighestOutput);
    }

    [TestMethod]
    [DynamicData(nameof(EveryMethod), typeof(WatchedTune))]
    public void AReverseActingProcessGetsTheGainsOfItsMirrorImage(string method) =>
        new WatchedTune(method, new LinearPlant(Ordinary.Times(TransferFunction.FirstOrder(-1, 0))), "1.action=reverse").Run().AssertApplied()
            .AssertGainsLike(new WatchedTune(method, new LinearPlant(Ordinary)).Run(), 0.1);

    [TestMethod]
    [DynamicData(nameof(EveryMethod), typeof(WatchedTune))]
    public void TheNewGainsTakeOverWithoutABumpAndHoldTheSetpoint(string method)
    {
        var tune = new WatchedTune(method, new LinearPlant(Ordinary), noise: 0).Run();
        Assert.IsLessThan(0.2, tune.Bump);
        tune.Rig.Run(200);
        Assert.AreEqual(50, tune.Rig.Plant.GetMeasurement(0), 0.1);
        tune.AssertApplied();
    }

    [TestMethod]
    [DynamicData(nameof(EveryMethod), typeof(WatchedTune))]
    public void ALoopThatOscillatesInAutoIsCalmedAndTuned(string method)
    {
        var tune = new WatchedTune(method, new LinearPlant(Ordinary, restMeasurement: 44), "1.kp=3 1.ti=30");
        tune.Rig.Command("mode 1 auto");
        tune.Rig.Run(100);
        tune.Run().AssertApplied();
    }

    [TestMethod]
    [DynamicData(nameof(EveryMethod), typeof(WatchedTune))]
    public void TheSwingStaysBelowANearbyTripLevel(string method) =>
        new WatchedTune(method, new LinearPlant(Ordinary.Times(TransferFunction.FirstOrder(2, 0)), restMeasurement: 91), "1.setpoint=91").Run().AssertApplied();
}
