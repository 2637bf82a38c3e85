namespace NanoTune.Tests.Firmware;

/// <summary>With kp 1 and no integral action, the output moves just as the working setpoint does.</summary>
[TestClass]
public class SetpointRampTests
{
    [TestMethod]
    public void TheWorkingSetpointMovesAtTheRateInEngineeringUnitsAndStops()
    {
        ScriptedDevice device =
            ScriptedDevice.With("import 1.span.high=200 1.ti=0 1.output=30 1.setpoint.rate=4", "mode 1 auto", "set 1.setpoint 140");
        device.Scan(50);
        Expect.Near(40, device.Output, 1e-3);
        Expect.Contains("\"setpoint\":140.00", device.Device.Execute("status json"));
        Expect.Contains("\"working_setpoint\":120.00", device.Device.Execute("status json"));
        device.Scan(100);
        Expect.Near(50, device.Output, 1e-3);
        device.Send("set 1.setpoint 100");
        device.Scan(10);
        Expect.Near(48, device.Output, 1e-3);
        device.Send("set 1.setpoint.rate 0");
        device.Scan();
        Expect.Near(30, device.Output, 1e-3);
    }

    [TestMethod]
    public void ARampLeavesFromTheMeasurementHoweverSlowItIs()
    {
        ScriptedDevice device = ScriptedDevice.With("import 1.ti=0 1.output=30 1.setpoint=80 1.setpoint.rate=0.0001", "mode 1 auto");
        device.Scan(2000);
        Expect.Near(30.02, device.Output, 1e-4);
    }
}
