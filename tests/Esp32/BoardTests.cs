using System;
using System.IO;
using System.IO.Ports;
using System.Linq;
using NanoTune.Boards.Esp32;
using NanoTune.Firmware;
using NanoTune.Tuning;

namespace NanoTune.Tests.Esp32;

/// <summary>The whole program on the pretend chip. Pins are written as numbers, as docs/hardware.md gives them.</summary>
[TestClass]
public sealed class BoardTests : IDisposable
{
    private const int Level = 13;
    private const int TwoPump = 15;
    private const int Flow = 33;
    private const int FlowDac = 5;

    private readonly TextWriter _realConsole = Console.Out;
    private readonly StringWriter _debugger = new();

    public BoardTests() => Console.SetOut(_debugger);

    public void Dispose()
    {
        Console.SetOut(_realConsole);
        _debugger.Dispose();
    }

    [TestMethod]
    [DataRow(Level, "level", 1)]
    [DataRow(TwoPump, "two-pump", 2)]
    [DataRow(Flow, "flow", 1)]
    [DataRow(FlowDac, "flow-dac", 1)]
    public void AJumperPicksAProfileThatStartsInManualWithThePumpsOff(int jumper, string name, int loops)
    {
        DevKit kit = DevKit.WithJumper(jumper);
        kit.Run(5);

        Assert.AreEqual(name, kit.Board.Name);
        Assert.AreEqual(loops, kit.Board.LoopCount);
        Assert.AreEqual(LoopState.Manual, kit.Device.GetLoop(1).State);
        Assert.AreEqual(0, Chip.Pad(26).HighestLevel + Chip.Pad(27).HighestLevel);
    }

    [TestMethod]
    public void OnTwoPumpsTheButtonTunesBothLoopsAndThenAbortsBoth()
    {
        DevKit kit = DevKit.WithJumper(TwoPump);
        foreach (LoopState expected in new[] { LoopState.Tuning, LoopState.Manual })
        {
            kit.Run(0.5);
            Chip.Pad(0).IsGrounded = true;
            kit.Run(0.2);
            Chip.Pad(0).IsGrounded = false;
            kit.Run(0.2);

            Assert.AreEqual((expected, expected), (kit.Device.GetLoop(1).State, kit.Device.GetLoop(2).State));
        }
    }

    [TestMethod]
    public void TwoPumpsFollowTheirOwnLoops()
    {
        DevKit kit = DevKit.WithJumper(TwoPump);
        Chip.Pad(35).Convert = () => 819;

        Assert.StartsWith("ok", kit.Type("set 1.output 25"));
        Assert.StartsWith("ok", kit.Type("set 2.output 75"));

        Assert.AreEqual(0.25, Chip.Pad(26).Level, 0.001);
        Assert.AreEqual(0.75, Chip.Pad(27).Level, 0.001);
        Assert.AreEqual(40, Signal.ToPercent(kit.Device.GetLoop(1).Measurement), 0.01);
        Assert.AreEqual(20, Signal.ToPercent(kit.Device.GetLoop(2).Measurement), 0.01);
    }

    [TestMethod]
    [DataRow(Flow, 0.02)]
    [DataRow(FlowDac, 0.06)]
    public void TheValveGetsFourToTwentyMilliamps(int jumper, double tolerance)
    {
        DevKit kit = DevKit.WithJumper(jumper);
        static double Milliamps() => 10 * 3.3 * Chip.Pad(25).Level / 1.5;

        Assert.AreEqual(4, Milliamps(), tolerance);
        kit.Type("set 1.output 100");
        Assert.AreEqual(20, Milliamps(), tolerance);
    }

    [TestMethod]
    [DataRow(12.0, LoopState.Manual)]
    [DataRow(3.8, LoopState.Manual)]
    [DataRow(20.5, LoopState.Manual)]
    [DataRow(3.5, LoopState.Fault)]
    [DataRow(21.1, LoopState.Fault)]
    public void TheFlowInputReadsTheCurrentInItsShunt(double milliamps, LoopState state)
    {
        DevKit kit = DevKit.WithJumper(Flow);

        // Espressif's nominal line for this attenuation: 142 mV, and 0.8057 mV a count.
        Chip.Pad(34).Convert = () => (int)Math.Round(((110 * milliamps) - 142) / 0.8057);
        kit.Run(1);

        Assert.AreEqual(state, kit.Device.GetLoop(1).State);
        Assert.AreEqual(state == LoopState.Fault ? 0 : (milliamps - 4) / 0.16, Signal.ToPercent(kit.Device.GetLoop(1).Measurement), 0.2);
    }

    [TestMethod]
    public void AnOpenStopContactStopsThePumpAndSilencesTheDeadManPin()
    {
        DevKit kit = DevKit.WithJumper(Level);
        kit.Type("set 1.output 60");

        Chip.Pad(32).Convert = () => 0;
        kit.Run(0.5);
        int edges = Chip.Pad(4).Changes;
        kit.Run(2);

        Assert.AreEqual(Fault.StopInput, kit.Device.GetLoop(1).Fault);
        Assert.AreEqual(0, Chip.Pad(26).Level);
        Assert.AreEqual(edges, Chip.Pad(4).Changes);
    }

