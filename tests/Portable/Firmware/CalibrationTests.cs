using NanoTune.Numerics;

namespace NanoTune.Tests.Firmware;

[TestClass]
public class CalibrationTests
{
    [TestMethod]
    public void EngineeringUnitsApplyToLevelsAndDistancesButNotToGains()
    {
        ScriptedDevice device = ScriptedDevice.With("import 1.unit=cm 1.span.low=10 1.span.high=40 1.ti=0 1.output=40", "mode 1 auto");
        Assert.AreEqual("25 7.5", device.Get("1.setpoint") + " " + device.Get("1.tune.limit"));
        device.ExpectRefusal("set 1.setpoint 50", "range", "from 10 to 40 cm");
        device.Send("set 1.setpoint 28");
        device.Scan();
        Expect.Near(50, device.Output, 1e-3);
        Expect.Contains("measurement 25.000 cm", device.Device.Execute("status"));
    }

    [TestMethod]
    public void TwoPointsGiveAStraightLineThatMayFall()
    {
        ScriptedDevice device = ScriptedDevice.With();
        Calibrate(device, 80, "10");
        Expect.Near(80, device.Measurement, 0);
        Calibrate(device, 20, "70");
        device.Read(5);
        Expect.Near(85, device.Measurement, 0.01);
    }

    [TestMethod]
    public void MorePointsFollowABentConverter()
    {
        ScriptedDevice device = ScriptedDevice.With();
        Calibrate(device, 90, "95");
        Calibrate(device, 10, "0");
        Calibrate(device, 60, "40");
        device.Read(35);
        Expect.Near(20, device.Measurement, 0.01);
        device.Read(75);
        Expect.Near(67.5, device.Measurement, 0.01);
        device.ExpectRefusal("calibrate 1 30", "range", "all rise");
        device.Send("calibrate 1 clear");
        Expect.Near(75, device.Measurement, 0);
    }

    [TestMethod]
    public void APointIsTheMeanOfANoisyReading()
    {
        ScriptedDevice device = ScriptedDevice.With();
        for (int scan = 0; scan < 100; scan++)
        {
            device.Read(scan % 2 == 0 ? 29 : 31);
        }

        device.Send("calibrate 1 25");
        Assert.IsTrue(NanoTune.Text.NumberText.TryParse(device.Get("1.cal.1.raw"), out double raw));
        Expect.Near(30, raw, 0.05);
    }

    [TestMethod]
    public void TheSquareRootTurnsPressureIntoFlow()
    {
        ScriptedDevice device = ScriptedDevice.With("import 1.input.type=4-20ma 1.input.square-root=on");
        foreach (double pressure in new[] { 81, 1.5, 25, 90 })
        {
            device.Read(16 + (0.64 * pressure));
            Expect.Near(10 * Elementary.Sqrt(pressure), device.Measurement, 0.001);
        }

        device.Read(16 + (0.64 * 0.25));
        Expect.Near(2.5, device.Measurement, 0.001);
    }

    [TestMethod]
    public void ANewCalibrationInAutoCausesNoBump()
    {
        ScriptedDevice device = ScriptedDevice.With("import 1.kp=5 1.ti=0 1.output=40", "mode 1 auto", "set 1.input.square-root on");
        device.Scan();
        Expect.Near(40, device.Output, 1e-3);
    }

    [TestMethod]
    [DataRow(0.0, 18.0)]
    [DataRow(0.01, 36.0054)]
    [DataRow(50.0, 63.0)]
    [DataRow(100.0, 90.0)]
    public void TrimAndDeadZoneShapeTheDrive(double output, double drive)
    {
        ScriptedDevice device = ScriptedDevice.With("import 1.actuator.low=18 1.actuator.high=90 1.actuator.dead-zone=25 1.output=" + NanoTune.Text.NumberText.Format(output));
        device.Scan();
        Expect.Near(drive, device.Output, 1e-3);
    }

    private static void Calibrate(ScriptedDevice device, double raw, string value)
    {
        device.Read(raw, 2);
        device.Send("calibrate 1 " + value);
    }
}
