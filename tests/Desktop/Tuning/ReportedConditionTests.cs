using NanoTune.Cli.Bench.Rigs;
using NanoTune.Cli.Plants;
using NanoTune.Cli.Simulation;

namespace NanoTune.Tests.Desktop.Tuning;

/// <summary>Conditions under which users report that autotuners fail. One press must do, on nine seeds in ten.</summary>
[TestClass]
public class ReportedConditionTests
{
    private const string Linear = "dead-zone=0,exponent=1,pump-lag=0";

    [TestMethod]
    [DataRow("0.7/((0.8s+1)(0.3s+1))", "period=1")]
    [DataRow("0.7/((0.08s+1)(0.03s+1))", "period=0.1")]
    public void AProcessThatSettlesWithinAScan(string plant, string period) =>
        AssertTuned(new RigSetup(PlantCatalog.Find(plant) with { Noise = 0.4 }).With(Assignment.Parse(period)), [1, 2, 3, 4, 5, 6, 7, 12, 14, 15]);

    [TestMethod]
    public void DropoutsInTheTuneAndInAuto() => AssertTuned(Rig("bench-tank:dropouts=0.01,interval=0.3", 50));

    [TestMethod]
    public void AWanderingLoad() => AssertTuned(Rig("sump:rest=1,wander=3", 50));

    [TestMethod]
    public void SlowWaves()
    {
        const double Height = 2, CalmOutput = 2;
        foreach (RigScore score in AssertTuned(Rig("bench-tank:lag=600,wave=2,wave-period=8", 50)).Where(score => score.IsApplied))
        {
            double x = score.Gains.Ty * 2 * Math.PI / 8, filter = 1 / Math.Sqrt(1 + (x * x));
            Assert.IsLessThan(2 * CalmOutput, score.Gains.Kp * filter * Height / Math.Sqrt(2));
        }
    }

    [TestMethod]
    public void AKiln()
    {
        RigScore[] scores = AssertTuned(Rig($"heater:gain=1.2,lag=8000,lag2=150,lag3=60,delay=10,ambient=1.6,{Linear}", 9.3));
        Assert.IsLessThan(13, scores.Max(score => score.Highest));
    }

    [TestMethod]
    [DataRow(0.1, 20.0)]
    [DataRow(1.0, 19.91)]
    [DataRow(1.0, 20.0)]
    [DataRow(1.0, 20.09)]
    public void ASlowRoomWithACoarseQuietSensor(double period, double ambient) => AssertTuned(
        Rig(FormattableString.Invariant($"heater:gain=0.4,lag=7200,lag2=600,delay=120,ambient={ambient},step=0.2,noise=0,{Linear}"), 28)
            .With(new Assignment("period", period)),
        [1]);

    private static RigSetup Rig(string plant, double setpoint) => new RigSetup(PlantCatalog.Find(plant)).With(new Assignment("setpoint", setpoint));

    private static RigScore[] AssertTuned(RigSetup setup, int[] seeds = null)
    {
        seeds ??= [.. Enumerable.Range(1, 10)];
        RigScore[] scores = [.. seeds.Select(seed => RigRun.Score(new DrawnRig("", seed), setup with { Seed = seed }, RigRun.WatchedSeconds))];
        string outcomes = string.Join("; ", scores.Select(score => $"{score.Outcome}, Ms {score.Ms:0.00}"));
        Assert.IsFalse(scores.Any(score => score.IsUnstable || score.IsRinging), outcomes);
        Assert.IsLessThanOrEqualTo(seeds.Length / 10, scores.Count(score => !score.IsSuccess), outcomes);
        return scores;
    }
}
