using System;
using NanoTune.Firmware;

namespace NanoTune.Tests.Esp32;

[TestClass]
public class RangerTests
{
    private const string Tank = "profile=level 1.input.source=ultrasonic";

    [TestInitialize]
    public void NewBoard() => DevKit.Unpack();

    [TestMethod]
    [DataRow(30, 5, 17.5, 50)]
    [DataRow(30, 5, 29, 4)]
    [DataRow(30, 5, 32, 0)]
    [DataRow(450, 25, 407.5, 10)]
    public void TheDistancesAreTheCalibrationFromTheFirstScanOn(double empty, double full, double distance, double level)
    {
        _ = new Ranger(34, () => distance);
        DevKit kit = DevKit.Wired($"{Tank} 1.input.empty={empty} 1.input.full={full}");

        kit.Run(0.01);

        Assert.AreEqual(level, kit.Measurement, 0.2);
        Assert.AreEqual(Fault.None, kit.Loop.Fault);
    }

    [TestMethod]
    public void ANewDistanceCountsAtOnce()
    {
        _ = new Ranger(34, () => 20);
        DevKit kit = DevKit.Wired(Tank);

        kit.Send("set 1.input.empty 25");
        kit.Run(1);

        Assert.AreEqual(25, kit.Measurement, 0.2);
    }

    [TestMethod]
    public void ItPingsTenTimesASecondAndNeverWaits()
    {
        int pings = 0;
        Ranger ranger = new(34, () => ++pings % 7 == 0 ? double.NaN : 20);
        DevKit kit = DevKit.Wired(Tank);
        pings = 0;

        kit.Run(10);

        Assert.IsInRange(96, 102, pings);
        Assert.IsGreaterThan(60_000, ranger.ShortestCycle, "the data sheet's shortest cycle");
        Assert.AreEqual(0, Chip.BlockedMicroseconds);
    }

    [TestMethod]
    [DataRow(double.NaN, 38_000, true, "no-echo")]
    [DataRow(double.NaN, 60_000, true, "no-echo")]
    [DataRow(55.0, 38_000, true, "no-echo")]
    [DataRow(double.NaN, 200_000, true, "no-sensor")]
    [DataRow(20.0, 38_000, false, "no-sensor")]
    [DataRow(4.0, 38_000, true, "high-level")]
    public void ALastingFailureStopsThePumpWithinASecondAndOneBadReadingDoesNot(double distance, int silence, bool isPlugged, string fault)
    {
        Ranger ranger = new(34, () => 20) { SilenceMicroseconds = silence };
        DevKit kit = DevKit.Wired(Tank);
        kit.Send("set 1.output 60");
        void Fail(bool fails) => (ranger.Centimetres, ranger.IsPlugged) = (() => fails ? distance : 20, isPlugged || !fails);

        Fail(true);
        int edges = Chip.Pad(14).Changes;
        kit.RunUntil(() => Chip.Pad(14).Changes > edges, 1);
        Fail(false);
        Assert.AreEqual(double.PositiveInfinity, kit.RunUntil(() => Chip.Pad(26).Level < 0.59, 2));

        Fail(true);
        Assert.IsLessThan(1, kit.RunUntil(() => Chip.Pad(26).Level == 0, 5));
        Assert.AreEqual(fault, Faults.Code(kit.Loop.Fault));

        Fail(false);
        kit.Run(2);
        kit.Send("ack");
        Assert.AreEqual(40, kit.Measurement, 0.2);
    }

    [TestMethod]
    [DataRow("0.02", 13.0)]
    [DataRow("0.1", 13.0)]
    [DataRow("0.1", 27.0)]
    public void AFalseEchoDoesNotReachTheController(string period, double distance)
    {
        Random random = new(1);
        int pings = 0;
        _ = new Ranger(34, () => ++pings > 300 && pings % 37 == 0 ? distance : 20 + (0.1 * random.NextDouble()));
        DevKit kit = DevKit.Wired(Tank);
        kit.Send("set period " + period);
        kit.Run(1);

        Assert.AreEqual(double.PositiveInfinity, kit.RunUntil(() => Math.Abs(kit.Measurement - 40) > 1, 60));
    }

    [TestMethod]
    public void ADriverThatThrowsLeavesNoStaleReading()
    {
        _ = new Ranger(34, () => 20);
        DevKit kit = DevKit.Wired(Tank);

        Chip.Pad(34).Failure = new InvalidOperationException();
        kit.Run(1);

        Assert.AreEqual(Fault.ReadingFailed, kit.Loop.Fault);
    }

    [TestMethod]
    public void TwoRangersShareTheTriggerAndOneGoesOnWithoutTheOther()
    {
        Ranger first = new(34, () => 20) { SilenceMicroseconds = 60_000 };
        Ranger second = new(35, () => 30);
        DevKit kit = DevKit.Wired("profile=two-pump 1.input.source=ultrasonic 2.input.source=ultrasonic 2.input.empty=105");
        kit.Send("set trip.scope loop");
        kit.Run(1);
        Assert.AreEqual(40, kit.Measurement, 0.2);
        Assert.AreEqual(75, Signal.ToPercent(kit.Device.GetLoop(2).Measurement), 0.2);

        (first.Centimetres, second.Centimetres) = (() => double.NaN, () => 35);
        kit.Run(2);

        Assert.AreEqual(("no-echo", Fault.None), (Faults.Code(kit.Loop.Fault), kit.Device.GetLoop(2).Fault));
        Assert.AreEqual(70, Signal.ToPercent(kit.Device.GetLoop(2).Measurement), 0.2);
    }
}
