using System.IO.Ports;
using NanoTune.Cli.Flash;
using NanoTune.Cli.Serve.Links;
using NanoTune.Cli.Shell;
using NanoTune.Tests.Desktop.Cli;
using NanoTune.Tests.Desktop.Serial;

namespace NanoTune.Tests.Desktop.Flash;

[TestClass]
public class FlashTests
{
    [TestMethod]
    [DataRow("crystal=40MHz", "", "ESP32_REV0 1.17.0.120")]
    [DataRow("crystal=26MHz", "", "ESP32_PSRAM_XTAL26_REV0 1.17.0.120")]
    [DataRow("runtimes=2.0.0.3 1.18.0.4", "", "ESP32_REV0 1.18.0.4")]
    [DataRow("runtimes=", "", "ESP32_REV0 newest")]
    [DataRow("size=16MB", "--runtime 1.17.0.7", "ESP32_REV0 1.17.0.7")]
    [DataRow("offline=", "--runtime keep", null)]
    public void ABoardGetsItsRuntimeAndTheImageAndThenGivesItsVersion(string fact, string options, string runtime)
    {
        using var bench = new Workbench(fact);
        using var board = new Emulator("--plant", "level", "--console", bench.Cable.DeviceEnd);

        CliRun run = bench.Flash(options);

        Assert.AreEqual(0, run.ExitCode, run.Error);
        Assert.MatchesRegex(@"(?s)Cut the supply.*1/4.*ESP32-D0WD-V3.*2/4.*3/4.* 50 %.* 100 %.*4/4.*runs NanoTune [\d.]+ \w+", run.Output);
        Assert.AreEqual(fact.StartsWith("runtimes", StringComparison.Ordinal), run.Output.Contains("No recent runtime"));
        Assert.AreEqual(runtime, File.Exists(bench.PathOf("runtime")) ? File.ReadAllText(bench.PathOf("runtime")) : null);
        Assert.DoesNotContain("--masserase", File.ReadAllText(bench.PathOf("calls")));

        // The whole of the partition in the runtime's table for 4 MB.
        byte[] written = File.ReadAllBytes(bench.PathOf("flash-0x1E0000"));
        Assert.HasCount(0x1C0000, written);
        CollectionAssert.AreEqual(File.ReadAllBytes(bench.PathOf("my image.bin")), written.AsSpan().TrimEnd((byte)0xFF).ToArray());
    }

    [TestMethod]
    [DataRow("chip=ESP32-S3 (ESP32-S3 (revision v0.2))", "ESP32-S3, and NanoTune needs a classic ESP32")]
    [DataRow("chip=ESP32-C3", "ESP32-C3, and NanoTune needs a classic ESP32")]
    [DataRow("size=2MB", "4 MB of flash")]
    [DataRow("version=3.0.0-preview.1", "is version 3.0.0. Install it with")]
    [DataRow("version=2.5.90", "is version 2.5.90. Install it with")]
    [DataRow("claimed=", "Close any terminal")]
    [DataRow("deaf=", "holding BOOT")]
    [DataRow("offline=", "Check the network")]
    [DataRow("runtimes=2.0.0.3", "--runtime")]
    [DataRow("my image.bin=NFMRK2", "preview tools")]
    [DataRow("my image.bin=", "not a nanoFramework image")]
    public void AFailureNamesItsRemedyAndWritesNothing(string fact, string remedy)
    {
        using var bench = new Workbench(fact);

        CliRun run = bench.Flash();

        Assert.AreEqual(1, run.ExitCode);
        Assert.Contains(remedy, run.Error);
        Assert.IsTrue(bench.IsUntouched);
    }

    [TestMethod]
    [DataRow("nanoff", "dotnet tool update --global nanoff --version 2.5.162")]
    [DataRow("my image.bin", "dotnet build nano")]
    public void AMissingToolOrImageSaysHowToGetIt(string file, string remedy)
    {
        using var bench = new Workbench();
        File.Delete(bench.PathOf(file));

        Assert.Contains(remedy, bench.Flash().Error);
    }

