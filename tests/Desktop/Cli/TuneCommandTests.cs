using System.Numerics;
using System.Text.RegularExpressions;

namespace NanoTune.Tests.Desktop.Cli;

[TestClass]
public class TuneCommandTests
{
    [TestMethod]
    public void DemoHoldsItsLevelAndWritesASelfContainedReport()
    {
        using var folder = new TemporaryFolder();
        CliRun run = CliRun.Of($"demo --report \"{folder.PathOf("demo.html")}\"");
        Assert.AreEqual(0, run.ExitCode, run.Output);
        foreach (string expected in new[] { "approaching", "Applied", "Gain margin", "overshoot", "settling time", "IAE", "holds its level" })
        {
            Assert.Contains(expected, run.Output);
        }

        string html = File.ReadAllText(folder.PathOf("demo.html"));
        string[] plots = [.. Regex.Matches(html, @"<figcaption>(\w+)[^<]*</figcaption>\s*<svg.*?<polyline", RegexOptions.Singleline).Select(match => match.Groups[1].Value)];
        CollectionAssert.IsSubsetOf(new[] { "Measurement", "Output", "Setpoint", "Load", "Nyquist" }, plots);
        Assert.DoesNotMatchRegex(@"<script|\bsrc=|\bhref=|NaN", html);
    }

    [TestMethod]
    public void ReportedFiguresFollowFromTheReportedGains()
    {
        CliRun run = CliRun.Of("tune --plant exp(-s)/(5s+1) --json");
        (double kp, double ti, double ty) = (run.Number("kp"), run.Number("ti"), run.Number("ty"));
        double ms = Enumerable.Range(1, 2000).Select(i => new Complex(0, 0.005 * i))
            .Max(s => 1 / (1 + (kp * (1 + (1 / (ti * s))) * Complex.Exp(-1.05 * s) / ((5 * s) + 1) / ((ty * s) + 1))).Magnitude);
        Assert.AreEqual(ms, run.Number("after.ms"), 0.005);

        // A load's integrated error is ti/kp, and the earlier gains are too gentle to overshoot.
        Assert.AreEqual(20, run.Number("before.load_iae"), 0.4);
        Assert.AreEqual(1.1, run.Number("after.load_iae") / (ti / kp), 0.12);
    }

    [TestMethod]
    [DataRow("level")]
    [DataRow("flow-large")]
    [DataRow("exp(-600s)/(7200s+1)")]
    [DataRow("exp(-0.02s)/(0.1s+1)")]
    [DataRow("-3exp(-2s)/((10s+1)(s+1))")]
    [DataRow("80exp(-2s)/(10s+1)")]
    [DataRow("0.2exp(-s)/s")]
    [DataRow("1/(s+1)^3")]
    [DataRow("1/(5s+1)")]
    [DataRow("exp(-2s)")]
    public void PlantNeedsNoSettingsToBeTuned(string plant)
    {
        CliRun run = CliRun.Of($"tune --plant {plant} --json");
        Assert.AreEqual(0, run.ExitCode, run.Output);
        Assert.IsTrue((bool)run.Json["after"]["stable"]);
        Assert.IsLessThan(2, run.Number("after.ms"));
    }

    [TestMethod]
    public void GainsAreForThePlantAsTypedHoweverStrongOrWeakItIs()
    {
        double kp = CliRun.Of("tune --plant exp(-s)/(5s+1) --json").Number("kp");
        Assert.AreEqual(kp, 1e-5 * CliRun.Of("tune --plant 1e-5exp(-s)/(5s+1) --json").Number("kp"), 0.01 * kp);
        Assert.AreEqual(kp, 1e5 * CliRun.Of("tune --plant 1e5exp(-s)/(5s+1) --json").Number("kp"), 0.1 * kp);
    }

    [TestMethod]
    public void FailedTuneExitsWithOneAndItsReason()
    {
        CliRun run = CliRun.Of("tune --plant level --set 1.tune.timeout=5 --json");
        Assert.AreEqual(1, run.ExitCode);
        Assert.AreEqual("failed", (string)run.Json["status"]);
        Assert.AreNotEqual("", (string)run.Json["reason"]);
    }

    [TestMethod]
    public void SameSeedRepeatsARunAndAnotherDoesNot()
    {
        string[] outputs = [.. new[] { 5, 5, 6 }.Select(seed => CliRun.Of($"tune --plant level --seed {seed} --json").Output)];
        Assert.AreEqual(outputs[0], outputs[1]);
        Assert.AreNotEqual(outputs[0], outputs[2]);
    }

    [TestMethod]
    [DataRow("--plant levl", "Did you mean 'level'?")]
    [DataRow("--plant flow:tub=2", "Did you mean 'tube'?")]
    [DataRow("--plant quad-tank:split1=7", "from 0 to 1")]
    [DataRow("--plant exp(-s)/(5s+1", "column 9")]
    [DataRow("--plant 0/(s+1)", "zero")]
    [DataRow("--plant exp(-1e12s)", "too many scans")]
    [DataRow("--plant level --method rely", "Did you mean 'relay'?")]
    [DataRow("--plant level --set 1.tune.mss=1.4", "did you mean 1.tune.ms?")]
    [DataRow("--plant level --set tune.ms=14", "from 1.1 to 3")]
    [DataRow("--plant level --set 2.kp=1", "one loop")]
    [DataRow("--plant level --set kp", "KEY=VALUE")]
    [DataRow("--plant level --report no/such/folder/r.html", "does not exist")]
    public void MistakeIsNamedBeforeAnythingRuns(string arguments, string cause)
    {
        CliRun run = CliRun.Of($"tune {arguments}");
        Assert.AreEqual(2, run.ExitCode);
        Assert.Contains(cause, run.Error);
        Assert.AreEqual("", run.Output);
    }
}
