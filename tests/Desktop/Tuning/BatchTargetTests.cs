using NanoTune.Cli.Bench;
using NanoTune.Cli.Simulation;

namespace NanoTune.Tests.Desktop.Tuning;

/// <summary>The promises of the README, through the whole firmware and scored on the true plants.</summary>
[TestClass]
public class BatchTargetTests
{
    private const string Pid = "tune.structure=pid tune.noise=100";

    [TestMethod]
    [DataRow("", 1.25)]
    [DataRow(Pid, 1.4)]
    public void AutoMeetsTheRequestNearTheBestIaeWithinFivePeriods(string settings, double iaeFactor)
    {
        BenchScore score = Score("auto", Batch.Plants, Batch.Noise, settings);
        Assert.IsGreaterThanOrEqualTo(127, score.Robust);
        Assert.IsGreaterThanOrEqualTo(120, score.RobustAndWithin(iaeFactor));
        Assert.IsGreaterThanOrEqualTo(127, score.Calm);
        Assert.IsLessThanOrEqualTo(5, score.MedianPeriods);
    }

    [TestMethod]
    [DataRow(1.4, "")]
    [DataRow(2.0, "")]
    [DataRow(1.4, Pid)]
    [DataRow(2.0, Pid)]
    public void OtherRequestsAreMetAsClosely(double ms, string settings)
    {
        BenchScore score = Score("auto", Batch.Plants, Batch.Noise, $"tune.ms={ms} {settings}");
        Assert.IsGreaterThanOrEqualTo(127, score.Robust);
        Assert.AreEqual(ms, score.MedianMs, 0.05);
    }

    [TestMethod]
    public void AutoMeetsTheRequestOnRandomPlants() =>
        Assert.IsGreaterThanOrEqualTo(186, Score("auto", RandomPlants.Draw(200, seed: 11), RandomPlants.Noise, "").Robust);

    [TestMethod]
    [DynamicData(nameof(OtherMethods))]
    public void TheCheckStopsWhatIsUnstableAndLittleThatIsHarmless(string method)
    {
        BenchScore score = Score(method, Batch.Plants, Batch.Noise, "");
        Assert.IsLessThanOrEqualTo(score.Harmless / 10, score.RejectedHarmless);
        Assert.IsGreaterThan(Batch.Plants.Count / 2, score.Applied.Count());
    }

    [TestMethod]
    [DataRow(0.0, 2.0)]
    [DataRow(0.3, 5.0)]
    public void TheRelaysPointLiesOnTheTrueResponse(double noise, double percentAndDegrees)
    {
        BenchScore score = Score("relay", Batch.Plants, noise, "");
        Assert.IsTrue(score.Runs.All(run => double.IsFinite(run.PointGainError)));
        Assert.IsLessThan(percentAndDegrees, score.WorstPointGainError);
        Assert.IsLessThan(percentAndDegrees, score.WorstPointPhaseError);
    }

    public static IEnumerable<object[]> OtherMethods => WatchedTune.EveryMethod.Skip(1);

    // Whatever else a test asks, nothing unstable is applied and no protection trips.
    private static BenchScore Score(string method, IReadOnlyList<BatchPlant> plants, double noise, string settings)
    {
        Assignment[] assignments = [.. settings.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(Assignment.Parse)];
        var score = new BenchScore(method, [.. BenchRig.For(plants, noise, assignments, seed: 1).Select(rig => new BenchRun(rig, method))]);
        Assert.AreEqual(0, score.Unstable);
        Assert.DoesNotContain(run => run.Reason == "fault", score.Runs);
        return score;
    }
}
