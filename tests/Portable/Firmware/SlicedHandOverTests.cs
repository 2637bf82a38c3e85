using NanoTune.Boards.Virtual;
using NanoTune.Firmware;
using NanoTune.Plants;
using NanoTune.Tuning;

namespace NanoTune.Tests.Firmware;

/// <summary>In real time a tune is handed over and stored in slices, with scans in between. The virtual rig does both at once.</summary>
[TestClass]
public class SlicedHandOverTests
{
    [TestMethod]
    public void TheSlicesApplyAndStoreTheGains()
    {
        MemoryStorage storage = new();
        Device device = AtTheEndOfATune(new VirtualBoard { Storage = storage });
        int slices = 0;
        for (; device.Work(); slices++)
        {
            device.Scan();
        }

        Assert.IsTrue(slices > 20);
        Assert.AreEqual("auto", LoopStates.Name(device.GetLoop(1).State));
        Assert.AreNotEqual("ok 0.3", device.Execute("get 1.kp"));
        Assert.AreEqual(device.Execute("get 1.kp"), "ok " + new ScriptedDevice(storage).Get("1.kp"));
    }

    [TestMethod]
    [DataRow(1)]
    [DataRow(2)]
    [DataRow(3)]
    [DataRow(4)]
    public void ATripBetweenSlicesLeavesTheEarlierController(int slices)
    {
        MemoryStorage storage = new();
        VirtualBoard board = new() { Storage = storage };
        Device device = AtTheEndOfATune(board);
        for (int slice = 0; slice < slices; slice++)
        {
            device.Work();
        }

        board.IsStopDemanded = true;
        device.Scan();
        while (device.Work())
        {
        }

        Expect.Contains("\"status\":\"aborted\"", device.Execute("result 1"));
        Assert.AreEqual(0, storage.Writes);

        board.IsStopDemanded = false;
        board.SetInput(0, 50 * Signal.Percent);
        device.Scan();
        device.Execute("ack");
        device.Execute("mode 1 auto");
        board.SetInput(0, 40 * Signal.Percent);
        device.Scan();
        device.Scan();
        Expect.Near(0.3 * 10, board.GetOutput(0), 0.001);
    }

    [TestMethod]
    public void ASaveByHandOvertakesOneInSlices()
    {
        MemoryStorage storage = new();
        Device device = AtTheEndOfATune(new VirtualBoard { Storage = storage });
        for (int slice = 0; slice < 10; slice++)
        {
            device.Work();
        }

        device.Execute("set 1.kp 0.7");
        device.Execute("save");
        while (device.Work())
        {
        }

        Assert.AreEqual("0.7", new ScriptedDevice(storage).Get("1.kp"));
    }

    private static Device AtTheEndOfATune(VirtualBoard board)
    {
        LinearPlant plant = new(TransferFunction.FirstOrder(1, 5, 1));
        Device device = new(board);
        device.Execute("import 1.kp=0.3 1.ti=0 1.output=50");
        device.Execute("tune 1");
        while (device.GetLoop(1).Result.Status == TuneStatus.Running)
        {
            for (int slice = 0; slice < 5; slice++)
            {
                device.Work();
            }

            board.SetInput(0, Signal.FromPercent(plant.GetMeasurement(0)));
            device.Scan();
            plant.SetDrive(0, board.GetOutput(0));
            plant.Advance(device.Period);
        }

        return device;
    }
}
