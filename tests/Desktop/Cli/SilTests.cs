using NanoTune.Boards.Virtual;
using NanoTune.Cli.Sil;

namespace NanoTune.Tests.Desktop.Cli;

[TestClass]
public class SilTests
{
    [TestMethod]
    public void EachLineGetsOneReplyWhateverItsEnding()
    {
        CliRun run = CliRun.Of("sil", "\uFEFFtick 0 0\r\n\n  SET 2.output  12.5\rTick\t2048  X\nget period");
        Assert.AreEqual("ok 0.00 0.00 manual manual\nok\nok 0.00 12.50 manual manual\nok 0.1\n", run.Output);
        Assert.AreEqual(0, run.ExitCode);
    }

    [TestMethod]
    public void TickRunsTheController()
    {
        // 819 counts are 20 % of span, and the gain is 2.
        string[] replies = Replies("set 1.kp 2\nset 1.ti 0\nset 1.output 10\ntick 2048 0\nmode 1 auto\ntick 2048 0\ntick 1229 0");
        Assert.AreEqual("ok 50.00 0.00 auto manual", replies[^1]);
    }

    [TestMethod]
    public void ButtonDownForOneScanStartsATune() => Assert.EndsWith("tuning manual", Replies("tick 2048 0 button\ntick 2048 0")[^1]);

    [TestMethod]
    public void FailedConversionsTripTheirLoopAlone() => Assert.EndsWith("manual fault", Replies(string.Concat(Enumerable.Repeat("tick 2048 x\n", 11)))[^1]);

    [TestMethod]
    [DataRow("tick")]
    [DataRow("tick 1")]
    [DataRow("tick 1 4096")]
    [DataRow("tick -1 0")]
    [DataRow("tick 1.5 0")]
    [DataRow("tick 1 2 3")]
    public void MalformedTickIsRefusedAndRunsNoScan(string line)
    {
        string[] replies = Replies($"stream on\n{line}");
        Assert.HasCount(2, replies);
        Assert.StartsWith("err ", replies[1]);
    }

    [TestMethod]
    public void EndlessLineIsRefusedAndTheNextIsServed()
    {
        string[] replies = Replies($"set 1.kp 3{new string(' ', 100_000)}4\nget 1.kp");
        Assert.StartsWith("err too-long", replies[0]);
        Assert.AreEqual("ok 1", replies[1]);
    }

    [TestMethod]
    public void SettingsOutliveARunOnlyWithStorage()
    {
        using var folder = new TemporaryFolder();
        string stored = $"sil --storage \"{folder.PathOf("new")}\"";
        foreach ((string command, string expected) in new[] { (stored, "ok 3.5\n"), ("sil", "ok 1\n") })
        {
            Assert.AreEqual("ok\nok\n", CliRun.Of(command, "set 1.kp 3.5\nsave").Output);
            Assert.AreEqual(expected, CliRun.Of(command, "get 1.kp").Output);
        }
    }

    [TestMethod]
    [DataRow(0.01)]
    [DataRow(0.011)]
    [DataRow(0.1)]
    public void AppliedGainsAreStoredByTheTimeTheReplySaysAuto(double period)
    {
        var storage = new MemoryStorage();
        var session = new SilSession(storage);
        Ask(session, FormattableString.Invariant($"import period={period} 1.output=50"));
        string[] reply = Ask(session, "tune 1").Split();
        for (double first = 50, second = 50, third = 50; reply is not [.., "auto" or "manual" or "fault", _];)
        {
            reply = Ask(session, $"tick {(int)(third * 40.95)} 0").Split();
            third += (second - third) * period / 5;
            second += (first - second) * period;
            first += (double.Parse(reply[1], null) - first) * period;
        }

        Assert.AreEqual("auto", reply[3]);
        Assert.AreEqual(Ask(session, "get 1.ti"), Ask(new SilSession(storage), "get 1.ti"));
    }

    [TestMethod]
    public void FileIsRefusedAsStorageAndLeftAlone()
    {
        using var folder = new TemporaryFolder();
        File.WriteAllText(folder.PathOf("notes"), "mine");
        Assert.AreEqual(2, CliRun.Of($"sil --storage \"{folder.PathOf("notes")}\"", "save").ExitCode);
        Assert.AreEqual("mine", File.ReadAllText(folder.PathOf("notes")));
    }

    private static string Ask(SilSession session, string line)
    {
        using var reply = new StringWriter();
        session.Answer(line, reply);
        return reply.ToString().Trim();
    }

    private static string[] Replies(string input) => CliRun.Of("sil", input).Output.TrimEnd().Split('\n');
}
