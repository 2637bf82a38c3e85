using NanoTune.Boards.Virtual;
using NanoTune.Cli.Analysis;
using NanoTune.Cli.Bench;
using NanoTune.Cli.Plants;
using NanoTune.Cli.Simulation;
using NanoTune.Plants;
using static NanoTune.Tests.Tuners.MethodRig;

namespace NanoTune.Tests.Desktop.Papers;

[TestClass]
public class RelayMethodTests
{
    [TestMethod]
    public void RelayDelayReachesItsModulusMarginOnTheBatch()
    {
        BenchRun[] runs = RunBatch("relay-delay", new Assignment("tune.modulus-margin", 0.5));

        Assert.IsGreaterThanOrEqualTo(115, runs.Count(run => run.IsApplied && IsNear(0.5, 1 / run.Ms)));
        Assert.DoesNotContain(run => run.IsApplied && !run.Margins.IsStable, runs);
    }

    // A gain margin says nothing of the phase margin, so the check may still reject gains that meet it. It must not reject robust ones.
    [TestMethod]
    public void MrftReachesItsGainMarginOnTheBatch()
    {
        BenchRun[] runs = RunBatch("mrft");

        Assert.IsGreaterThanOrEqualTo(120, runs.Count(run => run.Margins is { IsStable: true } && IsNear(3, run.Margins.GainMargin)));
        Assert.DoesNotContain(run => run.IsApplied ? !run.Margins.IsStable : run.Ms < 3, runs);
    }

    [TestMethod]
    [DataRow("flow")]
    [DataRow("flow-small")]
    [DataRow("flow-large")]
    public void MrftReachesEachGainMarginOnTheFlowLoop(string plant)
    {
        for (int margin = 2; margin <= 5; margin++)
        {
            RigSetup setup = new RigSetup(PlantCatalog.Find(plant)).WithMethod("mrft").With(new Assignment("tune.gain-margin", margin));
            TuneRun run = new TuneRun(setup).ByCommand();

            Assert.IsTrue(run.IsApplied, run.Reason);
            Expect.WithinPercent(margin, TrueLoop.Tuned(setup, run.Rig).GetMargins().GainMargin, 20, "gain margin");
        }
    }

    // The margin-2 row of Table II asks for a β of 0.47, so a false peak would move the switch a long way.
    [TestMethod]
    [DataRow(0.5, 0.0)]
    [DataRow(0.1, 0.02)]
    public void MrftsPeakTrackingSurvivesNoiseAndSpikes(double noise, double spikeShare)
    {
        VirtualRig rig = Create(TransferFunction.FirstOrder(2, 10, 4.95), "1.tune.method=mrft 1.tune.c2=0.3 1.tune.gain-margin=2", noise);
        rig.GetSensor(0).SpikeShare = spikeShare;

        string result = Tune(rig);

        // 5ω + atan(10ω) = π − atan(1/(0.6π)) gives ω = 0.2843, where the gain is 0.6637.
        Expect.WithinPercent(0.3 * 22.10, Number(result, "ti"), 4, "ti");
        Expect.WithinPercent(0.4417 / 0.6637, Number(result, "kp"), 5, "kp");
    }

    [TestMethod]
    public void RelayDelayFollowsALoadThatKeepsRising()
    {
        TransferFunction plant = TransferFunction.FirstOrder(1, 20, 3).WithLag(2);
        VirtualRig rig = Create(plant, "1.tune.method=relay-delay", 0.1);

        for (rig.Command("tune 1"); rig.IsTuning; rig.Step())
        {
            rig.SetLoad(0, 0.02 * rig.Time);
        }

        Assert.Contains("\"status\":\"applied\"", rig.Command("result 1"));
        Expect.WithinPercent(0.7, 1 / LoopAnalysis.Of(plant, rig.Device.GetLoop(1).Gains, 0.1).GetMargins().Ms, 10, "modulus margin");
    }

    private static bool IsNear(double wanted, double reached) => Math.Abs((reached / wanted) - 1) <= 0.2;

    private static BenchRun[] RunBatch(string method, params Assignment[] settings) =>
    [
        .. BenchRig.For(Batch.Plants, Batch.Noise, settings, seed: 0).Select(rig => new BenchRun(rig, method)),
    ];
}
