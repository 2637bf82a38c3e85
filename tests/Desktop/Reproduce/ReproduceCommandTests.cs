using NanoTune.Tests.Desktop.Cli;

namespace NanoTune.Tests.Desktop.Reproduce;

[TestClass]
public class ReproduceCommandTests
{
    [TestMethod]
    public void AFigureHasThePapersValueOursAndTheDifference()
    {
        var run = CliRun.Of("reproduce Unified --json");

        Assert.AreEqual(0, run.ExitCode, run.Error);
        Assert.HasCount(1, run.Json["sections"].AsArray());
        const string Kc = "sections.0.tables.0.rows.0.figures.kc.";
        Assert.AreEqual(1.94, run.Number(Kc + "paper"));
        Assert.AreEqual(1.5194, run.Number(Kc + "ours"), 1e-4);
        Assert.AreEqual(1.5194 - 1.94, run.Number(Kc + "difference"), 1e-4);
        Assert.AreEqual(-21.68, run.Number(Kc + "percent"), 0.01);
    }

    [TestMethod]
    public void TheReportHasTheTablesThatWerePrintedAndTheResponses()
    {
        using var folder = new TemporaryFolder();
        var run = CliRun.Of($"reproduce unified --report \"{folder.PathOf("papers.html")}\"");

        string report = File.ReadAllText(folder.PathOf("papers.html"));
        Assert.Contains("25.32", run.Output);
        Assert.Contains("<td>25.32</td>", report);
        Assert.Contains("<svg", report);
    }

    [TestMethod]
    public void AMistypedSectionGetsTheNearestName()
    {
        var run = CliRun.Of("reproduce unifed");

        Assert.AreEqual(2, run.ExitCode);
        Assert.Contains("Did you mean 'unified'?", run.Error);
    }
}
