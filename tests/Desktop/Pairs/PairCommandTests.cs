using NanoTune.Tests.Desktop.Cli;

namespace NanoTune.Tests.Desktop.Pairs;

[TestClass]
public class PairCommandTests
{
    [TestMethod]
    public void TheReportOfAPairPlotsBothLoopsForEachStep()
    {
        using var folder = new TemporaryFolder();
        var run = CliRun.Of($"tune --plant quad-tank --method relay-delay --report \"{folder.PathOf("pair.html")}\"");

        Assert.AreEqual(0, run.ExitCode, run.Output);
        Assert.Contains("round 2, relay on loop 1", run.Output);
        Assert.MatchesRegex(@"Relative gain, paired straight\W+1\.[345]\d*\W+1\.4\W", run.Output);
        string html = System.Net.WebUtility.HtmlDecode(File.ReadAllText(folder.PathOf("pair.html")));
        foreach (string plot in new[] { "Loop 1: setpoint step", "Loop 2, during loop 1's setpoint step", "Loop 2: load step", "Loop 1, during loop 2's load step", "Loop 2: nyquist" })
        {
            Assert.MatchesRegex($@"(?i)<figcaption>{plot}[^<]*</figcaption>\s*<svg", html);
        }
    }

    [TestMethod]
    public void AWrongPairingFailsAndShowsWhy()
    {
        using var folder = new TemporaryFolder();
        var run = CliRun.Of($"tune --plant quad-tank-nmp --report \"{folder.PathOf("pair.html")}\"");

        Assert.AreEqual(1, run.ExitCode);
        Assert.Contains("wrong-pairing", run.Output);
        Assert.MatchesRegex(@"Relative gain, paired straight\W+-0\.\d+\W+-0\.636", run.Output);
    }

    // KI = ρ·adj G(0) makes G(0)·KI diagonal, with the sign of the determinant folded into the pairing. KD is KI/4.
    [TestMethod]
    [DataRow("quad-tank", 0.4 * 3.35 / (0.7 * 3.33))]
    [DataRow("quad-tank-nmp --set pairing=crossed", 0.43 * 3.14 / (0.66 * 3.29))]
    public void MenaniKoivoDecouplesTheSteadyState(string plant, double crossOverOwnGain)
    {
        var run = CliRun.Of($"tune --plant {plant} --method menani-koivo --json");

        Assert.AreEqual(0, run.ExitCode, run.Output);
        double cross = run.Number("details.cross.0.ki");
        Expect.WithinPercent(-crossOverOwnGain, cross / (run.Number("loops.1.kp") / run.Number("loops.1.ti")), 10, "ratio of the integral gains");
        Expect.WithinPercent(cross / 4, run.Number("details.cross.0.kd"), 0.01, "kd");
        Expect.WithinPercent(1.6, Math.Max(run.Number("loops.0.after.ms"), run.Number("loops.1.after.ms")), 10, "Ms");
        Assert.IsLessThan(3000, run.Number("loops.0.after.settling_time"));
    }

    [TestMethod]
    public void ThePapersExperimentsRankTheMethodsAsThePaperDoes()
    {
        var rows = CliRun.Of("reproduce quad-tank --json").Json["sections"][0]["tables"][0]["rows"].AsArray().ToDictionary(row => (string)row["case"], row => row["figures"]);
        double Mse(string row) => rows[row].AsObject().Where(figure => figure.Key.Contains("tank")).Sum(figure => (double)figure.Value["ours"]);

        Assert.HasCount(8, rows);
        Assert.IsGreaterThan(4, (double)rows["auto, 12 cm"]["Ms"]["ours"]);
        Expect.WithinPercent(1 / 0.7, (double)rows["schedule, 4 cm"]["Ms"]["ours"], 15, "Ms at 4 cm");
        Expect.WithinPercent(1 / 0.7, (double)rows["schedule, 12 cm"]["Ms"]["ours"], 15, "Ms at 12 cm");
        foreach (string level in new[] { "4 cm", "12 cm" })
        {
            Assert.IsLessThan(Mse($"menani-koivo, {level}"), Mse($"relay-delay, {level}"));
        }

        Assert.IsGreaterThan(Mse("relay-delay, 4 cm"), Mse("relay-delay, 12 cm"));
    }
}
