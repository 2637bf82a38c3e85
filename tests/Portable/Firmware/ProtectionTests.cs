using NanoTune.Firmware;
using NanoTune.Plants;

namespace NanoTune.Tests.Firmware;

[TestClass]
public class ProtectionTests
{
    [TestMethod]
    public void OneBadSampleIsRiddenThrough()
    {
        ScriptedDevice device = Running("set 1.kp 10");
        foreach (int bad in new[] { Signal.Invalid, 0, Signal.Span, -1 })
        {
            device.Board.SetInput(0, bad);
            device.Scan();
            Expect.Near(40, device.Output, 1e-3);
            device.Read(50, 3);
        }

        device.ExpectState(LoopState.Auto);
    }

    [TestMethod]
    [DataRow(3, 0.0)]
    [DataRow(10, 0.2)]
    [DataRow(20, 0.2)]
    public void ADropoutOfOneSlowReadingIsRiddenThroughAfterAQuietSpell(int scansPerReading, double noise)
    {
        ScriptedDevice device = Running("import 1.kp=3 1.ti=0 1.trip.frozen=off");
        SeededRandom random = new(2);
        for (int reading = 0; reading < 300; reading++)
        {
            // A coarse sensor, which moves for a while and then all but rests on one step.
            double level = 50 + (noise * (reading < 30 ? 4 : 1) * random.Normal());
            device.Read(reading % 50 == 49 ? 0 : 50 + (1.2 * Numerics.Elementary.Round((level - 50) / 1.2)), scansPerReading);
            Expect.Between(25, 55, device.Output);
        }
    }

    [TestMethod]
    public void ASpikeOnAnEmptyTankLastsOneScan()
    {
        ScriptedDevice device = new();
        device.Read(0, 3);
        device.Read(20);
        device.Read(0);
        Expect.Near(0, device.Measurement, 0);
    }

    [TestMethod]
    public void AFailedReadingTripsWithinASecondAndStaysLatched()
    {
        ScriptedDevice device = Running("set 1.output.safe 15");
        device.Board.SetInput(0, Signal.Invalid);
        device.Scan(9);
        device.ExpectFault(Fault.ReadingFailed);
        Expect.Near(15, device.Output, 0);
        device.ExpectRefusal("ack", "fault", "still has reading-failed");
        device.Read(50, 20);
        device.ExpectRefusal("mode 1 auto", "fault", "ack");
        Expect.Contains("fault reading-failed", device.Device.Execute("status"));
        device.Send("ack 1");
        device.Scan();
        device.ExpectState(LoopState.Manual);
        Expect.Near(15, device.Output, 0);
    }

    [TestMethod]
    public void AFailedReadingTripsWithinASecondBetweenSlowScans()
    {
        ScriptedDevice device = Running("set period 10");
        device.Device.Poll();
        device.Board.SetInput(0, Signal.Invalid);
        for (int tick = 0; tick < 99; tick++)
        {
            device.Board.Microseconds += 10_000;
            device.Device.Poll();
        }

        device.ExpectFault(Fault.ReadingFailed);
        Expect.Near(0, device.Output, 0);
    }

    [TestMethod]
    public void ALooseContactTrips()
    {
        ScriptedDevice device = Running();
        for (int pair = 0; pair < 10; pair++)
        {
            device.Board.SetInput(0, Signal.Invalid);
            device.Scan();
            device.Read(50);
        }

        device.ExpectFault(Fault.ReadingFailed);
    }

    [TestMethod]
    [DataRow(3.59, true)]
    [DataRow(3.8, false)]
    [DataRow(20.5, false)]
    [DataRow(21.01, true)]
    public void ACurrentInputFailsAtTheNamurLimits(double milliamps, bool fails)
    {
        ScriptedDevice device = Running("import 1.input.type=4-20ma 1.input.4ma=12 1.input.20ma=60 1.trip.high=off");
        device.Read(3 * milliamps, 9);
        device.ExpectFault(fails ? Fault.OutOfRange : Fault.None);
    }

    [TestMethod]
    public void ANoisyReadingThatStopsDeadIsFrozen()
    {
        ScriptedDevice device = Running("set period 1");
        Sensor sensor = new(0.1, 1);
        for (int scan = 0; scan < 200; scan++)
        {
            device.Board.SetInput(0, sensor.Read(50));
            device.Scan();
        }

        device.Scan(55);
        device.ExpectFault(Fault.None);
        device.Scan(10);
        device.ExpectFault(Fault.FrozenSensor);
    }

