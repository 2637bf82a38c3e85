using NanoTune.Plants;
using NanoTune.Tuning;
using static NanoTune.Tests.Desktop.Tuning.WatchedTune;

namespace NanoTune.Tests.Desktop.Tuning;

/// <summary>Rigs on which every method must end with the right reason, inside its limits, and with the earlier mode and gains.</summary>
[TestClass]
public class HopelessRigTests
{
    [TestMethod]
    [DynamicData(nameof(EveryMethod), typeof(WatchedTune))]
    public void ASetpointAtOrBeyondTheActuatorsReachIsNamed(string method)
    {
        foreach (double gain in new[] { 0.4, 0.5 })
        {
            new WatchedTune(method, new LinearPlant(TransferFunction.FirstOrder(gain, 8, 3), restDrive: 0, restMeasurement: 0)).Run().AssertEnded(TuneReason.Unreachable);
        }

        new WatchedTune(method, new LinearPlant(Ordinary, restDrive: 100)).Run().AssertEnded(TuneReason.Unreachable);
    }

    [TestMethod]
    [DynamicData(nameof(EveryMethod), typeof(WatchedTune))]
    public void AWrongDirectionIsNamed(string method)
    {
        foreach (TransferFunction model in new[] { Ordinary, TransferFunction.Integrator(0.1, 4) })
        {
            var atRest = new WatchedTune(method, new LinearPlant(model), "1.action=reverse").Run().AssertEnded(TuneReason.WrongDirection);
            Assert.IsLessThan(25, atRest.Excursion);
            new WatchedTune(method, new LinearPlant(model, restMeasurement: 35), "1.action=reverse").Run().AssertEnded(TuneReason.WrongDirection);
        }

        new WatchedTune(method, new LevelTank(), "1.action=reverse").Run().AssertEnded(TuneReason.WrongDirection);
    }

    [TestMethod]
    [DynamicData(nameof(EveryMethod), typeof(WatchedTune))]
    public void AChannelThatDoesNotAnswerIsNamedBeforeAProtectionTrips(string method)
    {
        TransferFunction dead = TransferFunction.FirstOrder(0, 1);
        var atSetpoint = new WatchedTune(method, new LinearPlant(dead)).Run().AssertEnded(TuneReason.NoResponse);
        Assert.IsInRange(40, 60, atSetpoint.LowestOutput);
        Assert.IsInRange(40, 60, atSetpoint.HighestOutput);
        new WatchedTune(method, new LinearPlant(dead, restDrive: 0, restMeasurement: 0)).Run().AssertEnded(TuneReason.NoResponse);
    }

    [TestMethod]
    [DynamicData(nameof(EveryMethod), typeof(WatchedTune))]
    public void CyclesThatNeverRepeatGiveNoGains(string method)
    {
        var random = new SeededRandom(3);
        double load = 0;
        new WatchedTune(method, new LinearPlant(Ordinary)).Run(_ => load = random.Uniform() < 0.02 ? random.Between(-14, 14) : load)
            .AssertEnded(TuneReason.Irregular, TuneReason.PoorFit, TuneReason.NoDesign, TuneReason.Timeout);
    }

    [TestMethod]
    [DynamicData(nameof(EveryMethod), typeof(WatchedTune))]
    public void ABiasStuckAtTheActuatorsEndGivesNoGains(string method) =>
        new WatchedTune(method, new LinearPlant(Ordinary), "1.output.max=60").Run(time => time > 20 ? -15 : 0).AssertEnded(TuneReason.Unreachable);

    [TestMethod]
    [DynamicData(nameof(EveryMethod), typeof(WatchedTune))]
    public void TheLimitStopsATuneAtOnce(string method)
    {
        var tune = new WatchedTune(method, new LinearPlant(Ordinary), "1.tune.limit=12").Run(time => time > 20 ? 45 : 0).AssertEnded(TuneReason.Limit);
        Assert.IsInRange(12, 14, tune.Excursion);
    }

    [TestMethod]
    [DynamicData(nameof(EveryMethod), typeof(WatchedTune))]
    public void TheTimeoutReturnsALoopToAuto(string method)
    {
        var tune = new WatchedTune(method, new LinearPlant(Ordinary), "1.kp=0.5 1.ti=9 1.tune.timeout=50");
        tune.Rig.Command("mode 1 auto");
        tune.Run().AssertEnded(TuneReason.Timeout);
        Assert.AreEqual(50, tune.Result.Duration, 0.2);
    }
}
