using System.Text.Json.Nodes;
using NanoTune.Cli.Analysis;
using NanoTune.Cli.Bench;
using NanoTune.Cli.Simulation;

namespace NanoTune.Tests.Desktop.Cli;

[TestClass]
public class BenchAndCompareTests
{
    [TestMethod]
    public void RandomPlantsKeepToTheirRangesAndFollowTheirSeed()
    {
        IReadOnlyList<BatchPlant> plants = RandomPlants.Draw(200, seed: 3);
        foreach (UltimatePoint ultimate in plants.Select(plant => UltimatePoint.Of(plant.Model)))
        {
            Assert.IsInRange(8, 60, ultimate.Period);
            Assert.IsInRange(0.15, 0.6, ultimate.Magnitude);
        }

        Assert.Contains(plant => plant.Model.Integrators() == 1, plants);
        Assert.Contains(plant => plant.Model.Zeros().Any(zero => zero.Real > 0), plants);
        Assert.AreEqual(plants[0].Model.Delay, RandomPlants.Draw(1, seed: 3)[0].Model.Delay);
        Assert.AreNotEqual(plants[0].Model.Delay, RandomPlants.Draw(1, seed: 4)[0].Model.Delay);
    }

    [TestMethod]
    public void BenchCountsAgreeWithItsRunsAndItsReportPlotsThem()
    {
        using var folder = new TemporaryFolder();
        CliRun run = CliRun.Of($"bench --only P4 --json --report \"{folder.PathOf("bench.html")}\"");
        JsonArray methods = run.Json["methods"].AsArray();
        CollectionAssert.AreEqual(Methods.Names.ToArray(), methods.Select(method => (string)method["method"]).ToArray());
        foreach (JsonNode method in methods)
        {
            Assert.AreEqual(6, (int)method["applied"] + (int)method["rejected"] + (int)method["failed"]);
            Assert.AreEqual(method["runs"].AsArray().Count(tune => (string)tune["status"] == "applied" && (double)tune["ms"] <= 1.76), (int)method["robust"]);
        }

        // The batch lists the least IAE that a PI can reach at Ms 1.6.
        Assert.IsInRange(0.85, 1.5, run.Number("methods.0.median_relative_iae"));
        Assert.Contains("<ellipse", File.ReadAllText(folder.PathOf("bench.html")));
    }

    [TestMethod]
    [DataRow("--only Q", "P1-0.02")]
    [DataRow("--set tune.ms=0", "from 1.1 to 3")]
    public void BenchNamesAMistake(string arguments, string cause)
    {
        CliRun run = CliRun.Of($"bench {arguments}");
        Assert.AreEqual(2, run.ExitCode);
        Assert.Contains(cause, run.Error);
    }

    [TestMethod]
    public void CompareGivesEachMethodTheGainsThatTuneWould()
    {
        using var folder = new TemporaryFolder();
        CliRun run = CliRun.Of($"compare --plant exp(-2s)/(10s+1) --json --report \"{folder.PathOf("compare.html")}\"");
        Assert.HasCount(Methods.Names.Count, run.Json["methods"].AsArray());
        foreach ((int index, string method) in Methods.Names.Index())
        {
            Assert.AreEqual(CliRun.Of($"tune --plant exp(-2s)/(10s+1) --method {method} --json").Number("kp"), run.Number($"methods.{index}.kp"));
        }

        Assert.Contains("Setpoint step of", File.ReadAllText(folder.PathOf("compare.html")));
    }
}
