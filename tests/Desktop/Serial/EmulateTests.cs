using System.Diagnostics;
using System.IO.Ports;
using System.Text.RegularExpressions;
using NanoTune.Tests.Desktop.Cli;

namespace NanoTune.Tests.Desktop.Serial;

[TestClass]
public class EmulateTests
{
    // mbpoll's names for the register tables.
    private const string Input = "3";
    private const string Holding = "4";

    [TestMethod]
    public void MbpollReadsWritesAndStartsATune()
    {
        const int Setpoint = 0, Measurement = 0, Command = 10, TuneLoop1 = 1, TuneStatus = 8, Applied = 2;
        using var cable = new PseudoTerminalPair();
        using var emulator = new Emulator("--plant", "level", "--modbus", cable.DeviceEnd, "--parity", "none", "--speed", "50");

        Assert.AreEqual(5000, Read(cable, Holding, Setpoint));
        Assert.Contains("Written 1", Mbpoll(cable, Holding, Setpoint, "4000"));
        Assert.AreEqual(4000, Read(cable, Holding, Setpoint));
        Assert.Contains("Illegal data value", Mbpoll(cable, Holding, Setpoint, "20000"));
        Assert.Contains("Illegal data address", Mbpoll(cable, Input, 9000));
        Assert.IsLessThan(100, Read(cable, Input, Measurement), "the tank starts empty");

        Assert.Contains("Written 1", Mbpoll(cable, Holding, Command, $"{TuneLoop1}"));
        ExternalProgram.WaitUntil(() => Read(cable, Input, TuneStatus) == Applied, "the tune is applied");
        ExternalProgram.WaitUntil(() => Math.Abs(Read(cable, Input, Measurement) - 4000) < 50, "the level is at its setpoint");
    }

    [TestMethod]
    public void ConsoleAnswersBesideModbusAndAfterItsCableWasPulled()
    {
        using var console = new PseudoTerminalPair();
        using var modbus = new PseudoTerminalPair();
        using var emulator = new Emulator("--plant", "flow", "--console", console.DeviceEnd, "--modbus", modbus.DeviceEnd, "--parity", "none");
        Assert.AreEqual("ok", Ask(console, "set 1.setpoint 33"));
        Assert.AreEqual(3300, Read(modbus, Holding, 0));

        console.Cut();
        console.Connect();
        Assert.AreEqual("ok 33", Ask(console, "get 1.setpoint"));
    }

    [TestMethod]
    public void MissingPortIsNamed()
    {
        using var folder = new TemporaryFolder();
        CliRun run = CliRun.Of($"emulate --plant level --console \"{folder.PathOf("absent")}\"");
        Assert.AreEqual(1, run.ExitCode);
        Assert.Contains(folder.PathOf("absent"), run.Error);
    }

    // Opening a port discards what it holds, so a line sent just before the emulator reopens its end is sent again.
    private static string Ask(PseudoTerminalPair cable, string line)
    {
        using var port = new SerialPort(cable.HostEnd, 115200) { ReadTimeout = 10_000 };
        port.Open();
        ExternalProgram.WaitUntil(
            () =>
            {
                port.WriteLine(line);
                return SpinWait.SpinUntil(() => port.BytesToRead > 0, 500);
            },
            "the console answers");
        return port.ReadLine().TrimEnd();
    }

    private static int Read(PseudoTerminalPair cable, string table, int register)
    {
        string output = Mbpoll(cable, table, register);
        Match value = Regex.Match(output, $@"\[{register}\]:\s+(\d+)");
        Assert.IsTrue(value.Success, output);
        return int.Parse(value.Groups[1].Value, null);
    }

    private static string Mbpoll(PseudoTerminalPair cable, string table, int register, params string[] values)
    {
        using Process mbpoll = ExternalProgram.Start("mbpoll", ["-m", "rtu", "-P", "none", "-0", "-1", "-o", "5", "-t", table, "-r", $"{register}", cable.HostEnd, .. values]);
        return mbpoll.StandardOutput.ReadToEnd() + mbpoll.StandardError.ReadToEnd();
    }
}
