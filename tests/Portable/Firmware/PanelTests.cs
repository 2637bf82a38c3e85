using NanoTune.Firmware;

namespace NanoTune.Tests.Firmware;

[TestClass]
public class PanelTests
{
    [TestMethod]
    public void AShortPressTunesAndAnotherAborts()
    {
        ScriptedDevice device = ScriptedDevice.With();
        device.Press(0.1);
        device.ExpectState(LoopState.Tuning);
        device.ExpectState(LoopState.Manual, 2);
        device.Press(0.5);
        device.ExpectState(LoopState.Manual);
    }

    [TestMethod]
    public void ALongPressStopsTheOutputsAndAnotherRestartsThem()
    {
        ScriptedDevice device = ScriptedDevice.With("set 1.output 40", "mode 1 auto", "set 2.output 70", "set 2.output.safe 10");
        device.Press(2.5);
        Expect.Near(0, device.Output, 0);
        Expect.Near(10, device.Board.GetOutput(1), 0);
        device.Press(0.2);
        device.ExpectRefusal("mode 1 auto", "stopped", "start");
        device.Press(2.5);
        device.ExpectState(LoopState.Auto);
        Expect.Near(70, device.Board.GetOutput(1), 0);
    }

    [TestMethod]
    public void AGlitchIsIgnoredAndABouncingPressCountsOnce()
    {
        ScriptedDevice device = ScriptedDevice.With("set period 0.005");
        device.Press(0.01);
        device.ExpectState(LoopState.Manual);
        foreach (char level in "1010111111111111111111101101000000000000000")
        {
            device.Board.IsButtonDown = level == '1';
            device.Scan();
        }

        device.ExpectState(LoopState.Tuning);
    }

    [TestMethod]
    public void APressBetweenTwoSlowScansIsNotMissed()
    {
        ScriptedDevice device = ScriptedDevice.With("set period 5");
        for (int tick = 0; tick < 100; tick++)
        {
            device.Board.Microseconds += 10_000;
            device.Board.IsButtonDown = tick is >= 40 and < 48;
            device.Device.Poll();
        }

        device.ExpectState(LoopState.Tuning);
    }

    [TestMethod]
    public void ALongPressStopsALiveLoopBeforeItAcknowledgesAFault()
    {
        ScriptedDevice device = ScriptedDevice.With("set 2.output 70");
        device.Read(99, 10);
        device.Read(50);
        device.Press(2.5);
        Expect.Near(0, device.Board.GetOutput(1), 0);
        device.ExpectFault(Fault.HighLevel);
        device.Press(2.5);
        device.ExpectFault(Fault.None);
    }

    [TestMethod]
    public void TheLedTellsTheStatesApart()
    {
        ScriptedDevice device = ScriptedDevice.With("set 1.tune.timeout 5");
        Assert.AreEqual("1 lit in 1", Flashes(device));
        device.Send("tune 1");
        Assert.AreEqual("10 lit in 2", Flashes(device));
        device.Scan(50);
        Assert.AreEqual("3 lit in 3", Flashes(device));
        device.Send("mode 1 auto");
        Assert.AreEqual("20 lit in 0", Flashes(device));
        device.Send("stop");
        Assert.AreEqual("0 lit in 0", Flashes(device));
        device.Board.IsStopDemanded = true;
        Assert.AreEqual("10 lit in 10", Flashes(device));
    }

    // Over one two-second cycle: the tenths of a second lit, and the flashes that they make.
    private static string Flashes(ScriptedDevice device)
    {
        device.Scan();
        int lit = 0;
        int flashes = 0;
        for (int step = 0; step < 20; step++)
        {
            bool before = device.Board.IsLedLit;
            device.Scan();
            lit += device.Board.IsLedLit ? 1 : 0;
            flashes += device.Board.IsLedLit && !before ? 1 : 0;
        }

        return lit.ToString() + " lit in " + flashes.ToString();
    }
}