    [TestMethod]
    public async Task WithoutASuitableNanoffTheSdkFetchesOne()
    {
        using var bench = new Workbench("version=3.0.0");

        Nanoff nanoff = await Nanoff.FindAsync(bench.PathOf("nanoff"), bench.PathOf("dotnet"), default);

        Assert.Contains("v2.5.162", await nanoff.RunAsync(Nanoff.Identify(bench.Cable.HostEnd), _ => { }, default));
        File.WriteAllText(bench.PathOf("offline"), "");
        var failure = await Assert.ThrowsAsync<CommandException>(
            () => Nanoff.FindAsync(bench.PathOf("none"), bench.PathOf("dotnet"), default));
        Assert.Contains("NuGet did not supply it", failure.Message);
    }

    [TestMethod]
    public async Task ABusyPortSaysWhatToClose()
    {
        if (Environment.IsPrivilegedProcess)
        {
            Assert.Inconclusive("Linux lets root open a port that is in use.");
        }

        using var bench = new Workbench();
        await using var dashboard = new SerialLine(bench.Cable.HostEnd);

        Assert.Contains("close any terminal", bench.Flash().Error);
        Assert.IsTrue(bench.IsUntouched);
    }

    [TestMethod]
    public void AMissingPortListsThoseThereAre()
    {
        using var bench = new Workbench();
        bench.Cable.Cut();

        Assert.Contains("USB serial port", bench.Flash().Error);
    }

    [TestMethod]
    public void ASilentBoardIsAFailureThoughNanoffSucceeded()
    {
        using var bench = new Workbench();

        CliRun run = bench.Flash("--wait 1");

        Assert.AreEqual(1, run.ExitCode);
        Assert.MatchesRegex("does not answer.*--console.*921600.*--runtime", run.Error);
        Assert.IsFalse(bench.IsUntouched);
    }

    [TestMethod]
    public void AConsoleOnAnAdapterIsAskedThere()
    {
        using var bench = new Workbench();
        using var adapter = new PseudoTerminalPair();
        using var board = new Emulator("--plant", "level", "--console", adapter.DeviceEnd);

        Assert.Contains($"nanotune serve --port {adapter.HostEnd}", bench.Flash($"--console \"{adapter.HostEnd}\"").Output);
    }

    [TestMethod]
    public void ADryRunPrintsTheCallsAndMakesNone()
    {
        using var bench = new Workbench();

        CliRun run = bench.Flash("--dry-run");

        Assert.AreEqual(0, run.ExitCode);
        Assert.MatchesRegex("(?s)Cut the supply.*--devicedetails.*--update.*--image \".*my image.bin\" --address 0x1E0000", run.Output);
        Assert.IsFalse(File.Exists(bench.PathOf("calls")));
    }

    [TestMethod]
    [DataRow("flash", "USB serial port")]
    [DataRow("flash --port COM5 --runtime 1.17", "four numbers")]
    public void WrongUsageIsExplained(string line, string mention)
    {
        CliRun run = CliRun.Of(line);

        Assert.AreEqual(2, run.ExitCode);
        Assert.Contains(mention, run.Error);
    }

    [TestMethod]
    public void OnlyUsbPortsAreOffered() => Assert.AreEqual(
        "COM3 COM10 /dev/ttyACM0 /dev/ttyUSB0 /dev/cu.usbserial-1",
        string.Join(' ', SerialPorts.Likely(
            "/dev/ttyS0 /dev/ttyUSB0 /dev/ttyACM0 /dev/cu.Bluetooth /dev/cu.usbserial-1 /dev/tty.usbserial-1 COM1 COM10 COM3".Split(' '))));

    [TestMethod]
    public void APortIsOpenedWithBothControlLinesRaisedSoThatADevKitIsNotReset()
    {
        using SerialPort port = SerialLine.Describe("COM5");

        Assert.IsTrue(port.DtrEnable && port.RtsEnable);
    }
}
