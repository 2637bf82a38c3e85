using NanoTune.Firmware;

namespace NanoTune.Tests.Firmware;

[TestClass]
public class ModeTests
{
    [TestMethod]
    public void ChangesOfModeAndGainsCauseNoBump()
    {
        ScriptedDevice device = ScriptedDevice.With("set 1.kp 5", "set 1.ti 0", "set 1.output 30", "set 1.setpoint 70", "mode 1 auto");
        device.Scan();
        Expect.Near(30, device.Output, 1e-3);
        device.Read(52);
        device.Send("set 1.kp 1");
        device.Scan();
        Expect.Near(20, device.Output, 1e-3);
        device.Send("mode 1 manual");
        device.Read(60);
        Expect.Near(20, device.Output, 1e-3);
    }

    [TestMethod]
    public void AutoBeforeTheFirstReadingWaitsForIt()
    {
        ScriptedDevice device = new();
        device.Send("set 1.kp 5", "set 1.ti 0", "set 1.output 30", "mode 1 auto");
        device.Board.SetInput(0, Signal.Invalid);
        device.Scan();
        device.Read(20);
        Expect.Near(30, device.Output, 1e-3);
    }

    [TestMethod]
    public void ALowerLimitHoldsInManualAndAuto()
    {
        ScriptedDevice device = ScriptedDevice.With("set 1.output 5", "set 1.output.min 20", "set 1.kp 10");
        device.Scan();
        Expect.Near(20, device.Output, 0);
        device.ExpectRefusal("set 1.output 5", "range", "from 20 to 100");
        device.Send("mode 1 auto");
        device.Read(90, 20);
        Expect.Near(20, device.Output, 0);
    }

    [TestMethod]
    public void TheRateLimitHoldsInManualButNotForTheSafeOutput()
    {
        ScriptedDevice device = ScriptedDevice.With("set 1.output.rate 10", "set 1.output 60");
        device.Scan(20);
        Expect.Near(20, device.Output, 1e-3);
        device.Send("stop");
        Expect.Near(0, device.Output, 0);
    }

    [TestMethod]
    public void CrossedPairingSwapsTheOutputsAndNeedsManual()
    {
        ScriptedDevice device = ScriptedDevice.With("set 1.output 30", "set 2.output 70", "set pairing crossed");
        device.Scan();
        Expect.Near(70, device.Board.GetOutput(0), 0);
        Expect.Near(30, device.Board.GetOutput(1), 0);
        device.Send("mode 2 auto");
        device.ExpectRefusal("set pairing straight", "state", "manual");
    }

    [TestMethod]
    public void AnAbortRestoresTheModeOutputAndGains()
    {
        ScriptedDevice device = ScriptedDevice.With("set 1.output 30", "set 2.kp 2.5", "mode 2 auto", "tune 1", "tune 2");
        device.Read(20, 300);
        device.ExpectState(LoopState.Tuning);
        device.ExpectRefusal("set 1.setpoint 60", "busy", "abort");
        device.ExpectRefusal("set period 1", "busy", "abort");
        device.Send("abort");
        device.Scan();
        Expect.Near(30, device.Output, 0);
        device.ExpectState(LoopState.Auto, 2);
        Assert.AreEqual("2.5", device.Get("2.kp"));
        Expect.Contains("\"status\":\"aborted\"", device.Device.Execute("result 1"));
    }

    [TestMethod]
    public void ManualTakesOverFromATuneWhereTheOutputStands()
    {
        ScriptedDevice device = ScriptedDevice.With("tune 1");
        device.Read(20, 300);
        double output = device.Output;
        device.Send("mode 1 manual");
        device.Scan();
        device.ExpectState(LoopState.Manual);
        Assert.IsTrue(output > 0);
        Expect.Near(output, device.Output, 0);
    }
}
