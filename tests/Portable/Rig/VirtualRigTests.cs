using NanoTune.Boards.Virtual;
using NanoTune.Firmware;
using NanoTune.Plants;

namespace NanoTune.Tests.Rig;

[TestClass]
public class VirtualRigTests
{
    [TestMethod]
    public void PlantAtRestStaysThereWhateverThePairing()
    {
        QuadrupleTank plant = QuadrupleTank.NonMinimumPhase();
        plant.Settle(40, 45);
        VirtualRig rig = new(plant);
        rig.Command("set pairing crossed");
        rig.HoldPlant();
        rig.Run(20);
        Expect.Near(40, plant.GetMeasurement(0), 0.001);
        Expect.Near(45, plant.GetMeasurement(1), 0.001);
    }

    [TestMethod]
    public void LoopInAutoTakesOverALoad()
    {
        VirtualRig rig = new(new LinearPlant(TransferFunction.FirstOrder(1, 2, 0.2)));
        rig.Set("1.ti", 2);
        rig.Command("mode 1 auto");
        rig.SetLoad(0, 7);
        rig.Run(30);
        Expect.Near(43, rig.Board.GetOutput(0), 0.05);
    }

    [TestMethod]
    public void ClockFollowsThePeriodAcrossItsWrap()
    {
        VirtualBoard board = new(1) { Microseconds = int.MaxValue - 1_000_000 };
        VirtualDevice device = new(board);
        device.Run(2);
        device.Set("period", 0.005);
        device.Run(1);
        Expect.Near(3, device.Time, 0);
        Assert.AreEqual(20 + 200, board.KeepAliveEdges);
        Assert.AreEqual(int.MinValue + 1_999_999, board.Microseconds);
    }

    [TestMethod]
    public void ShortPressStartsATuneAtAnyPeriod()
    {
        foreach (double period in new[] { 0.01, 0.1, 1 })
        {
            VirtualRig rig = new(new LevelTank());
            rig.Set("period", period);
            rig.Press();
            Assert.AreEqual((int)LoopState.Tuning, (int)rig.Device.GetLoop(1).State);
        }
    }

    [TestMethod]
    public void MemoryLinkCarriesALineAndItsReply()
    {
        MemoryLink link = new();
        VirtualDevice device = new(new VirtualBoard { ConsoleLink = link });
        link.SendText("get period\n");
        device.Run(0.3);
        Assert.AreEqual("ok 0.1", link.ReceiveText().Trim());
        Assert.AreEqual(0, link.Unread);
    }
}
