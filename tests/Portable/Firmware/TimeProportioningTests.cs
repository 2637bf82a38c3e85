using NanoTune.Text;

namespace NanoTune.Tests.Firmware;

[TestClass]
public class TimeProportioningTests
{
    [TestMethod]
    public void TheOutputIsOnForItsShareOfEachWindow()
    {
        ScriptedDevice device = ScriptedDevice.With("import 1.actuator.window=1 1.actuator.dead-zone=20", "set 1.output 30");
        Assert.AreEqual("111000000011100000001110000000", Pulses(device, 30));
    }

    [TestMethod]
    [DataRow(0.7, 0.0)]
    [DataRow(3.3, 1.0)]
    [DataRow(41.7, 1.0)]
    [DataRow(97.9, 1.0)]
    public void TheShortestTimesHoldAndCostNoResolution(double output, double shortest)
    {
        ScriptedDevice device = ScriptedDevice.With(
            "import 1.trip.no-effect=off 1.actuator.window=5 1.actuator.min-time=" + NumberText.Format(shortest) + " 1.output="
                + NumberText.Format(output));
        const int Scans = 6000;
        int on = 0, held = 0, switches = 0;
        double last = 0;
        for (int scan = 0; scan < Scans; scan++, held++)
        {
            device.Scan();
            if (device.Output != last)
            {
                Assert.IsTrue(switches++ == 0 || held >= 10 * shortest, "held for " + held.ToString());
                held = 0;
            }

            last = device.Output;
            Assert.IsTrue(last is 0 or 100);
            on += last == 100 ? 1 : 0;
        }

        // At most one window's pulse can be outstanding.
        Expect.Near(output, 100.0 * on / Scans, 100.0 * 15 / Scans);
        Assert.IsTrue(switches <= 2 * Scans / 50);
    }

    [TestMethod]
    public void AStopOrAFaultSwitchesOffAtOnceAndTheOffTimeHoldsAfterIt()
    {
        ScriptedDevice device = ScriptedDevice.With("import 1.actuator.window=5 1.actuator.min-time=1 1.output=80");
        Assert.AreEqual("11", Pulses(device, 2));
        device.Send("stop");
        Expect.Near(0, device.Output, 0);
        device.Send("start");
        Assert.AreEqual("000000000111", Pulses(device, 12));
        device.Board.IsStopDemanded = true;
        Assert.AreEqual("000", Pulses(device, 3));
    }

    [TestMethod]
    [DataRow("set 1.output 100", "set pairing crossed")]
    [DataRow("set 1.output.safe 100", "set 1.output.safe 0")]
    public void AnOutputThatIsLeftToItsSafeValueSwitchesOffAtOnce(string on, string off)
    {
        ScriptedDevice device = ScriptedDevice.With("import 1.actuator.window=60 1.actuator.min-time=20", on);
        Assert.AreEqual("11", Pulses(device, 2));
        device.Send(off);
        Assert.AreEqual("00", Pulses(device, 2));
    }

    [TestMethod]
    public void AWindowMustHoldTheShortestTimes() =>
        new ScriptedDevice().ExpectRefusal("import 1.actuator.window=5 1.actuator.min-time=3", "range", "at least twice actuator.min-time");

    private static string Pulses(ScriptedDevice device, int scans)
    {
        string pulses = "";
        for (int scan = 0; scan < scans; scan++)
        {
            device.Scan();
            pulses += NumberText.Format(device.Output / 100);
        }

        return pulses;
    }
}
