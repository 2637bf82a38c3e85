using NanoTune.Boards.Virtual;
using NanoTune.Plants;

namespace NanoTune.Tests.Firmware;

[TestClass]
public class ScheduleTests
{
    private const string Schedule = "import 1.schedule.points=3 1.schedule.1.at=20 1.schedule.1.kp=1 1.schedule.1.ti=10 1.schedule.2.at=40 "
        + "1.schedule.2.kp=4 1.schedule.2.ti=90 1.schedule.3.at=80 1.schedule.3.kp=16 1.schedule.3.ti=10 1.schedule.3.ty=2";

    [TestMethod]
    [DataRow(5.0, 1.0, 10.0, 0.0)]
    [DataRow(30.0, 2.0, 30.0, 0.0)]
    [DataRow(60.0, 8.0, 30.0, 1.0)]
    [DataRow(95.0, 16.0, 10.0, 2.0)]
    public void GainsAreGeometricBetweenThePointsAndHeldOutside(double level, double kp, double ti, double ty)
    {
        ScriptedDevice device = ScriptedDevice.With(Schedule);
        device.Read(level, 400);
        Expect.WithinPercent(kp, device.Loop.Gains.Kp, 2.5);
        Expect.WithinPercent(ti, device.Loop.Gains.Ti, 2.5);
        Expect.Near(ty, device.Loop.Gains.Ty, 0.02);
    }

    [TestMethod]
    public void TheControllerUsesThemWithoutABump()
    {
        // With no integral action the output's move is the integral of kp over the measurement: 3·20/ln 4 from 40 down to 20 %.
        ScriptedDevice device =
            ScriptedDevice.With(Schedule, "import 1.schedule.1.ti=0 1.schedule.2.ti=0 1.schedule.3.ti=0 1.schedule.3.ty=0 1.output=10");
        device.Read(40, 400);
        device.Send("mode 1 auto");
        for (int scan = 1; scan <= 4000; scan++)
        {
            double before = device.Output;
            device.Read(40 - (scan * 0.005));
            Expect.Between(0, 4.2 * 0.005, device.Output - before);
        }

        Expect.WithinPercent(60 / 1.386294, device.Output - 10, 4);
    }

    [TestMethod]
    public void NoiseDoesNotMakeThemChatter()
    {
        ScriptedDevice device = ScriptedDevice.With(Schedule);
        Sensor sensor = new(0.4, 1);
        int changes = 0;
        for (int scan = 0; scan < 2000; scan++)
        {
            double before = device.Loop.Gains.Kp;
            device.Board.SetInput(0, sensor.Read(50));
            device.Scan();
            changes += device.Loop.Gains.Kp == before ? 0 : 1;
        }

        Assert.IsTrue(changes <= 1);
    }

    [TestMethod]
    public void AScheduleIsStoredExportedAndOnModbus()
    {
        MemoryStorage storage = new();
        ScriptedDevice device = new(storage);
        device.Send(Schedule, "save");
        string export = device.Device.Execute("export");
        Assert.AreEqual(export, new ScriptedDevice(storage).Device.Execute("export"));
        Assert.AreEqual("3", ScriptedDevice.With(export.Substring(3)).Get("1.schedule.points"));
        Assert.AreEqual("01 03 04 40 80 00 00", ModbusMaster.Ask(device, "01 03 04 A2 00 02"));
    }

    [TestMethod]
    public void AGainSetByHandEndsTheSchedule()
    {
        ScriptedDevice device = ScriptedDevice.With(Schedule, "set 1.kp 1");
        Assert.AreEqual("0", device.Get("1.schedule.points"));
        Expect.Contains("\"gains\":{\"kp\":1,\"ti\":20,", device.Device.Execute("status json"));
        device.Send("set 1.schedule.points 3");
        Expect.WithinPercent(5.657, device.Loop.Gains.Kp, 0.1);
    }

    [TestMethod]
    public void AScheduleThatMakesNoSenseIsRefusedByName()
    {
        ScriptedDevice device = ScriptedDevice.With(Schedule);
        device.ExpectRefusal("set 1.schedule.2.at 85", "range", "schedule.3.at (80) must be at least 1 above schedule.2.at (85)");
        device.ExpectRefusal("set 1.schedule.2.ti 0", "range", "point 2, ti must be 0 at every point");
        device.ExpectRefusal("set 1.schedule.points 1", "range", "2 to 4");
        device.Send("import 1.tune.points=3 1.tune.low=70 1.tune.high=30");
        device.ExpectRefusal("tune 1", "range", "1.tune.high must be above 1.tune.low");
    }
}