    [TestMethod]
    public void AQuietReadingIsFrozenOnlyIfItIgnoresTheOutput()
    {
        ScriptedDevice device = Running("set period 1");
        for (int flicker = 0; flicker < 200; flicker++)
        {
            device.Read(50 + (flicker % 2 * 0.025));
        }

        device.Read(50, 500);
        device.ExpectFault(Fault.None);
        device.Send("set 1.setpoint 35");
        device.Scan(65);
        device.ExpectFault(Fault.FrozenSensor);
    }

    [TestMethod]
    public void ASlowScanNeedsSixtyEqualReadingsToCallThemFrozen()
    {
        ScriptedDevice device = Running("import period=10 1.ti=2000");
        for (int scan = 0; scan < 200; scan++)
        {
            device.Read(50 + (scan % 3 * 0.1) - (scan % 2 * 0.15));
        }

        device.Read(50.5, 55);
        device.ExpectFault(Fault.None);
        device.Scan(10);
        device.ExpectFault(Fault.FrozenSensor);
    }

    [TestMethod]
    public void GainsForALongDeadTimeWaitLongerForAnAnswer()
    {
        ScriptedDevice device = Running("import period=1 1.kp=0.4 1.ti=200");
        device.Read(50.025);
        device.Read(50, 5);
        device.Send("set 1.setpoint 20");
        device.Scan(490);
        device.ExpectFault(Fault.None);
        device.Scan(20);
        device.ExpectFault(Fault.FrozenSensor);
    }

    [TestMethod]
    public void AHighLevelTripsItsOwnLoopOrBoth()
    {
        ScriptedDevice device = Running("set 1.trip.high 80", "set 2.output 60");
        device.Read(81, 9);
        device.ExpectFault(Fault.HighLevel);
        Expect.Near(60, device.Board.GetOutput(1), 0);
        device.Send("set trip.scope all");
        device.Scan();
        device.ExpectFault(Fault.OtherLoop, 2);
        Expect.Near(0, device.Board.GetOutput(1), 0);
    }

    [TestMethod]
    public void TheStopInputEndsATuneAndSilencesTheDeadManOutput()
    {
        ScriptedDevice device = Running("tune 1");
        device.Scan(5);
        int edges = device.Board.KeepAliveEdges;
        device.Board.IsStopDemanded = true;
        device.Scan();
        device.ExpectFault(Fault.StopInput, 2);
        Expect.Near(0, device.Output, 0);
        Expect.Contains("\"reason\":\"fault\"", device.Device.Execute("result 1"));
        device.ExpectRefusal("ack", "fault", "stop-input");
        device.Board.IsStopDemanded = false;
        device.Scan(5);
        Assert.AreEqual(edges, device.Board.KeepAliveEdges);
        device.Send("ack");
        device.Scan(5);
        Assert.AreEqual(edges + 5, device.Board.KeepAliveEdges);
    }

    [TestMethod]
    public void APumpThatNeverFillsTheTankTrips()
    {
        ScriptedDevice device = ScriptedDevice.With("set period 1");
        device.Read(0, 2);
        device.Send("set 1.output 100");
        device.Scan(115);
        device.ExpectFault(Fault.None);
        device.Scan(10);
        device.ExpectFault(Fault.NoEffect);
    }

    [TestMethod]
    [DataRow(0.6, false)]
    [DataRow(0.15, true)]
    public void AnUnreachableSetpointDoesNotTripButALostPumpDoes(double laterGain, bool trips)
    {
        ScriptedDevice device = Running("set period 1", "set 1.setpoint 90");
        Sensor sensor = new(0.2, 5);
        double level = 50;
        for (int scan = 0; scan < 1000; scan++)
        {
            level += (((scan < 400 ? 0.7 : laterGain) * device.Output) - level) / 20;
            device.Board.SetInput(0, sensor.Read(level));
            device.Scan();
        }

        device.ExpectFault(trips ? Fault.NoEffect : Fault.None);
    }

    [TestMethod]
    public void AStuckTransmitterBehindANoisyConverterTrips()
    {
        ScriptedDevice device = Running("set period 1", "set 1.setpoint 60");
        Sensor sensor = new(0.3, 6);
        for (int scan = 0; scan < 300; scan++)
        {
            device.Board.SetInput(0, sensor.Read(50));
            device.Scan();
        }

        device.ExpectFault(Fault.NoEffect);
    }

    private static ScriptedDevice Running(params string[] lines)
    {
        ScriptedDevice device = ScriptedDevice.With("set 1.output 40", "mode 1 auto");
        device.Send(lines);
        return device;
    }
}
