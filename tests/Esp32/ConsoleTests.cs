using System;
using System.IO.Ports;
using System.Linq;
using System.Text;
using nanoFramework.Hardware.Esp32;

namespace NanoTune.Tests.Esp32;

/// <summary>Where the console is, and what a paste does to it.</summary>
[TestClass]
public class ConsoleTests
{
    private const double BytesPerSecond = 11_520;

    private static (int Tx, int Rx) ConsolePins => (Chip.PinOf(DeviceFunction.COM2_TX), Chip.PinOf(DeviceFunction.COM2_RX));

    [TestMethod]
    [DataRow(false, 1, 3)]
    [DataRow(true, 18, 19)]
    public void TheConsoleTakesAnAdapterIfThereIsOneAndElseTheUsbPort(bool hasAdapter, int tx, int rx)
    {
        Chip.Replace();
        Chip.Pad(19).IsHeldHigh = hasAdapter;

        DevKit kit = new();

        Assert.AreEqual((tx, rx), ConsolePins);
        Assert.AreEqual(115200, DevKit.Port("COM2").BaudRate);
        Assert.AreEqual("ok 50", kit.Type("get 1.setpoint"));
    }

    [TestMethod]
    public void NoReceivingPinFloats()
    {
        Chip.Replace();
        Chip.Pad(19).IsHeldHigh = true;

        _ = new DevKit();

        Assert.IsTrue(Chip.Pad(19) is { IsPulledUp: true, IsRouted: true });
        Assert.IsTrue(Chip.Pad(22) is { IsPulledUp: true, IsRouted: true });
    }

    [TestMethod]
    public void AnExportPastedAtFullSpeedGoesInWholeOnASlowChip()
    {
        DevKit source = DevKit.WithJumper(15);
        source.Send("set 1.kp 3.25", "set 2.cal.8.value 12.5", "set 2.tune.ms 1.35");
        string export = source.Device.Execute("export")!["ok ".Length..];
        DevKit kit = DevKit.WithJumper(15);
        kit.TurnMicroseconds = 20_000;

        Assert.AreEqual("ok", Paste(kit, export));
        Assert.AreEqual("ok " + export, kit.Device.Execute("export"));
        Assert.IsLessThan(DevKit.Port("COM2").ReadBufferSize, 1.5 * export.Length, "values of ten digits must fit too");
    }

    [TestMethod]
    public void APasteThatOverflowsChangesNothingAndGetsOneRefusal()
    {
        DevKit kit = DevKit.WithJumper(13);
        kit.TurnMicroseconds = 20_000;

        string reply = Paste(kit, "import" + string.Concat(Enumerable.Repeat(" 1.kp=7", 3000)));

        Assert.StartsWith("err too-long too much came at once", reply);
        Assert.DoesNotContain("\n", reply);
        Assert.AreEqual("ok 1", kit.Type("get 1.kp"));
    }

    private static string Paste(DevKit kit, string line)
    {
        SerialPort port = DevKit.Port("COM2");
        byte[] bytes = Encoding.ASCII.GetBytes(line + "\r\n");
        double sent = 0;
        kit.World = seconds =>
        {
            int from = (int)sent;
            sent = Math.Min(bytes.Length, sent + (seconds * BytesPerSecond));
            port.Arrive(bytes[from..(int)sent]);
        };
        kit.Run(30);
        return DevKit.Heard();
    }
}
