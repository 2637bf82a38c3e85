using NanoTune.Plants;
using NanoTune.Tuning;
using static NanoTune.Tests.Desktop.Tuning.WatchedTune;

namespace NanoTune.Tests.Desktop.Tuning;

/// <summary>A tune fails, its advice names a setting, and with that setting changed the same rig is tuned.</summary>
[TestClass]
public class AdviceTests
{
    [TestMethod]
    public void Timeout() => AssertMended(TuneReason.Timeout, Ordinary, "1.tune.timeout=30", "1.tune.timeout=300");

    [TestMethod]
    public void WrongDirection() => AssertMended(TuneReason.WrongDirection, Ordinary, "1.action=reverse", "1.action=direct");

    [TestMethod]
    [DataRow("1.output.max=100")]
    [DataRow("1.setpoint=25")]
    public void Unreachable(string remedy) => AssertMended(TuneReason.Unreachable, Ordinary, "1.output.max=35", remedy, start: 0);

    [TestMethod]
    [DataRow("1.tune.amplitude=2")]
    [DataRow("1.tune.limit=40")]
    public void Limit(string remedy) =>
        AssertMended(TuneReason.Limit, TransferFunction.FirstOrder(4, 1, 8), "1.tune.limit=6", remedy);

    [TestMethod]
    public void NoResponseOfASlowProcess() =>
        AssertMended(TuneReason.NoResponse, TransferFunction.FirstOrder(1, 3000, 1200), "period=1", "period=5");

    [TestMethod]
    public void NoResponseInNoise() =>
        AssertMended(TuneReason.NoResponse, TransferFunction.FirstOrder(0.5, 4, 2), "1.tune.amplitude=1", "1.tune.amplitude=20", noise: 1.5);

    [TestMethod]
    public void AHopelessTuneEndsInAboutTenMinutes()
    {
        var tune = new WatchedTune("auto", new LinearPlant(TransferFunction.FirstOrder(0, 1))).Run().AssertEnded(TuneReason.NoResponse);
        Assert.IsLessThanOrEqualTo(660, tune.Result.Duration);
    }

    private static void AssertMended(
        TuneReason reason, TransferFunction plant, string settings, string remedy, double start = 50, double noise = 0.1)
    {
        WatchedTune Tune(string more)
        {
            var tune = new WatchedTune("auto", new LinearPlant(plant, start, start), settings, noise);
            tune.Rig.Command($"import {more}");
            return tune.Run();
        }

        Assert.Contains(remedy.Split('=')[0].Replace("1.", ""), Tune(settings).AssertEnded(reason).Result.Advice);
        WatchedTune mended = Tune(remedy);
        Assert.AreEqual(TuneStatus.Applied, mended.Result.Status, mended.Rig.Command("result 1"));
        Assert.IsLessThan(1.8, mended.TrueMs);
    }
}
