using NanoTune.Cli.Analysis;
using NanoTune.Cli.Plants;
using NanoTune.Plants;
using NanoTune.Tuning;
using static NanoTune.Tests.Desktop.Tuning.WatchedTune;

namespace NanoTune.Tests.Desktop.Tuning;

/// <summary>A tune fails, its advice names a setting, and with that setting changed the same rig is tuned.</summary>
[TestClass]
public class AdviceTests
{
    private const string StickingValve = "sticky-valve:draw=3,stiction=5,slip=0.5,equal-percentage=0,rest=1";
    private const string WavyTank = "splashing:draw=21001949,rest=1";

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
    public void NoResponseOfAStickingValve() =>
        AssertMended(TuneReason.NoResponse, On(StickingValve), "1.tune.amplitude=1", "1.tune.amplitude=15");

    [TestMethod]
    public void PoorFitInWaves() =>
        AssertMended(TuneReason.PoorFit, On("splashing:draw=18,rest=1"), "1.tune.amplitude=2", "1.tune.amplitude=25");

    [TestMethod]
    public void IrregularCyclesInWaves() =>
        AssertMended(TuneReason.Irregular, On(WavyTank), "1.tune.method=relay 1.tune.amplitude=25", "1.tune.method=auto");

    [TestMethod]
    public void NoDesign() =>
        AssertMended(TuneReason.NoDesign, TransferFunction.FirstOrder(1, 10, 0.05), "1.tune.method=overshoot", "1.tune.method=auto");

    // Ziegler and Nichols's PI makes an integrator behind a long lag unstable, and one behind a shorter lag nearly so.
    [TestMethod]
    [DataRow(TuneReason.Unstable, 30)]
    [DataRow(TuneReason.Fragile, 5)]
    public void GainsThatTheCheckRejects(TuneReason reason, int lag) =>
        AssertMended(reason, TransferFunction.Integrator(0.3, 0.5).WithLag(lag), "1.tune.method=relay", "1.tune.method=auto");

    [TestMethod]
    public void AStuckReading()
    {
        var tune = new WatchedTune("auto", new LinearPlant(Ordinary));
        tune.Run(time =>
        {
            tune.Rig.GetSensor(0).IsFrozen = time > 30;
            return 0;
        });
        Assert.Contains("Check the sensor", tune.AssertEnded(TuneReason.StuckReading).Result.Advice);

        tune.Rig.GetSensor(0).IsFrozen = false;
        tune.Rig.Run(100);
        tune.Run().AssertApplied();
    }

    // After the first tune the valve becomes a tenth stronger than the gain margin allows.
    [TestMethod]
    public void RolledBack()
    {
        WatchedTune tune = new WatchedTune("auto", new LinearPlant(Ordinary)).Run();
        double gain = 1.1 * LoopAnalysis.Of(Ordinary, tune.Result.Gains, 0.1).GetMargins().GainMargin;
        void RunStronger()
        {
            for (int scan = 0; scan < 9000; scan++)
            {
                tune.Rig.SetLoad(0, 2 + ((gain - 1) * (tune.Rig.Board.GetOutput(0) - 50)));
                tune.Rig.Step();
            }
        }

        RunStronger();
        Assert.Contains("Tune again", tune.AssertEnded(TuneReason.RolledBack).Result.Advice);

        tune.Rig.Command("tune 1");
        RunStronger();
        Assert.AreEqual(TuneStatus.Applied, tune.Result.Status, tune.Rig.Command("result 1"));
        Assert.IsLessThan(1.8, LoopAnalysis.Of(Ordinary.Times(new([gain], [1])), tune.Result.Gains, 0.1).GetMargins().Ms);
    }

    [TestMethod]
    public void AHopelessTuneEndsInAboutTenMinutes()
    {
        var tune = new WatchedTune("auto", new LinearPlant(TransferFunction.FirstOrder(0, 1))).Run().AssertEnded(TuneReason.NoResponse);
        Assert.IsLessThanOrEqualTo(660, tune.Result.Duration);
    }

    private static Func<string, WatchedTune> On(string rig) => settings =>
    {
        PlantSpec plant = PlantCatalog.Find(rig);
        var tune = new WatchedTune("auto", plant.Create(), settings, plant.Noise);
        tune.Rig.GetSensor(0).Transmitter = plant.Instrument.Fit(() => tune.Rig.Time, 1);
        return tune;
    };

    private static void AssertMended(
        TuneReason reason, TransferFunction plant, string settings, string remedy, double start = 50, double noise = 0.1) =>
        AssertMended(reason, first => new WatchedTune("auto", new LinearPlant(plant, start, start), first, noise), settings, remedy);

    private static void AssertMended(TuneReason reason, Func<string, WatchedTune> build, string settings, string remedy)
    {
        WatchedTune Tune(string more)
        {
            WatchedTune tune = build(settings);
            tune.Rig.Command($"import {more}");
            return tune.Run();
        }

        Assert.Contains(remedy.Split('=')[0].Replace("1.", ""), Tune(settings).AssertEnded(reason).Result.Advice);
        WatchedTune mended = Tune(remedy);
        Assert.AreEqual(TuneStatus.Applied, mended.Result.Status, mended.Rig.Command("result 1"));
        Assert.IsLessThan(1.8, mended.TrueMs);
    }
}