    [TestMethod]
    public void ScansKeepTimeAcrossTheClocksWrapDespiteTheCoarseTickAndMakeNoGarbage()
    {
        DevKit.WithJumper(Level);
        Chip.Microseconds = int.MaxValue - 10_000_000;
        DevKit kit = new();
        kit.Type("set period 0.033");
        kit.Type("stream on");
        (int sleeps, Chip.Allocations) = (0, 0);
        DevKit.Port("COM2").Sent.Clear();
        Chip.OnWake = () => sleeps++;

        kit.Run(33);

        Assert.AreEqual(1000, DevKit.Heard().Split('\n').Length, 1);
        Assert.Contains("missed 0", kit.Device.Execute("status")!);
        Assert.IsGreaterThan(1000, sleeps);
        Assert.AreEqual(0, Chip.Allocations + Chip.BlockedMicroseconds);
    }

    [TestMethod]
    public void SettingsOutliveARestartAndSetTheModbusFormat()
    {
        DevKit kit = DevKit.WithJumper(Level);
        Assert.AreEqual((19200, Parity.Even, SerialMode.RS485), (DevKit.Port("COM3").BaudRate, DevKit.Port("COM3").Parity, DevKit.Port("COM3").Mode));
        kit.Type("set modbus.baud 9600");
        kit.Type("set modbus.parity none");
        Assert.StartsWith("ok", kit.Type("save"));
        Assert.AreEqual(LoopState.Manual, kit.Device.GetLoop(1).State);

        _ = new DevKit();

        SerialPort modbus = DevKit.Port("COM3");
        Assert.AreEqual((9600, Parity.None, StopBits.Two), (modbus.BaudRate, modbus.Parity, modbus.StopBits));
        Assert.AreEqual(StopBits.One, DevKit.Port("COM2").StopBits);
    }

    [TestMethod]
    public void ModbusAnswersOnItsOwnPort()
    {
        DevKit kit = DevKit.WithJumper(Level);
        kit.Run(0.5);

        DevKit.Port("COM3").Arrive([1, 4, 0, 0, 0, 1, 0x31, 0xCA]);
        kit.Run(0.1);

        CollectionAssert.AreEqual(new byte[] { 1, 4, 2, 4000 >> 8, 4000 & 0xFF }, DevKit.Port("COM3").Sent.Cast<byte>().Take(5).ToArray());
    }

    [TestMethod]
    public void TheMainLoopOutlivesExceptionsAndReportsThemOnceASecond()
    {
        DevKit kit = DevKit.WithJumper(Level);
        Chip.OnWake = () => throw new InvalidOperationException("planted");

        kit.Run(3);

        Assert.AreEqual(30, Chip.Pad(4).Changes, 1);
        Assert.AreEqual(3, _debugger.ToString().Split("planted").Length - 1);
    }

    [TestMethod]
    public void AStartThatFailsSwitchesOffWhatTheLastProgramLeftRunningAndSaysWhy()
    {
        DevKit.WithJumper(Level).Type("set 1.output 60");
        Chip.RestartRuntime();
        Chip.Pad(Flow).IsGrounded = true;
        Chip.OnWake = () => throw new OperationCanceledException();

        Assert.ThrowsExactly<OperationCanceledException>(Program.Main);

        Assert.IsTrue(Chip.Pad(25).IsDriven && Chip.Pad(27).IsDriven);
        Assert.AreEqual(0, Chip.Pad(26).Level);
        Assert.Contains("GPIO13 and GPIO33", _debugger.ToString());
    }

    [TestMethod]
    public void BootHeldFromTheStartLeavesTheUsbPortToTheDebuggerAndStartsNoTune()
    {
        Chip.Replace();
        Chip.Pad(0).IsGrounded = true;
        DevKit kit = new();
        kit.Run(0.5);
        Chip.Pad(0).IsGrounded = false;
        kit.Run(2);

        Assert.IsFalse(Chip.Pad(3).IsRouted);
        Assert.AreEqual(LoopState.Manual, kit.Loop.State);
        Assert.Contains("loop 1 manual", _debugger.ToString());
    }

    [TestMethod]
    public void ABareDevKitTunesItsOwnTankAtAPressOfBoot()
    {
        Chip.Replace();
        DevKit kit = new();
        kit.Run(1);

        Chip.Pad(0).IsGrounded = true;
        kit.Run(0.06);
        Chip.Pad(0).IsGrounded = false;
        kit.Run(1);
        Assert.AreEqual(LoopState.Tuning, kit.Device.GetLoop(1).State);
        kit.Run(600);

        Assert.AreEqual(TuneStatus.Applied, kit.Device.GetLoop(1).Result.Status);
        Assert.AreEqual(50, Signal.ToPercent(kit.Device.GetLoop(1).Measurement), 1);
        Assert.AreEqual(1, Chip.Pad(2).Level);
        Assert.Contains("loop 1 auto", kit.Type("status"));
        Assert.AreEqual(0, Chip.Pad(26).HighestLevel);
    }
}
