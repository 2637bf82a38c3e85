using NanoTune.Firmware;
using static NanoTune.Tests.Firmware.ModbusMaster;

namespace NanoTune.Tests.Firmware;

[TestClass]
public class ModbusTests
{
    private const string ReadSetpoint = "01 03 00 00 00 01";
    private const string SetpointIs50 = "01 03 02 13 88";

    [TestMethod]
    public void MeasurementsAndSetpointsAreInHundredthsOfAPercent()
    {
        ScriptedDevice device = ScriptedDevice.With("set 1.span.high 30");
        device.Read(41.25);
        Assert.AreEqual("01 04 04 10 1D 13 88", Ask(device, "01 04 00 00 00 02"));
        Assert.AreEqual("01 06 00 00 17 70", Ask(device, "01 06 00 00 17 70"));
        Assert.AreEqual("18", device.Get("1.setpoint"));
    }

    [TestMethod]
    public void GainsAreFloatsWithTheHighWordFirst()
    {
        ScriptedDevice device = ScriptedDevice.With();
        Assert.AreEqual("01 10 03 F2 00 04", Ask(device, "01 10 03 F2 00 04 08 3D CC CC CD 42 2A 00 00"));
        Assert.AreEqual("0.1 42.5", device.Get("1.kp") + " " + device.Get("1.ti"));
        Assert.AreEqual("01 03 04 3F 80 00 00", Ask(device, "01 03 07 DA 00 02"));
    }

    [TestMethod]
    public void AWriteOfSeveralRegistersIsAllOrNothing()
    {
        ScriptedDevice device = ScriptedDevice.With();
        Assert.AreEqual("01 90 03", Ask(device, "01 10 00 00 00 02 04 17 70 27 11"));
        Assert.AreEqual("01 90 03", Ask(device, "01 10 00 00 00 06 0C 17 70 17 70 00 00 00 00 00 01 00 07"));
        Assert.AreEqual("01 90 03", Ask(device, "01 10 03 F2 00 04 08 40 00 00 00 7F C0 00 00"));
        Assert.AreEqual("50 1", device.Get("1.setpoint") + " " + device.Get("1.kp"));
        device.ExpectState(LoopState.Manual);
        Assert.AreEqual("01 10 00 02 00 03", Ask(device, "01 10 00 02 00 03 06 0B B8 00 00 00 01"));
        device.Scan();
        device.ExpectState(LoopState.Auto);
        Expect.Near(30, device.Output, 1e-3);
    }

    [TestMethod]
    [DataRow(1, "get period")]
    [DataRow(1, "mode 1 auto")]
    [DataRow(2, "import 1.output.min=30 2.setpoint=33.3333")]
    [DataRow(2, "tune 2")]
    [DataRow(2, "stop")]
    public void TheOperatingRegistersCanBeWrittenBackAsRead(int loops, string line)
    {
        ScriptedDevice device = new(null, loops);
        device.Read(49);
        device.Send(line);
        device.Scan();
        string read = Ask(device, "01 03 00 00 00 06"), settings = device.Device.Execute("export");
        Assert.AreEqual("01 10 00 00 00 06", Ask(device, "01 10 00 00 00 06 0C" + read.Substring(8)));
        Assert.AreEqual(settings, device.Device.Execute("export"));
        Assert.AreEqual(read.Substring(32), Ask(device, "01 03 00 00 00 06").Substring(32));
        Expect.Near(0, device.Output, 0.1);
    }

    [TestMethod]
    public void EachMistakeGetsItsException()
    {
        ScriptedDevice device = ScriptedDevice.With();
        Assert.AreEqual("01 81 01", Ask(device, "01 01 00 00 00 01"));
        Assert.AreEqual("01 AB 01", Ask(device, "01 2B 0E 01 00"));
        Assert.AreEqual("01 83 02", Ask(device, "01 03 00 05 00 02"));
        Assert.AreEqual("01 84 02", Ask(device, "01 04 FF FF 00 02"));
        Assert.AreEqual("01 86 02", Ask(device, "01 06 03 F2 40 00"));
        Assert.AreEqual("01 83 03", Ask(device, "01 03 00 00 00 00"));
        Assert.AreEqual("01 84 03", Ask(device, "01 04 00 00 00 7E"));
        Assert.AreEqual("01 90 03", Ask(device, "01 10 00 00 00 02 02 17 70"));
        Assert.AreEqual("01 86 04", Ask(device, "01 06 00 0A 00 05"));
    }

    [TestMethod]
    public void CommandsStartAndAbortATuneAndFaultsShow()
    {
        ScriptedDevice device = ScriptedDevice.With();
        Ask(device, "01 06 00 0A 00 01");
        Assert.AreEqual("01 04 0A 00 02 00 00 00 00 00 00 00 01", Ask(device, "01 04 00 04 00 05"));
        Assert.AreEqual("01 86 06", Ask(device, "01 06 00 00 17 70"));
        Ask(device, "01 06 00 0A 00 04");
        device.Read(99, 9);
        Assert.AreEqual("01 04 0A 00 03 00 00 00 04 00 00 00 05", Ask(device, "01 04 00 04 00 05"));
    }

    [TestMethod]
    public void ABroadcastIsObeyedInSilenceAndAnotherUnitIsIgnored()
    {
        ScriptedDevice device = ScriptedDevice.With();
        Assert.AreEqual("", Ask(device, "00 06 00 01 03 E8") + Ask(device, "02 06 00 00 03 E8"));
        Assert.AreEqual("50 10", device.Get("1.setpoint") + " " + device.Get("2.setpoint"));
        device.Send("set modbus.unit 2");
        Assert.AreEqual("02 03 02 13 88", Ask(device, "02 03 00 00 00 01"));
    }

    [TestMethod]
    public void ARequestMayArriveByteByByteWithPauses()
    {
        ScriptedDevice device = ScriptedDevice.With();
        string heard = "";
        foreach (byte next in Frame(ReadSetpoint))
        {
            device.Modbus.Send(new[] { next });
            heard += Listen(device);
        }

        Assert.AreEqual(SetpointIs50, heard);
    }

    [TestMethod]
    [DataRow("FF 00 13")]
    [DataRow("01 03 00 00 00 01 84 0B")]
    [DataRow("01 10 00 00 00 70 E0 01 02")]
    [DataRow("01 41")]
    [DataRow("07 03 F0")]
    public void TheNextRequestIsFoundAfterNoise(string noise)
    {
        ScriptedDevice device = ScriptedDevice.With();
        device.Modbus.Send(Bytes(noise));
        Assert.AreEqual(SetpointIs50, Ask(device, ReadSetpoint));
        Assert.AreEqual(SetpointIs50, Ask(device, ReadSetpoint));
    }

    [TestMethod]
    public void ARequestInsideAnotherUnitsDataIsNotObeyed()
    {
        ScriptedDevice device = ScriptedDevice.With();
        byte[] reply = new byte[11];
        Bytes("02 03 08").CopyTo(reply, 0);
        Frame("01 06 00 00 03 E8").CopyTo(reply, 3);
        device.Modbus.Send(Frame("02 03 00 00 00 04"));
        device.Modbus.Send(WithCrc(reply));
        Assert.AreEqual(SetpointIs50, Ask(device, ReadSetpoint));
    }
}
