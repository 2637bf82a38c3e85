using NanoTune.Cli.Analysis;
using NanoTune.Control;
using NanoTune.Plants;
using NanoTune.Tests.Desktop.Cli;
using static NanoTune.Tests.Desktop.Fit.LoggedTest;

namespace NanoTune.Tests.Desktop.Fit;

[TestClass]
public class GainTests
{
    private static readonly (double T, double U, double Y)[] Rows = Of("2exp(-3s)/(20s+1)", Step(10), 150, 1, 0.01);

    [TestMethod]
    public void SimcFollowsItsFormulaWithHalfAScanAdded() =>
        Fitted(Csv(Rows), "--period 2 --json").HasWithin(0.5, ("gains.simc.kp", 20 / (2 * 2 * 4.0)), ("gains.simc.ti", 20));

    [TestMethod]
    [DataRow("", 1.6)]
    [DataRow("--ms 1.3 --structure pid", 1.3)]
    public void TheMarginsHoldOnTheTruePlantAndAutoReachesItsPeak(string options, double ms)
    {
        var run = Fitted(Csv(Rows), options + " --json");

        run.HasWithin(3, ("gains.auto.ms", ms));
        Assert.AreEqual(options.Contains("pid"), run.Number("gains.auto.td") > 0);
        foreach (string rule in new[] { "gains.auto.", "gains.simc.", "gains.unified." })
        {
            var gains = new PidGains { Kp = run.Number(rule + "kp"), Ti = run.Number(rule + "ti"), Td = run.Number(rule + "td"), Tf = run.Number(rule + "tf"), Ty = run.Number(rule + "ty") };
            Margins truth = LoopAnalysis.Of(TransferFunction.FirstOrder(2, 20, 3), gains, 0.1).GetMargins();
            run.HasWithin(3, (rule + "ms", truth.Ms), (rule + "gain_margin", truth.GainMargin), (rule + "phase_margin", truth.PhaseMargin));
        }
    }

    [TestMethod]
    [DataRow("time (min),pwm,level (cm) [0..30]", "--input-span 0..255")]
    [DataRow("time,u,y", "--input-span 0..255 --output-span -10..20 --time-unit min")]
    public void ModelsStayInTheLogsUnitsAndGainsAreInPercentAndSeconds(string header, string options)
    {
        var run = Fitted(Csv(Rows.Select(row => (row.T / 60, row.U * 2.55, row.Y * 0.3)), header), options + " --json");

        run.HasWithin(0.5, ("fopdt.k", 2 * 0.3 / 2.55), ("fopdt.t", 20 / 60.0), ("gains.simc.kp", 20 / (2 * 2 * 3.05)), ("gains.simc.ti", 20));
        Assert.IsEmpty(run.Warnings());
    }

    // In this noise, a lag of 8 s and a dead time of 8 s give much the same log.
    [TestMethod]
    public void ADeadTimeThatNoiseHidesIsAllowedFor()
    {
        var run = Fitted(Csv(Of("0.0016/(s(8s+1))", (t, _) => t is > 25 and < 100 ? 50 : 40, 300, 1, 0.1)));

        var gains = new PidGains { Kp = run.Number("gains.simc.kp"), Ti = run.Number("gains.simc.ti") };
        Assert.IsLessThan(2.3, LoopAnalysis.Of(TransferFunction.Integrator(0.0016, 8), gains, 0.1).GetMargins().Ms);
    }

    [TestMethod]
    public void AnUnknownSpanIsWarnedOf() => Assert.Contains("--output-span", Fitted(Csv(Rows, "time,heater (%),temperature (degC)")).Error);

    [TestMethod]
    public void TheFirmwareTakesTheConsoleLines()
    {
        const string Earlier = "import 2.model.gain=1 2.model.lag=9 2.model.delay=2 2.model.to=3 2.controller=predictor 2.cross.kp=1";
        var run = Fitted(Csv(Rows.Select(row => row with { Y = 100 - row.Y })), "--loop 2 --json");

        foreach (string rule in new[] { "auto", "simc", "unified" })
        {
            string[] lines = [Earlier, .. run.Json["gains"][rule]["console"].AsArray().Select(line => (string)line), "get 2.controller", "get 2.cross.kp", "get 2.action", "get 2.kp"];
            string[] replies = CliRun.Of("sil", string.Join('\n', lines)).Output.Split('\n', StringSplitOptions.RemoveEmptyEntries);
            Assert.IsTrue(replies.All(reply => reply.StartsWith("ok", StringComparison.Ordinal)), string.Join('\n', replies));
            Assert.AreEqual("ok pid, ok 0, ok reverse", string.Join(", ", replies[^4..^1]));
            run.HasWithin(0.1, ($"gains.{rule}.kp", double.Parse(replies[^1][3..], null)));
        }
    }

    [TestMethod]
    public void TheImportLineLoadsWhatTheConsoleLinesDo()
    {
        using var folder = new TemporaryFolder();
        string[] printed = Fitted(Csv(Rows), $"--structure pid --loop 2 --report \"{folder.PathOf("fit.html")}\"").Output.Split('\n');
        string Script(string command) => string.Join('\n', printed.Where(line => line.StartsWith(command, StringComparison.Ordinal)));
        string Loaded(string command) => CliRun.Of("sil", Script(command) + "\nexport").Output.Trim().Split('\n')[^1];

        Assert.AreEqual(Loaded("set "), Loaded("import "));
        Assert.AreNotEqual(Loaded("nothing"), Loaded("import "));
    }

    [TestMethod]
    public void TheOldAndTheNewNamesOfTheOptionsAgree()
    {
        string log = Csv(Rows, "time,a,b");

        var run = Fitted(log, "--actuator a --measurement b --actuator-span 0..255 --measurement-span 0..30 --json");

        Assert.AreEqual(0, run.ExitCode);
        Assert.AreEqual(run, Fitted(log, "--input a --output b --input-span 0..255 --output-span 0..30 --json"));
    }

    [TestMethod]
    public void GainsThatTheDeviceCannotHoldGetNoConsoleLines()
    {
        var run = Fitted(Csv(Rows), "--input-span 0..0.001 --json");

        Assert.Contains("withheld", run.Warnings());
        Assert.IsEmpty(run.Json["gains"]["simc"]["console"].AsArray());
    }

    [TestMethod]
    public void TheReportDrawsTheFitAndKeepsTheFilesTextAsText()
    {
        using var folder = new TemporaryFolder();
        var run = Fitted(Csv(Rows, "time,input,<b>level\u001b</b>"), $"--rule simc --report \"{folder.PathOf("fit.html")}\"");

        string report = File.ReadAllText(folder.PathOf("fit.html"));
        Assert.Contains("Console lines for simc\nset 1.action direct\nset 1.kp 1.6", run.Output);
        Assert.Contains(">second order</text>", report);
        Assert.DoesNotContain("<b>", report);
        Assert.DoesNotContain("\u001b", run.Output + run.Error, StringComparison.Ordinal);
    }

    [TestMethod]
    public void TheReportCannotOverwriteTheLog()
    {
        using var folder = new TemporaryFolder();
        string path = folder.PathOf("log.csv");
        File.WriteAllText(path, Csv(Rows));

        Assert.AreEqual(2, CliRun.Of($"fit \"{path}\" --report \"{path}\"").ExitCode);
        Assert.AreEqual(Csv(Rows), File.ReadAllText(path));
    }
}
