using MathNet.Numerics.Statistics;
using NanoTune.Cli.Bench.Rigs;

namespace NanoTune.Tests.Desktop.Tuning;

/// <summary>One press of the button on a cold rig, with default settings.</summary>
[TestClass]
public class ColdStartTests
{
    [TestMethod]
    public void RandomRigsMeetTheTargets()
    {
        RigScore[] scores = [.. DrawnRig.Physical(240, seed: 2718).AsParallel().Select(Score)];
        double[] times = [.. scores.Where(score => score.IsApplied).Select(score => score.TimeOverFloor)];

        Assert.IsGreaterThanOrEqualTo(0.97 * scores.Length, scores.Count(score => score.IsSuccess));
        Assert.IsGreaterThanOrEqualTo(18, scores.GroupBy(score => score.Rig.Family).Min(family => family.Count(score => score.IsSuccess)));
        Assert.IsLessThanOrEqualTo(4, times.Median());
        Assert.IsLessThanOrEqualTo(8, times.Percentile(90));
        Assert.IsLessThan(75, scores.Max(score => score.Highest));
    }

    // The upper tank hides how much less flow holds the level than filled it.
    [TestMethod]
    [DataRow(21000207)]
    [DataRow(21000627)]
    [DataRow(21000687)]
    public void TwoTanksAreNotHandedOverWithTooLowAHoldingOutput(int draw) => AssertTuned("two-tanks", draw);

    // Gains of 2.7 and 2.8, behind 47 and 60 s of dead time.
    [TestMethod]
    [DataRow(21002302)]
    [DataRow(21001678)]
    public void AStrongPipeIsNotPushedTooFar(int draw) => AssertTuned("long-pipe", draw);

    // Its first answer follows a later step by chance, so the dead zone seems to reach beyond the holding output.
    [TestMethod]
    public void AMisplacedDeadZoneDoesNotBarTheWayBack() => AssertTuned("long-pipe", 21001210);

    [TestMethod]
    [DataRow(21000677)]
    [DataRow(21001949)]
    public void ASwingThatDrownsInWavesIsWidened(int draw) => AssertTuned("splashing", draw);

    private static RigScore Score(DrawnRig rig) => RigRun.Score(rig, rig.Setup([]), RigRun.WatchedSeconds);

    private static void AssertTuned(string family, int draw)
    {
        RigScore score = Score(new DrawnRig(family, draw));
        Assert.IsTrue(score.IsSuccess, $"{score.Outcome}, Ms {score.Ms:0.00}");
        Assert.IsLessThan(75, score.Highest);
    }
}
