using System;
using System.Collections.Generic;
using System.Device.Adc;
using System.Linq;
using NanoTune.Boards.Esp32;
using NanoTune.Firmware;

namespace NanoTune.Tests.Esp32;

/// <summary>What the main loop does between scans: conversions, collections and the dead-man's edges.</summary>
[TestClass]
public class MainLoopTests
{
    [TestMethod]
    [DataRow("0.05")]
    [DataRow("0.1")]
    [DataRow("0.26")]
    [DataRow("2")]
    public void EveryConversionOfAReadingIsTakenShortlyBeforeItsScanAndNoneInIt(string period)
    {
        DevKit kit = DevKit.WithJumper(15);
        kit.Send("set period " + period);
        kit.Run(3);
        List<int> waits = [];
        foreach ((int pin, int counts) in new[] { (32, 4095), (34, 1638), (35, 1638) })
        {
            Chip.Pad(pin).Convert = () =>
            {
                waits.Add(kit.Device.MicrosecondsToNextScan);
                return counts;
            };
        }

        // A scan sets its next deadline before it reads, so a conversion inside it would take its time and show in the statistics.
        Conversion input = Chip.Pad(34).Convert;
        Chip.Pad(34).Convert = () =>
        {
            Chip.Microseconds += 100;
            return input();
        };
        kit.Run(10);

        Assert.IsTrue(waits.TrueForAll(wait => wait < 100_000));
        Assert.IsGreaterThan(39 * 10 / Math.Max(0.25, kit.Device.Period) * 0.1, waits.Count);
        Assert.MatchesRegex(@"worst \d\d? us, missed 0", kit.Device.Execute("status"));
        Assert.AreEqual(40, kit.Measurement, 0.01);
    }

    [TestMethod]
    public void AReadingLagsARampByLessThanAScan()
    {
        DevKit kit = DevKit.WithJumper(13);
        Chip.Pad(34).Convert = () => 1000 + (int)(Chip.Microseconds / 1000);
        kit.Run(1);
        int last = kit.Loop.Measurement;
        kit.RunUntil(() => kit.Loop.Measurement != last, 1);

        // One count a millisecond.
        Assert.AreEqual(50, 1000 + (Chip.Microseconds / 1000) - (kit.Measurement * 40.95), 15);
    }

    [TestMethod]
    [DataRow(1.0, 0.0, 1.1)]
    [DataRow(0.0, 1.0, 0.3)]
    public void SpreadConversionsAreNoNoisierThanABurstAndAverageAPumpsRipple(double white, double ripple, double mostRatio)
    {
        DevKit kit = DevKit.WithJumper(13);
        Random random = new(1);
        Chip.Pad(34).Convert = () =>
            (int)(1600 + (white * random.Next(-60, 61)) + (ripple * 60 * Math.Sin(2 * Math.PI * 23.3e-6 * Chip.Microseconds)));
        AdcInput burst = new(new AdcController(), 34, 16);
        List<double> spread = [], together = [];
        for (int scan = 0; scan < 1000; scan++)
        {
            kit.Run(0.1);
            spread.Add(kit.Measurement);
            together.Add(Signal.ToPercent(burst.Read(0)));
        }

        static double Deviation(List<double> values) => Math.Sqrt(values.Average(x => x * x) - Math.Pow(values.Average(), 2));
        Assert.IsLessThan(mostRatio, Deviation(spread) / Deviation(together));
    }

    [TestMethod]
    public void TheHeapIsCollectedAfterEachPieceOfWorkAndCompactedOnRequest()
    {
        DevKit kit = DevKit.WithJumper(13);
        kit.Run(1.05);
        (Chip.Collections, Chip.Compactions) = (0, 0);

        kit.Run(80);
        Assert.AreEqual((8, 1), (Chip.Collections, Chip.Compactions), "a loop at rest makes no garbage");

        // The line is read in one slice, and its reply and line end leave in one each.
        DevKit.Port("COM2").Arrive("get period\n"u8.ToArray());
        kit.Run(0.04);
        Assert.AreEqual(11, Chip.Collections);
        Assert.AreEqual(Chip.FreeBytes, kit.Board.FreeBytes);
        Assert.AreEqual(0, Chip.BlockedMicroseconds);

        Chip.Compactions = 0;
        kit.Board.RequestCollection();
        kit.RunUntil(() => true, 1);
        Assert.AreEqual(1, Chip.Compactions);
    }

