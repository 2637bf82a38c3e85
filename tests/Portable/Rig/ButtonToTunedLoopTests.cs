using NanoTune.Boards.Virtual;
using NanoTune.Firmware;
using NanoTune.Numerics;
using NanoTune.Plants;
using NanoTune.Tuning;

namespace NanoTune.Tests.Rig;

[TestClass]
public class ButtonToTunedLoopTests
{
    [TestMethod]
    public void OnePressFillsAnEmptyTankTunesItAndHoldsItThroughALeak()
    {
        LevelTank plant = new();
        VirtualRig rig = new(plant, noise: 0.1);
        Loop loop = rig.Device.GetLoop(1);
        rig.Press();
        rig.FinishTune();
        Assert.AreEqual((int)TuneStatus.Applied, (int)loop.Result.Status, TuneReasons.Code(loop.Result.Reason));
        Expect.Near(0, WorstError(rig, 30), 5, "error after the hand-over");

        // Left in manual, this leak would lower the level to 50/1.15², or 37.8 %.
        plant.Tank.Leak = 0.15;
        Expect.Between(0.5, 5, WorstError(rig, 60), "dip");
        Expect.Near(0, WorstError(rig, 30), 0.3, "error with the leak");
        Assert.AreEqual((int)LoopState.Auto, (int)loop.State);
        Assert.IsTrue(rig.Board.IsLedLit);
        Expect.Near(0, plant.Tank.Spilled, 0, "spill");
    }

    private static double WorstError(VirtualRig rig, double seconds)
    {
        double worst = 0;
        for (double end = rig.Time + seconds; rig.Time < end; rig.Step())
        {
            worst = Elementary.Max(worst, Elementary.Abs(rig.Plant.GetMeasurement(0) - 50));
        }

        return worst;
    }
}
