using NanoTune.Boards.Virtual;
using NanoTune.Numerics;
using NanoTune.Plants;
using NanoTune.Tests.Firmware;
using static NanoTune.Tests.Tuners.MethodRig;

namespace NanoTune.Tests.Tuners;

[TestClass]
public class PredictorLoopTests
{
    private const string Model = "1.model.gain=0.8 1.model.lag=2 1.model.delay=4 1.model.to=2";

    [TestMethod]
    public void ATunedPredictorRunsIsStoredAndCanBeUndone()
    {
        MemoryStorage storage = new();
        VirtualRig rig = Rig("period=0.2 1.tune.method=unified 1.tune.controller=predictor 1.tune.to=2", storage);
        Expect.Contains("\"controller\":\"predictor\"", Tune(rig));
        rig.Run(20);

        ExpectADelayedLag(rig);
        Assert.AreEqual("predictor", new ScriptedDevice(storage).Get("1.controller"));
        Assert.AreEqual(rig.Command("get 1.model.delay"), new ScriptedDevice(storage).Get("1.model.delay"));

        rig.Command("undo");
        Assert.AreEqual("pid", rig.Command("get 1.controller"));
        Assert.AreEqual("0", rig.Command("get 1.model.gain"));
    }

    [TestMethod]
    public void APredictorSetByHandRunsUntilAnotherMethodTunesTheLoop()
    {
        VirtualRig rig = Rig(Model + " 1.controller=predictor 1.tune.method=relay");
        rig.Command("mode 1 auto");
        ExpectADelayedLag(rig);

        Tune(rig);
        Assert.AreEqual("pid", rig.Command("get 1.controller"));
    }

    [TestMethod]
    [DataRow("pid", "1.controller predictor")]
    [DataRow("predictor", "1.controller pid")]
    [DataRow("predictor", "1.model.to 1.5")]
    public void AChangeOfControllerUnderLoadGivesNoBump(string before, string change)
    {
        VirtualRig rig = Rig(Model + " 1.kp=0.5 1.ti=3 1.controller=" + before);
        rig.Command("mode 1 auto");
        rig.Set("1.setpoint", 60);
        rig.Run(3);
        double output = rig.Board.GetOutput(0);

        rig.Command("set " + change);
        rig.Step();

        // An error of 10 % stands. One scan's integral action on it is about 1 %; any proportional term is 5 % or more.
        Expect.Between(55, 75, output, "output before");
        Expect.Near(output, rig.Board.GetOutput(0), 1.5, "output after");
        rig.Run(60);
        Expect.Near(60, rig.Plant.GetMeasurement(0), 0.2, "measurement");
    }

    [TestMethod]
    public void APredictorThatCannotRunIsRefusedAndNothingChanges()
    {
        ScriptedDevice device = ScriptedDevice.With();
        device.ExpectRefusal("set 1.controller predictor", "range", "there is no model");

        device.Send("import " + Model, "set 1.controller predictor");
        device.ExpectRefusal("set 1.model.kind unstable", "range", "twice its lag");
        device.ExpectRefusal("set 1.model.to 0", "range", "To must be above 0");
        Assert.AreEqual("stable", device.Get("1.model.kind"));
    }

    private static VirtualRig Rig(string settings, MemoryStorage storage = null) => Create(TransferFunction.FirstOrder(0.8, 2, 4), settings, 0.02, storage);

    // The design's setpoint response is exp(−4s)/(2s + 1).
    private static void ExpectADelayedLag(VirtualRig rig)
    {
        rig.Set("1.setpoint", 60);
        rig.Run(4);
        for (int seconds = 2; seconds <= 16; seconds += 2)
        {
            rig.Run(2);
            Expect.Near(60 - (10 * Elementary.Exp(-seconds / 2.0)), rig.Plant.GetMeasurement(0), 0.4, "measurement");
        }
    }
}
