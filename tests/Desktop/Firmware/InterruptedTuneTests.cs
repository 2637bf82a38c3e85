using NanoTune.Boards.Virtual;
using NanoTune.Cli.Plants;
using NanoTune.Cli.Simulation;
using NanoTune.Tuning;

namespace NanoTune.Tests.Desktop.Firmware;

/// <summary>Tunes of several stages, which replace many settings at once or none.</summary>
[TestClass]
public class InterruptedTuneTests
{
    private const int Moments = 8;

    [TestMethod]
    [DataRow("cone", "import 1.tune.points=3 1.schedule.points=2 1.schedule.2.kp=3")]
    [DataRow("level-flow", "import cascade=on 1.kp=2.5 2.ti=7")]
    public void AnAbortAFaultOrAPowerCutAtAnyStageLeavesTheEarlierSettingsWhole(string plant, string settings)
    {
        (VirtualRig whole, _, string before) = Begin(plant, settings);
        whole.FinishTune();
        Assert.AreEqual(TuneStatus.Applied, whole.Device.GetLoop(1).Result.Status);
        double duration = whole.Time;
        Assert.AreNotEqual(before, whole.Command("export"));
        whole.Command("undo");
        Assert.AreEqual(before, whole.Command("export"));

        for (int moment = 0; moment <= Moments; moment++)
        {
            (VirtualRig rig, MemoryStorage storage, _) = Begin(plant, settings);
            rig.Run((duration - 1) * moment / Moments);
            Assert.IsTrue(rig.IsTuning);
            Assert.AreEqual(before, Restarted(rig, storage));
            if (moment % 2 == 0)
            {
                rig.Command("abort");
            }
            else
            {
                rig.Board.IsStopDemanded = true;
            }

            rig.Run(5);
            Assert.AreEqual(TuneStatus.Aborted, rig.Device.GetLoop(1).Result.Status);
            Assert.AreEqual((before, before), (rig.Command("export"), Restarted(rig, storage)));
            Assert.AreEqual(0, rig.Board.GetOutput(0) + rig.Board.GetOutput(1));
        }
    }

    [TestMethod]
    public void AOnePointTuneEndsAScheduleAndAnUndoBringsItBack()
    {
        (VirtualRig rig, _, _) = Begin("cone", "import 1.schedule.points=2");
        rig.FinishTune();
        Assert.AreEqual(0, rig.Get("1.schedule.points"));
        rig.Command("undo");
        Assert.AreEqual(2, rig.Get("1.schedule.points"));
    }

    private static (VirtualRig, MemoryStorage, string) Begin(string plant, string settings)
    {
        var storage = new MemoryStorage();
        VirtualRig rig = new RigSetup(PlantCatalog.Find(plant)).CreateRig(storage: storage);
        rig.Command(settings);
        rig.Command("save");
        string before = rig.Command("export");
        rig.Command("tune all");
        return (rig, storage, before);
    }

    private static string Restarted(VirtualRig rig, MemoryStorage storage) =>
        new VirtualDevice(new VirtualBoard(rig.Board.LoopCount) { Storage = storage }).Command("export");
}
