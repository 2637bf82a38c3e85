using NanoTune.Cli.Bench.Rigs;
using NanoTune.Cli.Plants;
using NanoTune.Cli.Simulation;

namespace NanoTune.Tests.Desktop.Tuning;

/// <summary>Random rigs on which gains that suit a roughly fitted model would ring, or be unstable.</summary>
[TestClass]
public class RoughModelTests
{
    [TestMethod]
    [DataRow("auto", "long-pipe", 102001916)]
    [DataRow("auto", "big-pump", 201003248)]
    [DataRow("auto", "long-pipe", 305008252)]
    [DataRow("auto", "sticky-valve", 500003171)]
    [DataRow("auto", "linear", 509007717)]
    [DataRow("relay", "sticky-valve", 1000810)]
    [DataRow("relay", "sticky-valve", 1001482)]
    [DataRow("relay", "pulse-meter", 1001960)]
    [DataRow("unified", "linear", 1000003)]
    public void NoSuchPidIsApplied(string method, string family, int draw)
    {
        var rig = new DrawnRig(family, draw, method != "unified");
        RigScore score = RigRun.Score(rig, rig.Setup([new Assignment("tune.method", method)]), 0);
        Assert.IsFalse(score.IsUnstable || score.IsRinging, $"Ms {score.SampledMs}");
    }

    // An integrator behind two slow lags and a zero. In a short record it passes for a slow resonance under a drifting load.
    [TestMethod]
    [DataRow(302007221)]
    [DataRow(601000977)]
    public void NoPiReliesOnWhatLiesFarBelowTheTest(int draw) => Assert.IsLessThan(1.8, MsOfThePi("linear", draw));

    [TestMethod]
    [DataRow(500000000)]
    [DataRow(500032909)]
    [DataRow(505005002)]
    public void NoPiTakesANoisyTankForAQuickWeakProcess(int draw) => Assert.IsLessThan(2, MsOfThePi("splashing", draw));

    // Valves with 4 to 5 % of stiction, which a small relay hardly moves.
    [TestMethod]
    [DataRow(405000114)]
    [DataRow(500007991)]
    [DataRow(500007842)]
    [DataRow(1225003753)]
    public void NoPiReliesOnAGainThatWasLostToPlay(int draw) => Assert.IsLessThan(2, MsOfThePi("sticky-valve", draw));

    // Two lags of a scan behind a hundred scans of dead time. The test reaches too few harmonics to tell them from longer ones.
    [TestMethod]
    [DataRow(420)]
    [DataRow(421)]
    [DataRow(422)]
    public void NoDerivativeCountsOnALagThatTheTestHasNotSeen(int seed)
    {
        var setup = new RigSetup(PlantCatalog.Find("P2-0.01")) { Seed = seed, Settings = [new("tune.structure", "pid")] };
        var tune = new TuneRun(setup).ByButton();
        Assert.IsTrue(tune.IsApplied, tune.Advice);
        Assert.IsLessThan(1.76, TrueLoop.InUse(setup, tune.Rig).GetMargins().Ms);
    }

    private static double MsOfThePi(string family, int draw)
    {
        var rig = new DrawnRig(family, draw);
        RigScore score = RigRun.Score(rig, rig.Setup([]), 0);
        Assert.IsTrue(score.IsApplied, score.Outcome);
        return score.SampledMs;
    }
}
