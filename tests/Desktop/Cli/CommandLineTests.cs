namespace NanoTune.Tests.Desktop.Cli;

[TestClass]
public class CommandLineTests
{
    [TestMethod]
    public void RelayRuleGivesZieglerAndNicholsGainsAsJson()
    {
        CliRun run = CliRun.Of("rules relay --ku 4 --tu 10 --rule ZN-PID --json");
        Assert.AreEqual(0, run.ExitCode);
        Assert.AreEqual("""{"kp":2.4,"ti":5,"td":1.25,"tf":0.125}""", run.Output.TrimEnd());
    }

    [TestMethod]
    public void RelayRulePrintsATableForPeople() => Assert.MatchesRegex(@"kp\W+1\.8\W+ti\W+8\.3 ", CliRun.Of("rules relay --ku 4 --tu 10 --rule zn-pi").Output);

    [TestMethod]
    [DataRow("", "Name a command")]
    [DataRow("ruls", "Did you mean 'rules'?")]
    [DataRow("rules", "relay")]
    [DataRow("rules relay --ku 4 --rule zn-pi", "--tu")]
    [DataRow("rules relay --tu 1 --rule zn-pi --ku", "--ku")]
    [DataRow("rules relay --ku -4 --tu 10 --rule zn-pi", "--ku must be a number above 0")]
    [DataRow("rules relay --ku NaN --tu 10 --rule zn-pi", "--ku must be")]
    [DataRow("rules relay --ku 1,5 --tu 10 --rule zn-pi", "point")]
    [DataRow("rules relay --ku 4 --tu 10 --rule pesen", "Did you mean 'pessen'?")]
    [DataRow("rules relay --ku 4 --tu 10 --rule pessen --jsno", "Did you mean '--json'?")]
    public void WrongUsageExitsWithTwoAndNamesTheCause(string commandLine, string cause)
    {
        CliRun run = CliRun.Of(commandLine);
        Assert.AreEqual(2, run.ExitCode);
        Assert.Contains(cause, run.Error);
        Assert.AreEqual("", run.Output);
    }

    [TestMethod]
    public void JsonStaysOneObjectOnWrongUsage() => Assert.Contains("--ku", (string)CliRun.Of("rules relay --ku 0 --tu 1 --rule pessen --json").Json["error"]);

    [TestMethod]
    public void HelpNeedsNoRequiredOption()
    {
        CliRun run = CliRun.Of("rules relay --help");
        Assert.AreEqual(0, run.ExitCode);
        Assert.Contains("no-overshoot", run.Output);
    }
}
