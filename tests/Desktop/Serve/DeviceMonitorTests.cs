using NanoTune.Cli.Serve.Trends;

namespace NanoTune.Tests.Desktop.Serve;

[TestClass]
public class DeviceMonitorTests
{
    [TestMethod]
    public async Task ConnectingCarriesOutNoHalfSentCommandAndTakesNoOldReply()
    {
        await using var device = new BenchDevice(halfSent: "set 1.output 9");
        await device.LiveAsync();
        Assert.AreEqual("ok 0", await device.Monitor.CommandAsync("get 1.output"));
    }

    [TestMethod]
    public async Task ACommandGivenWhileTheLinkIsDownIsNeverSent()
    {
        await using var device = new BenchDevice();
        await device.LiveAsync();
        device.Unplug();
        await Eventually.TrueAsync(() => device.Monitor.Problem == "Unplugged.", "the loss is noticed");
        Assert.Contains("nothing was sent", await device.Monitor.CommandAsync("set 1.output 80"));

        device.PlugIn();
        await device.RunAsync(1);
        Assert.DoesNotContain("set 1.output 80", device.Heard);
    }

    [TestMethod]
    public async Task ASilentDeviceIsNotLiveAndALostReplyIsOwnedUpTo()
    {
        await using var device = new BenchDevice();
        await device.LiveAsync();
        device.Rewrite = line => line == "ok" ? null : line;
        Task<string> reply = device.Monitor.CommandAsync("set 1.output 30");
        await Eventually.TrueAsync(() => device.Monitor.Problem is not null && device.Heard.Contains("set 1.output 30"), "the values are stale");

        device.Unplug();
        Assert.Contains("may or may not", await reply);
        device.Rewrite = line => line;
        device.PlugIn();
        await Eventually.TrueAsync(() => device.Monitor.View.Status.Loops[0].Output == 30, "the output shows");
    }

    [TestMethod]
    public async Task TheTrendGoesOnAfterARestartWithAGapAndRisingTime()
    {
        await using var device = new BenchDevice();
        await device.RunAsync(2);
        device.Restart();
        await device.RunAsync(5);
        await Eventually.TrueAsync(() => !device.Monitor.History.Scans(0, 1e9)[^1].IsGap, "scans arrive again");

        Sample[] scans = device.Monitor.History.Scans(0, 1e9);
        Assert.IsTrue(scans.Zip(scans.Skip(1)).All(pair => pair.First.Time < pair.Second.Time));
        Assert.ContainsSingle(scans.Where(scan => scan.IsGap));
        Assert.Contains(entry => entry.Text == "The device has restarted.", device.Monitor.Events.Entries());
    }

    [TestMethod]
    public async Task DamagedLinesAreLeftOutAndTheRestKept()
    {
        await using var device = new BenchDevice(line => line.Split(',') switch
        {
            ["log", "0.500", ..] => line.Replace("0.500", "0500", StringComparison.Ordinal),
            ["log", "0.700", ..] => line[..12],
            ["log", "0.900", ..] => "log,0.900,NaN,50,0,manual",
            _ => line,
        });
        await device.RunAsync(2);
        Assert.AreEqual("0.3 0.4 0.6 0.8 1 1.1", string.Join(' ', device.Monitor.History.Scans(0.25, 1.15).Select(scan => scan.Time)));
    }

    [TestMethod]
    [DataRow("ok {\"board\":\"x\"}")]
    [DataRow("ok Hello")]
    public async Task SomethingElseOnThePortIsNamedAsSuch(string status)
    {
        await using var device = new BenchDevice(line => line.StartsWith("ok {\"board", StringComparison.Ordinal) ? status : line);
        await Eventually.TrueAsync(() => device.Monitor.Problem.Contains("not NanoTune's", StringComparison.Ordinal), "the problem is named");
        Assert.IsNull(device.Monitor.View);
    }

    [TestMethod]
    public async Task ASettingChangedFromElsewhereShows()
    {
        await using var device = new BenchDevice();
        await device.LiveAsync();
        device.Command("set 1.kp 7");
        await Eventually.TrueAsync(() => device.Monitor.View.Settings.Number("1.kp") == 7, "the new gain shows");
    }

