using NanoTune.Cli.Analysis;
using NanoTune.Design;
using NanoTune.Stages;
using NanoTune.Tuning;
using static NanoTune.Tests.Desktop.Stages.StagedRig;

namespace NanoTune.Tests.Desktop.Stages;

[TestClass]
public class ScheduleSupervisorTests
{
    [TestMethod]
    [DataRow("cone", 4)]
    [DataRow("cone", 2)]
    [DataRow("valve", 3)]
    public void EachPointsGainsSuitTheRigThere(string plant, int points)
    {
        ScheduleSupervisor tune = Schedule(points);
        StagedRig rig = new StagedRig(plant, tune).Run();

        Assert.AreEqual(TuneStatus.Applied, rig.Result.Status, rig.Result.Advice);
        for (int point = 0; point < points; point++)
        {
            Assert.AreEqual(15 + (65.0 * point / (points - 1)), tune.PointOf(0, point), 1e-9);
            rig.Plant.Settle(tune.PointOf(0, point), 0);
            Assert.AreEqual(1.55, LoopAnalysis.Of(rig.Plant.Linearize(0, 0), tune.GainsOf(0, point), Period).GetMargins().Ms, 0.3);
        }
    }

    [TestMethod]
    [DataRow(15, 95, "Point 4 of 4 (95 % of span)")]
    [DataRow(2, 80, "Point 1 of 4 (2 % of span)")]
    public void APointWithNoRoomIsNamedBeforeAnythingMoves(double low, double high, string name)
    {
        var rig = new StagedRig("cone", Schedule(4, low, high));

        Assert.AreEqual(TunePhase.Idle, rig.Tune.Phase);
        Assert.AreEqual(TuneStatus.Failed, rig.Result.Status);
        Assert.StartsWith(name, rig.Result.Advice);
        Assert.AreEqual(0, rig.Tune.OutputOf(0));
    }

    // Full flow holds 50·(100/85)² = 69 %.
    [TestMethod]
    public void APointOutOfReachIsNamed()
    {
        StagedRig rig = new StagedRig("bench-tank:hold=85", Schedule()).Run();

        Assert.AreEqual(TuneReason.Unreachable, rig.Result.Reason);
        Assert.StartsWith("Point 4 of 4 (80 % of span)", rig.Result.Advice);
        Assert.IsNull(rig.Result.Gains);
    }

    [TestMethod]
    public void TheTimeoutCountsForTheWhole()
    {
        double needed = new StagedRig("cone", Schedule()).Run().Result.Duration;

        StagedRig rig = new StagedRig("cone", Schedule(options: new TuneOptions { Timeout = 0.4 * needed })).Run();

        Assert.AreEqual(TuneStatus.Failed, rig.Result.Status);
        Assert.IsLessThan((0.4 * needed) + 1, rig.Result.Duration);
        Assert.StartsWith("Point ", rig.Result.Advice);
    }

    [TestMethod]
    [DataRow(1, 15, 80)]
    [DataRow(5, 15, 80)]
    [DataRow(3, 60, 60)]
    [DataRow(3, double.NaN, 60)]
    public void NonsenseIsRefused(int points, double low, double high) =>
        Assert.ThrowsExactly<ArgumentException>(() => Schedule(points, low, high));

    [TestMethod]
    [DataRow("cone")]
    [DataRow("level-flow")]
    [DataRow("quad-tank")]
    public void ATuneStaysWithinTheHeapThatItAsksFor(string plant)
    {
        StagedSupervisor tune = plant switch
        {
            "cone" => Schedule(),
            "level-flow" => Cascade(),
            _ => new ScheduleSupervisor(
                [new() { Timeout = 86_400 }, new() { Timeout = 86_400 }], [new DesignGoal(), new()], 4, [30, 30], [60, 60]),
        };
        int peak = 0;

        StagedRig rig = new StagedRig(plant, tune).Run(scan => peak = scan % 10 == 0 ? Math.Max(peak, DeviceHeap.Bytes(tune)) : peak);

        Console.WriteLine($"{peak} bytes");
        Assert.AreEqual(TuneStatus.Applied, rig.Result.Status, rig.Result.Advice);
        Assert.IsLessThan(tune.HeapBytes, peak);
    }
}
