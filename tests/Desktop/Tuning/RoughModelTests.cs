using NanoTune.Cli.Bench.Rigs;
using NanoTune.Cli.Simulation;

namespace NanoTune.Tests.Desktop.Tuning;

/// <summary>Random rigs on which a PID that suits a roughly fitted model would ring, or be unstable.</summary>
[TestClass]
public class RoughModelTests
{
    [TestMethod]
    [DataRow("auto", "long-pipe", 102001916)]
    [DataRow("relay", "sticky-valve", 1000810)]
    [DataRow("unified", "linear", 1000003)]
    public void NoSuchPidIsApplied(string method, string family, int draw)
    {
        var rig = new DrawnRig(family, draw, method != "unified");
        RigScore score = RigRun.Score(rig, rig.Setup([new Assignment("tune.method", method)]), 0);
        Assert.IsFalse(score.IsUnstable || score.IsRinging, $"Ms {score.SampledMs}");
    }
}
