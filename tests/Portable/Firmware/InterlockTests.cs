using NanoTune.Boards.Virtual;
using NanoTune.Firmware;
using NanoTune.Plants;

namespace NanoTune.Tests.Firmware;

/// <summary>Ordinary sequences of commands, none of which may start or pin an output that nobody meant to.</summary>
[TestClass]
public class InterlockTests
{
    [TestMethod]
    [DataRow(0)]
    [DataRow(1)]
    public void NewGainsContinueFromTheOutputReallyApplied(int scansAtTheLimit)
    {
        ScriptedDevice device = ScriptedDevice.With("import 1.kp=20 1.ti=60 1.output=30 1.setpoint=20");
        device.Read(20, 2);
        device.Send("mode 1 auto", "set 1.setpoint 60");
        device.Scan(scansAtTheLimit);
        device.Send("set 1.kp 2");
        device.Read(50, 2);
        Expect.Near(100 - (2 * 30), device.Output, 0.5);
    }

    [TestMethod]
    [DataRow("defaults")]
    [DataRow("set 1.action direct")]
    [DataRow("import 1.action=direct 1.output.max=100")]
    [DataRow("set pairing crossed")]
    public void ALoopThatIsRewiredInAStopComesBackParked(string line)
    {
        ScriptedDevice device =
            ScriptedDevice.With("import 1.action=reverse 1.output.max=40 1.output=20", "mode 1 auto", "stop", line, "start");
        device.Read(10, 100);
        device.ExpectState(LoopState.Manual);
        Expect.Near(0, device.Output + device.Board.GetOutput(1), 0);
    }

    [TestMethod]
    public void ALoopThatIsOnlyRetunedInAStopComesBackInAuto() =>
        ScriptedDevice.With("mode 1 auto", "stop", "import 1.kp=0.5 1.setpoint=40", "start").ExpectState(LoopState.Auto);

    [TestMethod]
    public void ASafeValueStaysWithItsActuator()
    {
        MemoryStorage storage = new();
        ScriptedDevice device = new(storage);
        device.Send("set 2.output.safe 100", "stop", "set pairing crossed", "save");
        ExpectOutputs(device, 0, 100);
        ExpectOutputs(new ScriptedDevice(storage), 0, 100);
        ExpectOutputs(ScriptedDevice.With(device.Device.Execute("export").Substring(3)), 0, 100);
        device.Send("set pairing straight");
        ExpectOutputs(device, 0, 100);
    }

    [TestMethod]
    [DataRow("set 1.output 50", 50.0)]
    [DataRow("get period", 0.0)]
    public void AnUndoInAStopReturnsToManual(string before, double output)
    {
        VirtualDevice device = new(new VirtualBoard());
        LinearPlant plant = new(TransferFunction.FirstOrder(1, 5, 1));
        device.Command(before);
        device.Command("tune 1");
        while (device.Device.GetLoop(1).State == LoopState.Tuning)
        {
            device.Board.SetInput(0, Signal.FromPercent(plant.GetMeasurement(0)));
            device.Step();
            plant.SetDrive(0, device.Board.GetOutput(0));
            plant.Advance(0.1);
        }

        device.Command("stop");
        device.Command("undo");
        device.Step();
        Expect.Near(0, device.Board.GetOutput(0), 0);
        device.Command("start");
        device.Step();
        Expect.Contains("loop 1 manual", device.Command("status"));
        Expect.Near(output, device.Board.GetOutput(0), 0);
    }

    [TestMethod]
    [DataRow("import 1.output.min=30")]
    [DataRow("set 1.output.min 30")]
    public void ALowerLimitStartsNoParkedLoop(string line)
    {
        ScriptedDevice fresh = ScriptedDevice.With(line, "mode 1 manual");
        ExpectOutputs(fresh, 0, 0);

        ScriptedDevice acknowledged = ScriptedDevice.With("set 1.output 20");
        acknowledged.Read(99, 10);
        acknowledged.Read(50, 2);
        acknowledged.Send("ack", line);
        ExpectOutputs(acknowledged, 0, 0);
    }

    [TestMethod]
    [DataRow("1.setpoint=80 1.trip.high=95 1.span.high=1000")]
    [DataRow("1.span.high=1000 1.setpoint=80 1.trip.high=95")]
    [DataRow("1.span.low=200 1.setpoint=999 1.span.high=1000 1.trip.high=95 1.span.low=0 1.setpoint=80")]
    public void AnImportMeansTheSameInAnyOrder(string pairs)
    {
        ScriptedDevice device = ScriptedDevice.With("import " + pairs);
        Assert.AreEqual("80 95", device.Get("1.setpoint") + " " + device.Get("1.trip.high"));
        device.Send("import 1.setpoint=1500 1.span.high=2000");
        device.ExpectRefusal("import 1.setpoint=900 1.span.high=500", "range", "from 0 to 500");
        Assert.AreEqual("1500", device.Get("1.setpoint"));
    }

    [TestMethod]
    public void LoopsThatTripTogetherAreHeldUntilTheCauseIsCleared()
    {
        ScriptedDevice device = ScriptedDevice.With("set trip.scope all");
        device.Read(99, 10);
        device.Read(50, 2);
        device.ExpectRefusal("ack 2", "fault", "other loop");
        device.ExpectRefusal("set 2.output 80", "fault", "other-loop");
        ExpectOutputs(device, 0, 0);
        device.Send("ack 1", "ack 2", "set 2.output 80");
        ExpectOutputs(device, 0, 80);
    }

    [TestMethod]
    [DataRow(false)]
    [DataRow(true)]
    public void AProportionalLoopReturnsToItsLevel(bool restarts)
    {
        TankLoop tank = new();
        tank.Device.Send("import period=0.5 1.kp=5 1.ti=0 1.startup=auto 1.output=30");
        tank.Run(200);
        tank.Device.Send("mode 1 auto", "save");
        tank.Run(50);
        tank.Device.Send("stop");
        tank.Run(60);
        Assert.IsTrue(tank.Level < 6);
        if (restarts)
        {
            tank.Restart();
        }
        else
        {
            tank.Device.Send("start");
        }

        tank.Run(100);
        Expect.Near(30 * TankLoop.Gain, tank.Level, 0.05);
    }

    private static void ExpectOutputs(ScriptedDevice device, double first, double second)
    {
        device.Scan(2);
        Expect.Near(first, device.Board.GetOutput(0), 0);
        Expect.Near(second, device.Board.GetOutput(1), 0);
    }
}
