using System.Text.Json.Nodes;
using NanoTune.Cli.Bench.Rigs;
using NanoTune.Cli.Plants;
using NanoTune.Cli.Simulation;
using NanoTune.Tests.Desktop.Cli;

namespace NanoTune.Tests.Desktop.Bench;

[TestClass]
public class RigsBenchTests
{
    [TestMethod]
    public void EveryFamilyIsScoredPlottedAndComparedWithABaseline()
    {
        using var folder = new TemporaryFolder();
        CliRun first = CliRun.Of("bench --rigs 12 --seed 4 --json");
        File.WriteAllText(folder.PathOf("first.json"), first.Output);

        CliRun again =
            CliRun.Of($"bench --rigs 12 --seed 4 --json --baseline {folder.PathOf("first.json")} --report {folder.PathOf("rigs.html")}");

        Assert.HasCount(12, again.Json["families"].AsObject());
        Assert.AreEqual(1, (double)again.Json["median_ki_ratio"], 1e-4);
        Assert.Contains("<svg", File.ReadAllText(folder.PathOf("rigs.html")));
    }

    [TestMethod]
    public void OneRigIsReplayedAsItRanInTheSeries()
    {
        using var folder = new TemporaryFolder();
        JsonNode inSeries = CliRun.Of("bench --rigs 4 --seed 9 --json").Json["runs"][2];

        JsonNode alone =
            CliRun.Of($"bench --rigs 4 --seed 9 --json --only {inSeries["plant"]} --trace {folder.PathOf("t.csv")}").Json["runs"][0];

        Assert.AreEqual(inSeries.ToJsonString(), alone.ToJsonString());
        double highest = File.ReadLines(folder.PathOf("t.csv")).Skip(1).Max(row => double.Parse(row.Split(',')[4], null));
        Assert.AreEqual((double)alone["highest"], highest, 0.001);
    }

    // It fills from 30 to 50 % at 0.5·100/200 % a second. An integrator behind 1.95 s and half a scan has an ultimate period of 8 s.
    [TestMethod]
    public void TheFloorIsTheTimeToTheSetpointAndThreeAndAHalfPeriods()
    {
        var setup = new RigSetup(PlantCatalog.Find("sump:level=30,hold=50,span-time=200,delay=1.95,pump-lag=0"));

        Assert.AreEqual(80 + (3.5 * 8), RigRun.Score(new DrawnRig("sump", 1), setup, 1).Floor, 0.11);
    }

    [TestMethod]
    public void ASafetyRunFailsWhenLoopsRing()
    {
        Assert.AreEqual(0, CliRun.Of("bench --safety 24 --only linear --json").ExitCode);

        CliRun bold = CliRun.Of("bench --safety 48 --only linear --json --set tune.ms=3");

        Assert.IsGreaterThan(0, (int)bold.Json["above_3"]);
        Assert.AreEqual(1, bold.ExitCode);
    }

    [TestMethod]
    [DataRow("--rigs 5 --random 5", "only one of")]
    [DataRow("--rigs 5 --method all", "one method at a time")]
    [DataRow("--rigs 5 --only kettle", "No rig's name")]
    [DataRow("--rigs 5 --trace t.csv", "follows one rig")]
    [DataRow("--rigs 5 --baseline missing.json", "missing.json")]
    [DataRow("--trace t.csv", "needs --rigs")]
    public void AMistakeIsNamed(string arguments, string cause)
    {
        CliRun run = CliRun.Of("bench " + arguments);

        Assert.AreEqual(2, run.ExitCode);
        Assert.Contains(cause, run.Error);
    }
}
