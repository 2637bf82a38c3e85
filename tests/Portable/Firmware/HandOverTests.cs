using NanoTune.Boards.Virtual;
using NanoTune.Firmware;
using NanoTune.Plants;

namespace NanoTune.Tests.Firmware;

[TestClass]
public class HandOverTests
{
    [TestMethod]
    public void AnAppliedTuneIsStoredWithoutAskingAndSoIsItsUndoing()
    {
        MemoryStorage storage = new();
        VirtualRig rig = Tuned(storage, "auto");
        string tuned = rig.Command("get 1.kp");
        Assert.AreNotEqual("0.3", tuned);
        Assert.AreEqual(tuned, new ScriptedDevice(storage).Get("1.kp"));

        double output = rig.Board.GetOutput(0);
        rig.Command("undo");
        rig.Run(0.4);
        Expect.Near(output, rig.Board.GetOutput(0), 0.5);
        Expect.Contains("\"reason\":\"undone\"", rig.Command("result 1"));
        Expect.Contains("loop 1 auto", rig.Command("status"));
        Assert.AreEqual("0.3", new ScriptedDevice(storage).Get("1.kp"));
        Expect.Contains("err state", rig.Device.Execute("undo"));
    }

    [TestMethod]
    [DataRow("auto")]
    [DataRow("manual")]
    public void GainsThatOscillateAreRolledBack(string earlierMode)
    {
        VirtualRig rig = Tuned(null, earlierMode);
        RunWithGain(rig, 3.6, 400);
        Expect.Contains("\"status\":\"rejected\"", rig.Command("result 1"));
        Expect.Contains("\"reason\":\"rolled-back\"", rig.Command("result 1"));
        Assert.AreEqual(earlierMode, LoopStates.Name(rig.Device.GetLoop(1).State));
        Assert.AreEqual("0.3", rig.Command("get 1.kp"));
    }

    [TestMethod]
    public void GainsThatTheUserHasChangedSinceAreLeftAlone()
    {
        VirtualRig rig = Tuned(null, "auto");
        rig.Command("set 1.b 0.123");
        RunWithGain(rig, 3.6, 400);
        Expect.Contains("\"status\":\"applied\"", rig.Command("result 1"));
    }

    // The load multiplies the output's move, as a valve would on a steeper part of its curve.
    private static void RunWithGain(VirtualRig rig, double gain, double seconds)
    {
        for (double end = rig.Time + seconds; rig.Time < end;)
        {
            rig.SetLoad(0, 2 + ((gain - 1) * (rig.Board.GetOutput(0) - 50)));
            rig.Step();
        }
    }

    private static VirtualRig Tuned(MemoryStorage storage, string earlierMode)
    {
        VirtualRig rig = new(new LinearPlant(TransferFunction.FirstOrder(0.8, 10, 3)), 0.05, 1, new VirtualBoard { Storage = storage });
        rig.Command("import period=0.2 1.kp=0.3 1.output=50");
        rig.Command("mode 1 " + earlierMode);
        rig.Command("tune 1");
        rig.FinishTune();
        rig.Run(1);
        Expect.Contains("\"status\":\"applied\"", rig.Command("result 1"));
        return rig;
    }
}
