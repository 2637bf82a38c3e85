using NanoTune.Cli.Analysis;
using NanoTune.Firmware;
using NanoTune.Plants;
using NanoTune.Tuning;
using static NanoTune.Tests.Desktop.Tuning.WatchedTune;

namespace NanoTune.Tests.Desktop.Tuning;

[TestClass]
public class TrialTests
{
    [TestMethod]
    [DynamicData(nameof(EveryMethod), typeof(WatchedTune))]
    public void GainsThatTurnOutUnstableAreTakenBack(string method)
    {
        WatchedTune tune = BeyondTheGainMargin(method, 1.1);
        tune.AssertEnded(TuneReason.RolledBack);
        Assert.AreEqual(TuneStatus.Rejected, tune.Result.Status);
    }

    [TestMethod]
    public void GainsThatDivergeIntoATripAreTakenBackToo()
    {
        WatchedTune tune = BeyondTheGainMargin("auto", 4);
        Assert.AreEqual(Fault.HighLevel, tune.Loop.Fault);
        Assert.AreEqual(TuneReason.RolledBack, tune.Result.Reason);
        Assert.AreEqual(1, tune.Rig.Get("1.kp"));
    }

    [TestMethod]
    public void ASwingAtTheScanRateIsSeen()
    {
        var tune = new WatchedTune("auto", new LinearPlant(TransferFunction.FirstOrder(0.7, 0.02)), noise: 0.1).Run();
        double gain = 4 / (0.7 * tune.Result.Gains.Kp);
        for (int scan = 0; scan < 100 && tune.Result.Status == TuneStatus.Applied; scan++)
        {
            tune.Rig.SetLoad(0, Math.Clamp(gain * (tune.Rig.Board.GetOutput(0) - 50), -25, 25));
            tune.Rig.Step();
        }

        tune.Rig.Run(1);
        Assert.AreEqual(TuneReason.RolledBack, tune.Result.Reason);
    }

    [TestMethod]
    public void LoadStepsAndSetpointChangesAreNoReasonToRollBack()
    {
        WatchedTune tune = new WatchedTune("auto", new LinearPlant(Ordinary)).Run();
        var random = new SeededRandom(1);
        for (int i = 0; i < 100; i++)
        {
            tune.Rig.SetLoad(0, i < 50 ? random.Between(-10, 10) : 0);
            tune.Rig.Set("1.setpoint", i < 50 ? 50 : 45 + (10 * (i % 2)));
            tune.Rig.Run(i < 50 ? random.Between(5, 25) : 12);
        }

        Assert.AreEqual(TuneStatus.Applied, tune.Result.Status);
    }

    [TestMethod]
    public void NorIsHuntingOnACoarseSensorOrARippleInTheLoad()
    {
        var tune = new WatchedTune("auto", new LinearPlant(Ordinary), noise: 0);
        tune.Rig.GetSensor(0).Resolution = 41;
        tune.Run();
        for (int scan = 0; scan < 20000; scan++)
        {
            tune.Rig.SetLoad(0, scan < 10000 ? 0 : 1.5 * Math.Sin(scan / 60.0));
            tune.Rig.Step();
        }

        Assert.AreEqual(TuneStatus.Applied, tune.Result.Status);
    }

    // The load multiplies the output's move, as a valve would on a steeper part of its curve.
    private static WatchedTune BeyondTheGainMargin(string method, double factor)
    {
        WatchedTune tune = new WatchedTune(method, new LinearPlant(Ordinary)).Run();
        double gain = factor * LoopAnalysis.Of(Ordinary, tune.Result.Gains, 0.1).GetMargins().GainMargin;
        for (int scan = 0; scan < 6000 && tune.Loop.State == LoopState.Auto; scan++)
        {
            tune.Rig.SetLoad(0, 2 + ((gain - 1) * (tune.Rig.Board.GetOutput(0) - 50)));
            tune.Rig.Step();
        }

        tune.Rig.Run(1);
        return tune;
    }
}
