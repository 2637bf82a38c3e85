using static NanoTune.Tests.Firmware.ModbusMaster;

namespace NanoTune.Tests.Firmware;

/// <summary>Pauses inside a frame, and frames whose length the function does not tell.</summary>
[TestClass]
public class ModbusFramingTests
{
    private const string WriteSetpoint = "01 06 00 00 0F A0";

    [TestMethod]
    [DataRow(200_000, true)]
    [DataRow(2_000_000, true)]
    [DataRow(2_000_000, false)]
    public void AFrameWithALongGapInsideIsDropped(int gap, bool isServedMeanwhile)
    {
        ScriptedDevice device = ScriptedDevice.With();
        byte[] frame = Frame(WriteSetpoint);
        device.Modbus.Send(Part(frame, 0, 5));
        device.ServeLinks();
        device.Board.Microseconds += gap;
        if (isServedMeanwhile)
        {
            device.ServeLinks();
        }

        device.Modbus.Send(Part(frame, 5, 3));

        Assert.AreEqual("", Listen(device));
        Assert.AreEqual("50", device.Get("1.setpoint"));
        Assert.AreEqual(WriteSetpoint, Ask(device, WriteSetpoint));
    }

    [TestMethod]
    public void AFrameWhoseEndArrivedDuringAFlashWriteIsServed()
    {
        ScriptedDevice device = ScriptedDevice.With();
        byte[] frame = Frame(WriteSetpoint);
        device.Modbus.Send(Part(frame, 0, 5));
        device.ServeLinks();
        device.Modbus.Send(Part(frame, 5, 3));
        device.Board.Microseconds += 500_000;

        Assert.AreEqual(WriteSetpoint, Listen(device));
    }

    [TestMethod]
    [DataRow(1, 40)]
    [DataRow(8, 12)]
    [DataRow(8, 256)]
    [DataRow(17, 130)]
    [DataRow(23, 200)]
    [DataRow(43, 200)]
    [DataRow(65, 256)]
    public void ALongRequestForAnUnknownFunctionGetsItsException(int function, int length)
    {
        ScriptedDevice device = ScriptedDevice.With();
        byte[] body = new byte[length - 2];
        for (int i = 0; i < body.Length; i++)
        {
            body[i] = (byte)(i == 0 ? 1 : i == 1 ? function : i * 7);
        }

        // As the chip's UART hands it over at 19200 baud: 120 bytes every 69 ms.
        byte[] frame = WithCrc(body);
        for (int at = 0; at < length; at += 120)
        {
            device.Board.Microseconds += 69_000;
            device.ServeLinks();
            device.Modbus.Send(Part(frame, at, length - at < 120 ? length - at : 120));
            device.ServeLinks();
        }

        byte[] reply = Bytes(Listen(device));
        Assert.AreEqual(3, reply.Length);
        Assert.AreEqual(0x80 | function, (int)reply[1]);
        Assert.AreEqual(1, (int)reply[2]);
    }

    private static byte[] Part(byte[] bytes, int start, int count)
    {
        byte[] part = new byte[count];
        System.Array.Copy(bytes, start, part, 0, count);
        return part;
    }
}