    [TestMethod]
    public async Task NewUnitsBeginANewFileSoThatEachHasOneSet()
    {
        await using var device = new BenchDevice();
        await device.LiveAsync();
        device.Monitor.Record(true, device.Monitor.View.Units);
        string first = device.Monitor.Recorder.Latest.Path;
        await device.RunAsync(1);
        Assert.AreEqual("ok", await device.Monitor.CommandAsync("import 1.unit=cm 1.span.high=30"));
        await device.RunAsync(1);
        device.Monitor.Recorder.Stop();

        string[] second = await File.ReadAllLinesAsync(device.Monitor.Recorder.Latest.Path);
        Assert.AreEqual("time (s),measurement 1 (cm) [0..30],setpoint 1 (cm),output 1 (%),state 1", second[0]);
        Assert.AreEqual("15", second.Skip(1).Select(row => row.Split(',')[2]).Distinct().Single());
        Assert.AreEqual("50", File.ReadLines(first).Skip(1).Select(row => row.Split(',')[2]).Distinct().Single());
    }

    [TestMethod]
    [DataRow(true)]
    [DataRow(false)]
    public async Task TheTrendSurvivesAChangeOfUnits(bool isByDashboard)
    {
        await using var device = new BenchDevice();
        await device.RunAsync(2);
        const string Line = "import 1.span.low=10 1.span.high=30";
        _ = isByDashboard ? await device.Monitor.CommandAsync(Line) : device.Command(Line);
        await device.RunAsync(3);

        Sample[] scans = device.Monitor.History.Scans(0, 1e9);
        Assert.IsLessThan(1, scans[0].Time);
        Assert.AreEqual(20, scans.Select(scan => scan.First.Setpoint).Distinct().Single());
    }

    [TestMethod]
    public async Task AFailedSensorIsAGapInTheTrendAndTheRecording()
    {
        await using var device = new BenchDevice();
        await device.LiveAsync();
        device.Command("set 1.output 60");
        device.Monitor.Record(true, device.Monitor.View.Units);
        await device.RunAsync(3);
        device.Sensor.HasFailed = true;
        await device.RunAsync(3);
        device.Sensor.HasFailed = false;
        await device.RunAsync(3);
        device.Monitor.Recorder.Stop();

        string[][] rows = [.. File.ReadLines(device.Monitor.Recorder.Latest.Path).Skip(1).Select(row => row.Split(','))];
        Assert.MatchesRegex("^x+-{30,}x+$", string.Concat(rows.Select(row => row[1] == "" ? '-' : 'x')));
        Assert.IsTrue(rows.All(row => row[3] != ""), "the output is still known");
        Assert.AreEqual(rows.Count(row => row[1] == ""),
            device.Monitor.History.Scans(0, 1e9).Count(scan => double.IsNaN(scan.First.Measurement)));
    }

    [TestMethod]
    public async Task AFrozenSensorIsAGapFromItsTripUntilItMoves()
    {
        await using var device = new BenchDevice();
        await device.LiveAsync();
        device.Command("set 1.trip.frozen 1");
        device.Command("set 1.output 60");
        await device.RunAsync(4);
        device.Sensor.IsFrozen = true;
        await device.RunAsync(1);
        device.Command("set 1.output 90");
        await Eventually.TrueAsync(() => device.Monitor.View.Status.Loops[0].Fault == "frozen-sensor", "the loop has tripped");
        await device.RunAsync(1);
        Assert.IsTrue(double.IsNaN(device.Monitor.History.Scans(0, 1e9)[^1].First.Measurement));
        device.Sensor.IsFrozen = false;
        await device.RunAsync(3);
        Assert.IsFalse(double.IsNaN(device.Monitor.History.Scans(0, 1e9)[^1].First.Measurement));
    }

    [TestMethod]
    public async Task AnOutputTestPutsTheOutputBackAfterALostLink()
    {
        await using var device = new BenchDevice();
        await device.LiveAsync();
        Assert.AreEqual("ok", await device.Monitor.TestOutputAsync(true, 1, 50));
        await Eventually.TrueAsync(() => device.Monitor.View.Status.Loops[0].Output > 0, "the pump runs");
        device.Unplug();
        await Eventually.TrueAsync(() => device.Monitor.Test.State == "failed", "the test has ended");
        Assert.AreNotEqual("0", device.Command("get 1.output"));
        device.PlugIn();
        await Eventually.TrueAsync(() => device.Command("get 1.output") == "0", "the pump has stopped");
    }

    [TestMethod]
    public async Task EndingTheDashboardEndsAnOutputTestWithThePumpOff()
    {
        var device = new BenchDevice();
        await device.LiveAsync();
        Assert.AreEqual("ok", await device.Monitor.TestOutputAsync(true, 1, 50));
        await Eventually.TrueAsync(() => device.Monitor.View.Status.Loops[0].Output > 0, "the pump runs");
        await device.DisposeAsync();
        Assert.AreEqual("0", device.Command("get 1.output"));
    }
}
