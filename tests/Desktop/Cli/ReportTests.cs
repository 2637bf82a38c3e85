using NanoTune.Cli.Compare;
using NanoTune.Cli.Reports;

namespace NanoTune.Tests.Desktop.Cli;

[TestClass]
public class ReportTests
{
    [TestMethod]
    public void AnIndentedRowStaysIndentedAndAWarningStaysText()
    {
        string html = new HtmlReport("t").Add(new TextTable("t", "", "n").Add("Applied", "3").Add("  robust", "2"))
            .Warning("<b>").ToString();
        Assert.Contains("<tr><td>Applied", html);
        Assert.Contains("<tr class=\"under\"><td>  robust", html);
        Assert.Contains("<p class=\"warning\"><strong>Warning:</strong> &lt;b&gt;</p>", html);
    }

    [TestMethod]
    public void TheVerdictTakesTheLeastLoadErrorAmongRobustLoops()
    {
        Verdict verdict = Verdict.Among([new("calm", 1.3, 9, 50), new("fair", 1.7, 4, 80, 30), new("wild", 3.1, 3, 20)]);
        Assert.AreEqual("fair", verdict.Best);
        Assert.Contains("overshoots a new setpoint by 30 %, against 0 % for calm", verdict.Text);
        Assert.Contains("wild has 25 % less error, but at Ms 3.10", verdict.Text);
        Assert.Contains("wild finished soonest, in 20 s against 80 s", verdict.Text);
    }

    [TestMethod]
    public void TheVerdictOwnsUpWhenNoLoopIsRobust()
    {
        Assert.StartsWith("No method gives", Verdict.Among([new("wild", 3.1, 3, 20), new("brisk", 2.4, 5, 20)]).Text);
        Assert.AreEqual("brisk", Verdict.Among([new("wild", 3.1, 3, 20), new("brisk", 2.4, 5, 20)]).Best);
        Assert.IsNull(Verdict.Among([]).Best);
    }

    [TestMethod]
    public void CompareEndsWithItsVerdictAndPlotsTheOutputs()
    {
        using var folder = new TemporaryFolder();
        CliRun run = CliRun.Of($"compare --plant exp(-2s)/(10s+1) --report \"{folder.PathOf("compare.html")}\"");
        Assert.MatchesRegex(@"Verdict: Take [^│]*\nReport: .*\n\z", run.Output);
        string html = File.ReadAllText(folder.PathOf("compare.html"));
        Assert.Contains("Output in that load step", html);
        Assert.MatchesRegex(@"<h2>Verdict</h2>\n<p>Take .*</p>\n</body>", html);
    }
}
