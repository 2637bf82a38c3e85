using NanoTune.Firmware;
using static NanoTune.Tests.Firmware.ModbusMaster;

namespace NanoTune.Tests.Firmware;

[TestClass]
public class AlarmTests
{
    [TestMethod]
    public void AnOscillationShowsEverywhereAndClearsWithItsCause()
    {
        // Routh: a PI on these two lags is unstable once ti is below 75·K·kp / (28·(1 + K·kp)), which is 2.3 s at kp 4.
        TankLoop tank = new();
        ScriptedDevice device = tank.Device;
        device.Send("import period=0.2 1.kp=4 1.ti=1.8", "mode 1 auto");
        tank.Run(300);
        device.ExpectState(LoopState.Auto);
        Expect.Contains("\"alarms\":[\"oscillating\"]", device.Device.Execute("status json"));
        Expect.Contains("loop 1 auto (oscillating", device.Device.Execute("status"));
        Assert.AreEqual("01 04 04 00 01 00 00", Ask(device, "01 04 00 16 00 02"));
        int dark = 0;
        for (int step = 0; step < 20; step++)
        {
            tank.Run(0.2);
            dark += device.Board.IsLedLit ? 0 : 1;
        }

        Assert.AreEqual(4, dark);
        device.Send("set 1.ti 25");
        tank.Run(150);
        Expect.Contains("\"alarms\":[],\"gains\":{\"kp\":4,\"ti\":25,", device.Device.Execute("status json"));
    }

    // A plant that settles within a scan, behind this many scans of delay, is unstable at a loop gain above 1.
    [TestMethod]
    [DataRow(1)]
    [DataRow(2)]
    [DataRow(4)]
    public void SwingsAtTheScanRateCount(int delay)
    {
        ScriptedDevice device = ScriptedDevice.With("import 1.kp=2 1.output=60", "mode 1 auto", "set 1.setpoint 45");
        double[] pipe = new double[delay];
        for (int scan = 0; scan < 600; scan++)
        {
            device.Read(scan < delay ? 50 : 8 + (0.7 * pipe[scan % delay]));
            pipe[scan % delay] = device.Output;
        }

        Assert.IsTrue(device.Loop.IsOscillating);
    }
}
