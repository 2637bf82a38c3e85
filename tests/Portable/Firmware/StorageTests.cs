using NanoTune.Boards.Virtual;
using NanoTune.Firmware;

namespace NanoTune.Tests.Firmware;

[TestClass]
public class StorageTests
{
    [TestMethod]
    public void SettingsSurviveARestartButTheOutputStartsSafe()
    {
        MemoryStorage storage = new();
        new ScriptedDevice(storage).Send("import 1.kp=2.675 1.output.min=20 1.output=60 1.output.safe=5", "mode 1 auto", "save", "set 1.kp 9");
        ScriptedDevice restarted = new(storage);
        Expect.Near(5, restarted.Output, 0);
        restarted.Scan(3);
        Expect.Near(5, restarted.Output, 0);
        restarted.ExpectState(LoopState.Manual);
        Assert.AreEqual("2.675", restarted.Get("1.kp"));
    }

    [TestMethod]
    public void RestartingInAutoIsAChoice()
    {
        MemoryStorage storage = new();
        new ScriptedDevice(storage).Send("set 1.startup auto", "save");
        ScriptedDevice restarted = new(storage);
        restarted.Read(30, 10);
        restarted.ExpectState(LoopState.Auto);
        Expect.Near(20 * 1.0 / 20, restarted.Output, 1e-3);
    }

    [TestMethod]
    public void ASaveThatChangesNothingSparesTheFlash()
    {
        MemoryStorage storage = new();
        ScriptedDevice device = new(storage);
        device.Send("save", "set 1.output 30", "save");
        Assert.AreEqual(2, storage.Writes);
        device.Send("set 1.kp 3", "save");
        Assert.AreEqual(3, storage.Writes);
    }

    [TestMethod]
    public void ASaveCutShortLeavesTheOldSettings()
    {
        MemoryStorage storage = new();
        ScriptedDevice device = new(storage);
        device.Send("set 1.kp 2", "save", "set 1.kp 3", "save", "set 1.kp 4");
        storage.CutAfterBytes = 200;
        device.ExpectRefusal("save", "storage", "power was cut");
        ScriptedDevice restarted = new(storage);
        Assert.AreEqual("3", restarted.Get("1.kp"));
        Expect.Contains("settings recovered", restarted.Device.Execute("status"));
    }

    [TestMethod]
    public void LosingBothCopiesIsReportedAndStartsSafe()
    {
        MemoryStorage storage = new();
        new ScriptedDevice(storage).Send("import 1.startup=auto 1.kp=2", "save");
        storage.Read(0)[20] ^= 1;
        storage.Read(1)[30] ^= 1;
        ScriptedDevice restarted = new(storage);
        restarted.Read(10, 3);
        restarted.ExpectFault(Fault.SettingsLost);
        Expect.Near(0, restarted.Output, 0);
        Assert.AreEqual(0, restarted.Board.KeepAliveEdges);
        restarted.Send("ack", "save");
        new ScriptedDevice(storage).ExpectFault(Fault.None);
    }
}
