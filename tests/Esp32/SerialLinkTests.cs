using System;
using System.Device.Gpio;
using System.IO.Ports;
using System.Linq;
using NanoTune.Boards.Esp32;

namespace NanoTune.Tests.Esp32;

[TestClass]
public class SerialLinkTests
{
    private static SerialPort Port => (SerialPort)Chip.Ports[0]!;

    [TestInitialize]
    public void NewChip() => Chip.Replace();

    [TestMethod]
    public void ReadingTakesWhatHasArrivedAndNeverWaits()
    {
        SerialLink link = SerialLink.OpenConsole(new GpioController(), ConsoleChoice.Auto);
        byte[] buffer = new byte[6];
        Chip.Allocations = 0;
        Assert.AreEqual(0, link.Read(buffer, 0, 6));

        Port.Arrive([1, 2, 3]);

        Assert.AreEqual(2, link.Read(buffer, 1, 2));
        Assert.AreEqual(1, link.Read(buffer, 3, 3));
        CollectionAssert.AreEqual(new byte[] { 0, 1, 2, 3, 0, 0 }, buffer);
        Assert.AreEqual(0, Chip.BlockedMicroseconds);
        Assert.AreEqual(0, Chip.Allocations);
    }

    [TestMethod]
    public void AFloodOfOutputNeverWaitsAndArrivesInOrder()
    {
        SerialLink link = SerialLink.OpenConsole(new GpioController(), ConsoleChoice.Auto);
        Random random = new(1);
        byte[] text = new byte[100_000];
        random.NextBytes(text);

        for (int sent = 0; sent < text.Length; Chip.Microseconds += random.Next(random.Next(2) == 0 ? 100 : 15_000))
        {
            sent += link.Write(text, sent, Math.Min(text.Length - sent, random.Next(300)));
        }

        Assert.AreEqual(0, Chip.BlockedMicroseconds);
        CollectionAssert.AreEqual(text, Port.Sent.Cast<byte>().ToArray());
    }

    [TestMethod]
    [DataRow(1200)]
    [DataRow(19200)]
    [DataRow(115200)]
    public void TheLongestModbusFrameLeavesWithoutAGapOrAWaitThoughTheProgramStalls(int baud)
    {
        SerialLink link = SerialLink.OpenModbus(new GpioController());
        link.SetFormat(baud, Parity.Even);
        byte[] frame = new byte[256];

        for (int sent = 0; sent < frame.Length; Chip.Microseconds += 2_000_000)
        {
            sent += link.Write(frame, sent, frame.Length - sent);
        }

        Assert.AreEqual((1, 256), (Port.Bursts, Port.Sent.Count));
        Assert.AreEqual(0, Chip.BlockedMicroseconds);
    }

    [TestMethod]
    public void AMessageLongerThanTheQueueIsSentWhole()
    {
        string message = new('x', 300);

        SerialLink.OpenConsole(new GpioController(), ConsoleChoice.Usb).WriteLine(message);

        Assert.AreEqual(message, DevKit.Heard());
    }

    [TestMethod]
    public void ALinkThatWasSilentForMostOfAnHourStillSends()
    {
        SerialLink link = SerialLink.OpenConsole(new GpioController(), ConsoleChoice.Auto);
        link.Write(new byte[100], 0, 100);

        Chip.Microseconds += 3_000_000_000;

        Assert.AreEqual(100, link.Write(new byte[100], 0, 100));
    }
}
