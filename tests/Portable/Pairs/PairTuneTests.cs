using NanoTune.Boards.Virtual;
using NanoTune.Firmware;
using NanoTune.Plants;
using static NanoTune.Tests.Tuners.MethodRig;

namespace NanoTune.Tests.Pairs;

// The plant's gains are 1.5, 0.5, 0.4 and 1.2, so the straight pairing has a relative gain of 1.8/1.6.
[TestClass]
public class PairTuneTests
{
    [TestMethod]
    [DataRow("auto")]
    [DataRow("relay-delay")]
    [DataRow("menani-koivo")]
    public void OnePressTunesBothLoops(string method)
    {
        VirtualRig rig = Create("button=all 1.tune.method=" + method);

        rig.Press();
        rig.FinishTune();

        Expect.Contains("\"status\":\"applied\"", rig.Command("result 1"));
        Expect.Near(1.125, Number(rig.Command("result 2"), "relative_gain"), 0.03, "relative gain");
        rig.Command("import 1.setpoint=55 2.setpoint=47");
        rig.Run(150);
        Expect.Near(55, rig.Plant.GetMeasurement(0), 0.2, "measurement 1");
        Expect.Near(47, rig.Plant.GetMeasurement(1), 0.2, "measurement 2");
    }

    [TestMethod]
    public void TheOtherPairingIsRefusedAndLeftAsItWas()
    {
        VirtualRig rig = Create("pairing=crossed");

        rig.Command("tune all");
        rig.FinishTune();

        Expect.Contains("\"reason\":\"wrong-pairing\"", rig.Command("result 2"));
        Expect.Contains("\"pairing\":\"straight\"", rig.Command("result 1"));
        Assert.AreEqual("crossed", rig.Command("get pairing"));
        Assert.AreEqual("manual", LoopStates.Name(rig.Device.GetLoop(2).State));
    }

    [TestMethod]
    public void AMethodIsRefusedForTheWrongNumberOfLoops()
    {
        Expect.Contains("one loop at a time", Create("1.tune.method=mrft").Device.Execute("tune all"));
        Expect.Contains("send tune all", Create("1.tune.method=menani-koivo").Device.Execute("tune 1"));
    }

    // With both measurements stuck, loop 2's error of 4 % adds 0.5·4 to output 1 at once, and then 0.1·4 a second.
    [TestMethod]
    public void CrossTermsActOnTheOtherLoopsErrorWhileBothAreInAuto()
    {
        VirtualDevice device = new(new VirtualBoard());
        device.Board.SetInput(0, Signal.FromPercent(50));
        device.Board.SetInput(1, Signal.FromPercent(50));
        device.Command("import 1.output=30 2.output=30 1.cross.kp=0.5 1.cross.ki=0.1");
        device.Step();
        device.Command("mode 1 auto");
        device.Command("mode 2 auto");
        device.Run(1);

        device.Command("set 2.setpoint 54");
        device.Run(10);
        Expect.Near(36, device.Board.GetOutput(0), 0.05, "output 1");

        device.Command("mode 2 manual");
        device.Run(10);
        Expect.Near(36, device.Board.GetOutput(0), 0.05, "output 1, alone");
    }

    private static VirtualRig Create(string settings)
    {
        LinearPlant plant = new(
            TransferFunction.FirstOrder(1.5, 6, 1), TransferFunction.FirstOrder(0.5, 8, 1.5), TransferFunction.FirstOrder(0.4, 7, 2), TransferFunction.FirstOrder(1.2, 5, 1));
        VirtualRig rig = new(plant, 0.05);
        rig.Command("import period=0.2 " + settings);
        rig.Step();
        return rig;
    }
}