    [TestMethod]
    [DataRow(2_000)]
    [DataRow(40_000)]
    public void ASensorsGarbageNeverFillsWhatIsFree(int free)
    {
        const int BytesARead = 200;
        DevKit.Unpack();
        Chip.FreeBytes = free;
        DevKit kit = DevKit.Wired("profile=flow-pump 1.input.source=pulse");
        (int collections, int most, Chip.Allocations) = (0, 0, 0);
        kit.World = _ =>
        {
            most = Math.Max(most, Chip.Allocations * BytesARead);
            Chip.Allocations = Chip.Collections == collections ? Chip.Allocations : 0;
            collections = Chip.Collections;
        };

        kit.Run(10);

        Assert.IsInRange(free / 8, free / 3, most);
    }

    [TestMethod]
    public void ATuneThatTheHeapCannotHoldIsRefusedBeforeThePumpMoves()
    {
        DevKit kit = DevKit.WithJumper(13);
        Chip.FreeBytes = 4_000;
        kit.Run(1);

        kit.Press();

        Assert.Contains("4000 are free", kit.Type("tune 1"));
        Assert.AreEqual((LoopState.Manual, 0), (kit.Loop.State, Chip.Pad(26).HighestLevel));
    }

    [TestMethod]
    public void ALongModbusReplyLeavesWholeWhileTheScansGoOnAndTheHeapStaysPut()
    {
        DevKit kit = DevKit.WithJumper(13);
        kit.Send("set modbus.baud 1200", "save");
        kit = new DevKit();
        kit.Run(0.5);
        int first = SettingsTable.Find("1.unit")!.Register;
        byte[] request = [1, 3, (byte)(first >> 8), (byte)first, 0, 100];
        DevKit.Port("COM3").Arrive([.. request, (byte)Crc(request), (byte)(Crc(request) >> 8)]);
        kit.World = _ => kit.Board.RequestCollection();

        kit.Run(4);

        byte[] reply = [.. DevKit.Port("COM3").Sent.Cast<byte>()];
        Assert.AreEqual((205, 0, 1), (reply.Length, Crc(reply), DevKit.Port("COM3").Bursts));
        Assert.Contains("missed 0", kit.Device.Execute("status")!);
    }

    // Nexperia's 74HC123 with 470 kΩ and 4.7 µF ignores an edge for 90 ms after the last.
    [TestMethod]
    [DataRow("0.01")]
    [DataRow("0.05")]
    [DataRow("0.1")]
    [DataRow("0.17")]
    [DataRow("0.26")]
    [DataRow("0.33")]
    [DataRow("60")]
    public void TheDeadMansRisingEdgesComeFromAFifthToHalfASecondApart(string period)
    {
        DevKit kit = DevKit.WithJumper(13);
        kit.Send("set period " + period);
        List<long> rises = [];
        Chip.Pad(4).OnChange = () => rises.AddRange(Chip.Pad(4).Level == 1 ? [Chip.Microseconds] : []);

        kit.Run(20);

        double[] gaps = [.. rises.Zip(rises.Skip(1), (first, second) => (second - first) / 1e6)];
        Assert.IsGreaterThan(38, gaps.Length);
        Assert.IsInRange(0.17, 0.51, gaps.Min());
        Assert.IsInRange(0.17, 0.51, gaps.Max());
    }

    private static int Crc(byte[] bytes) => bytes.Aggregate(
        0xFFFF, (crc, next) => Enumerable.Range(0, 8).Aggregate(crc ^ next, (bits, _) => (bits >> 1) ^ ((bits & 1) * 0xA001)));
}
