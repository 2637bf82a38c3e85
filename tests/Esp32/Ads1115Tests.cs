using NanoTune.Firmware;

namespace NanoTune.Tests.Esp32;

[TestClass]
public class Ads1115Tests
{
    private const string Tank = "profile=level 1.input.source=ads1115";

    private Converter _converter = null!;

    [TestInitialize]
    public void NewBoard()
    {
        DevKit.Unpack();
        _converter = new Converter();

        // 20 and 60 % on the chip's nominal scale, 0.142 V and 33 mV a percent.
        (_converter.Volts[0], _converter.Volts[1]) = (0.802, 2.122);
    }

    [TestMethod]
    [DataRow("ads1115", "ads1115", 20, 60)]
    [DataRow("ads1115", "analog", 20, 40)]
    [DataRow("analog", "ads1115", 40, 60)]
    public void EachInputReadsItsOwnPinInEveryScan(string first, string second, double one, double two)
    {
        DevKit kit = DevKit.Wired($"profile=two-pump 1.input.source={first} 2.input.source={second}");
        for (int scan = 0; scan < 50; scan++)
        {
            kit.Run(0.1);
            Assert.AreEqual(one, kit.Measurement, 0.004);
            Assert.AreEqual(two, Signal.ToPercent(kit.Device.GetLoop(2).Measurement), 0.004);
        }

        Assert.AreEqual(0, Chip.BlockedMicroseconds);
    }

    [TestMethod]
    public void TheFlowPresetsHoldForItToo()
    {
        _converter.Volts[0] = 0.012 * 110;
        DevKit kit = DevKit.Wired("profile=flow 1.input.source=ads1115");

        kit.Run(1);

        Assert.AreEqual(50, kit.Measurement, 0.1);
    }

    [TestMethod]
    [DataRow("unplugged", "no-sensor", 1)]
    [DataRow("stuck", "bus-stuck", 3)]
    [DataRow("broken wire", "out-of-range", 1)]
    public void ALastingFailureStopsThePumpInTimeAndOneBadReadingDoesNot(string failure, string fault, double seconds)
    {
        DevKit kit = DevKit.Wired(Tank);
        kit.Send("set 1.output 60");
        void Fail(bool fails)
        {
            Chip.I2cTarget = fails && failure == "unplugged" ? null : _converter;
            Chip.IsI2cStuck = fails && failure == "stuck";
            _converter.Volts[0] = fails && failure == "broken wire" ? -0.001 : 0.802;
        }

        Fail(true);
        Chip.Allocations = 0;
        kit.RunUntil(() => Chip.Allocations > 0, 1);
        Fail(false);
        Assert.AreEqual(double.PositiveInfinity, kit.RunUntil(() => Chip.Pad(26).Level < 0.59, 3));

        Fail(true);
        Assert.IsLessThan(seconds, kit.RunUntil(() => Chip.Pad(26).Level == 0, 10));
        Assert.AreEqual(fault, Faults.Code(kit.Loop.Fault));

        Fail(false);
        _converter.LosePower();
        kit.Run(12);
        kit.Send("ack");
        Assert.AreEqual(20, kit.Measurement, 0.01);
    }

    [TestMethod]
    public void ABusThatStaysStuckLeavesMostOfTheTimeToTheScans()
    {
        DevKit kit = DevKit.Wired(Tank);
        Chip.IsI2cStuck = true;

        kit.Run(100);

        Assert.IsInRange(9_000_000, 12_000_000, Chip.BlockedMicroseconds);
        Assert.AreEqual("bus-stuck", Faults.Code(kit.Loop.Fault));
    }
}
