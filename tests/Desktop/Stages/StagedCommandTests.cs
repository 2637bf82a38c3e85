using NanoTune.Tests.Desktop.Cli;

namespace NanoTune.Tests.Desktop.Stages;

[TestClass]
public class StagedCommandTests
{
    private const string FourPoints = "--set tune.low=15 --set tune.high=80 --set tune.points=4";

    [TestMethod]
    public void TuneReportsAScheduleAcrossItsRange()
    {
        using var folder = new TemporaryFolder();

        var run = CliRun.Of($"tune --plant valve {FourPoints} --json --report {folder.PathOf("r.html")}");

        Assert.AreEqual(80, run.Number("range.12.at"), 0.01);
        Assert.IsLessThan(run.Number("range.12.fixed_ms") - 0.4, run.Number("range.12.ms"));
        Assert.Contains("Robustness across the range", File.ReadAllText(folder.PathOf("r.html")));
    }

    [TestMethod]
    public void TuneReportsACascadeBesideASingleLoop()
    {
        using var folder = new TemporaryFolder();

        var run = CliRun.Of($"tune --plant level-flow --json --report {folder.PathOf("r.html")}");

        Assert.IsLessThan(run.Number("single_loop.after.load_iae") / 4, run.Number("after.load_iae"));
        Assert.Contains("Beside a single loop", File.ReadAllText(folder.PathOf("r.html")));
    }
}
