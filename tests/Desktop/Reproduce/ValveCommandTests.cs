using NanoTune.Tests.Desktop.Cli;

namespace NanoTune.Tests.Desktop.Reproduce;

[TestClass]
public class ValveCommandTests
{
    // A tiny chamber makes the valve linear, where the two margins are one and the test's promise is exact.
    [TestMethod]
    public void TheRuleKeepsItsMarginAndTheFirmwareTakesIt()
    {
        var run = CliRun.Of("valve --volume 0.00001 --dead-time 1 --friction 2 --gain-margin 3 --json");

        Assert.AreEqual(0, run.ExitCode, run.Error);
        Assert.AreEqual("", run.Error);
        Assert.AreEqual(3, run.Number("rules.0.small_signal_gain_margin"), 0.15);
        Assert.AreEqual(run.Number("rules.0.small_signal_gain_margin"), run.Number("rules.0.step_gain_margin"), 0.1);

        // Twice the paper's dead time and lag is the paper's valve at half speed, so C2 is that of its small chamber.
        Assert.AreEqual(0.30, run.Number("rules.0.c2"), 0.05);
        string lines = string.Join('\n', run.Json["rules"][0]["console"].AsArray().Select(line => (string)line));
        Assert.EndsWith($"ok {run.Number("rules.0.c2")}\n", CliRun.Of("sil", lines + "\nget 1.tune.c2").Output);
    }

    // The relay's large swing starves behind so thin a tube, while small signals pass at once.
    [TestMethod]
    public void ARuleThatMissesItsMarginIsWarnedOf() => Assert.Contains("is unstable", CliRun.Of("valve --tube 0.05 --volume 0.1 --gain-margin 2 --json").Error);

    [TestMethod]
    public void AValueOutOfRangeIsRefusedWithItsRange()
    {
        var run = CliRun.Of("valve --volume 10");

        Assert.AreEqual(2, run.ExitCode);
        Assert.Contains("--volume must be a number from", run.Error);
    }
}
