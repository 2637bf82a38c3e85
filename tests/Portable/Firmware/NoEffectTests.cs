using NanoTune.Firmware;
using NanoTune.Numerics;
using NanoTune.Plants;

namespace NanoTune.Tests.Firmware;

[TestClass]
public class NoEffectTests
{
    [TestMethod]
    [DataRow("1.output.max=45")]
    [DataRow("1.output.max=45 1.kp=0.3 1.ti=900")]
    [DataRow("1.action=reverse")]
    public void ASensorThatDiesAtZeroTripsWhateverTheLimitsAndGains(string settings)
    {
        ScriptedDevice device = ScriptedDevice.With("import period=0.5 1.output=35 " + settings, "mode 1 auto");
        device.Scan(20);
        device.Read(0, 2 * 300);
        device.ExpectFault(Fault.NoEffect);
    }

    [TestMethod]
    public void ALowLimitDoesNotHideAPumpThatNeverDelivers()
    {
        ScriptedDevice device = ScriptedDevice.With("import period=1 1.output.max=45");
        device.Read(0, 2);
        device.Send("mode 1 auto");
        device.Scan(150);
        device.ExpectFault(Fault.NoEffect);
    }

    // A room with a gain of 0.4 and a lag of two hours climbs by 0.33 % a minute at full power, and a kiln by three times that.
    [TestMethod]
    [DataRow(20.0, 0.0055, 0.2, 0.0)]
    [DataRow(1.6, 0.0055, 0.2, 0.0)]
    [DataRow(1.6, 0.015, 0.025, 0.3)]
    public void ASlowRiseIsAnEffectUntilItStops(double start, double rise, double step, double noise)
    {
        ScriptedDevice device = ScriptedDevice.With("import period=0.5 1.trip.frozen=off");
        device.Read(start, 2);
        device.Send("set 1.output 100");
        SeededRandom random = new(3);
        for (int scan = 0; scan < 2 * 1500; scan++)
        {
            device.Read(step * Elementary.Round((start + (rise * scan / 2) + (noise * random.Normal())) / step));
        }

        device.ExpectFault(Fault.None);
        device.Send("set 1.output 0");
        device.Scan(100);
        device.Send("set 1.output 100");
        device.Scan(2 * 365);
        device.ExpectFault(Fault.NoEffect);
    }

    // The room itself: a gain of 0.4, lags of 7200 and 600 s behind 120 s of delay, read in steps of 0.2.
    [TestMethod]
    [DataRow("set 1.output 100", 0.0)]
    [DataRow("set 1.output 100", -0.099)]
    [DataRow("mode 1 auto", 0.0)]
    [DataRow("mode 1 auto", -0.099)]
    public void ASlowRoomIsGivenTimeForItsFirstStep(string line, double offset)
    {
        ScriptedDevice device = ScriptedDevice.With("import period=1 1.setpoint=28");
        device.Read(20, 100);
        device.Send(line);
        double[] pipe = new double[120];
        double radiator = 0, room = 0;
        for (int second = 0; second < 1500; second++)
        {
            radiator += (pipe[second % pipe.Length] - radiator) / 600;
            room += ((0.4 * radiator) - room) / 7200;
            device.Read(0.2 * Elementary.Round((20 + offset + room) / 0.2));
            pipe[second % pipe.Length] = device.Output;
        }

        device.ExpectFault(Fault.None);
        Assert.IsTrue(room > 2);
    }

    [TestMethod]
    public void ASensorThatDiesFromALowLevelTripsToo()
    {
        ScriptedDevice device = ScriptedDevice.With("import 1.kp=0.3 1.ti=600 1.output=20 1.setpoint=8");
        device.Read(8, 100);
        device.Send("mode 1 auto");
        device.Scan(100);
        device.Read(0, 1300);
        device.ExpectFault(Fault.NoEffect);
    }
}
