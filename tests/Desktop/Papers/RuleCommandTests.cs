using NanoTune.Tests.Desktop.Cli;

namespace NanoTune.Tests.Desktop.Papers;

[TestClass]
public class RuleCommandTests
{
    [TestMethod]
    [DataRow("mrft --ku 10 --tu 5 --gain-margin 3", 3.27, 4, 0, 0)]
    [DataRow("mrft --ku 10 --tu 5 --gain-margin 2 --valve medium", 4.417, 1.5, 0, 0)]
    [DataRow("mrft --ku 10 --tu 5 --gain-margin 2 --c2 0.3", 4.417, 1.5, 0, 0)]
    [DataRow("overshoot --kc0 4 --overshoot 0.298 --tp 3.049 --b 0.8", 2.494, 6.538, 0, 0)]
    [DataRow("overshoot --kc0 0.8 --overshoot 0.302 --tp 3.282 --b 1 --detune 2", 0.248, 16.016, 0, 0)]
    [DataRow("simc --k 1 --t 5 --l 1", 2.5, 5, 0, 0)]
    [DataRow("simc --k -2 --t 50 --l 1 --tc 4", 5, 20, 0, 0)]
    [DataRow("simc --model integrating --k 1 --l 1", 0.5, 8, 0, 0)]
    [DataRow("unified --model stable --k 1 --t 1 --l 0.5 --to 0.4", 1.8537, 0.95648, 0.12739, 0.077525)]
    [DataRow("unified --model integrating --k 1 --l 1 --to 2.7", 0.50216, 6.62365, 0.20677, 0.27635)]
    [DataRow("unified --model unstable --k 1 --t 1 --l 0.4 --to 0.4", 2.8334, 2.09676, 0.14181, 0.04324)]

    // 1/(s + 1)³ at √3 rad/s and at 0.9 of that.
    [DataRow("relay-delay --ku 8 --tu 3.6276 --delay 0.09000 --ku-delayed 6.3524 --tu-delayed 4.0307 --modulus-margin 0.5", 5.267, 1.961, 0.490, 0.0490)]
    public void ARuleGivesItsGainsAsJson(string arguments, double kp, double ti, double td, double tf)
    {
        var run = CliRun.Of($"rules {arguments} --json");

        Assert.AreEqual(0, run.ExitCode, run.Error);
        foreach ((string name, double expected) in new[] { ("kp", kp), ("ti", ti), ("td", td), ("tf", tf) })
        {
            Assert.AreEqual(expected, run.Number(name), expected * 0.001, name);
        }
    }

    [TestMethod]
    public void MrftAlsoGivesBeta() =>
        Assert.AreEqual(Math.Sin(Math.Atan(1 / (Math.Tau * 0.8))), CliRun.Of("rules mrft --ku 1 --tu 1 --gain-margin 3 --json").Number("beta"), 1e-6);

    [TestMethod]
    [DataRow("unified --model unstable --k 1 --t 1 --l 2 --to 1", 1, "L < 2T")]
    [DataRow("unified --model stable --k 1 --l 2 --to 1", 2, "--t")]
    [DataRow("overshoot --kc0 4 --overshoot 30 --tp 3 --b 0.8", 2, "0.3 for 30 %")]
    [DataRow("mrft --ku 1 --tu 1 --gain-margin 1", 2, "above 1")]
    [DataRow("simc --k 1 --t 5 --l 0", 2, "no dead time")]
    [DataRow("relay-delay --ku 8 --tu 4 --delay 0.1 --ku-delayed 6 --tu-delayed 3", 2, "more slowly")]
    [DataRow("relay-delay --ku 8 --tu 3.6 --delay 90 --ku-delayed 6 --tu-delayed 4", 2, "under half")]
    [DataRow("unified --model stable --k 1 --t 5 --l 0", 2, "--to")]
    public void ARefusalNamesItsCause(string arguments, int exitCode, string cause)
    {
        var run = CliRun.Of($"rules {arguments}");

        Assert.AreEqual(exitCode, run.ExitCode);
        Assert.Contains(cause, run.Error);
    }

    // The ultimate gain of exp(−s)/(s + 1) is 2.26, and To = 0.01 gives a kp of 3.4.
    [TestMethod]
    [DataRow("overshoot --kc0 4 --overshoot 0.8 --tp 3 --b 0.8", "0.1 to 0.6")]
    [DataRow("overshoot --kc0 4 --overshoot 0.3 --tp 3 --b 80", "fraction")]
    [DataRow("unified --model stable --k 1 --t 1 --l 1 --to 0.01", "unstable")]
    [DataRow("unified --model unstable --k 1 --t 1 --l 1 --to 1.5", "fragile")]
    [DataRow("simc --model integrating --k 1 --t 4 --l 1", "--t is ignored")]
    [DataRow("relay --ku 1e6 --tu 1 --rule zn-pi", "cannot hold")]
    public void DoubtfulInputGivesGainsAndAWarning(string arguments, string warning)
    {
        var run = CliRun.Of($"rules {arguments} --json");

        Assert.IsGreaterThan(0, run.Number("kp"));
        Assert.Contains(warning, run.Error);
    }

    [TestMethod]
    [DataRow("overshoot --kc0 4 --overshoot 0.61 --tp 3 --b 0.8")]
    [DataRow("unified --model unstable --k 1 --t 1 --l 0.4 --to 0.4")]
    [DataRow("unified --model integrating --k 1 --l 1")]
    [DataRow("simc --k 1 --t 5 --l 1")]
    public void ThePapersCasesGiveNoWarning(string arguments) => Assert.AreEqual("", CliRun.Of($"rules {arguments}").Error);
}
