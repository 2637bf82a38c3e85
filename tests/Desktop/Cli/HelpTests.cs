using System.CommandLine;
using NanoTune.Cli.Shell;

namespace NanoTune.Tests.Desktop.Cli;

[TestClass]
public class HelpTests
{
    private static readonly RootCommand Root = CommandLine.BuildRoot(new Terminal(TextReader.Null, TextWriter.Null, TextWriter.Null));

    [TestMethod]
    [DataRow("--help")]
    [DataRow("help")]
    public void HelpStartsWithWhatToTryFirst(string commandLine) =>
        Assert.MatchesRegex(@"\ATry first:\n  nanotune demo .*(\n.*)*\nCommands:", CliRun.Of(commandLine).Output);

    [TestMethod]
    public void EveryCommandShowsAnExampleThatParses()
    {
        foreach (string name in Root.Subcommands.SelectMany(command => command.Subcommands.Prepend(command)).Select(CommandLine.PathOf))
        {
            Assert.MatchesRegex($@"Examples?:\n  nanotune {name} ", CliRun.Of($"{name} --help").Output);
            Assert.IsEmpty(Examples.Of(name).SelectMany(line => Root.Parse(line).Errors), name);
        }
    }

    [TestMethod]
    [DataRow("help keys", "N.output.safe  (0 to 100 %; default 0)")]
    [DataRow("help ms", "N.tune.ms  (1.1 to 3; default 1.6)")]
    [DataRow("help 2.trip.high", "N.trip.high  (off, or 0 to 110 %; default 98)")]
    [DataRow("help rules relay", "--ku")]
    public void HelpExplainsKeysAndCommands(string commandLine, string expected) =>
        Assert.Contains(expected, CliRun.Of(commandLine).Output);

    [TestMethod]
    public void HelpOffersTheNearestTopic()
    {
        CliRun run = CliRun.Of("help tune.nose");
        Assert.AreEqual(2, run.ExitCode);
        Assert.Contains("Did you mean 'tune.noise'?", run.Error);
    }
}
