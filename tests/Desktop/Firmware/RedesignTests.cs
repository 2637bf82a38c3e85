using System.Text.Json.Nodes;
using NanoTune.Boards.Virtual;
using NanoTune.Cli.Plants;
using NanoTune.Cli.Simulation;
using NanoTune.Firmware;
using NanoTune.Tuning;

namespace NanoTune.Tests.Desktop.Firmware;

[TestClass]
public class RedesignTests
{
    [TestMethod]
    [DataRow(1.3)]
    [DataRow(2.0)]
    public void ItReachesTheMsAskedOnBenchTanksAndLeavesTheLevelAlone(double ms)
    {
        List<double> misses = [];
        for (int draw = 0; draw <= 10; draw++)
        {
            // The same rig with the same noise shows where the level would have gone.
            RigSetup setup = draw == 0 ? new(PlantCatalog.Find("level")) : Setup(draw);
            VirtualRig rig = Tuned(setup), twin = Tuned(setup);
            rig.Set("1.tune.ms", ms);
            rig.Command("redesign 1");
            Assert.AreEqual(LoopState.Tuning, rig.Device.GetLoop(1).State);
            double moved = 0;
            for (int scansAfter = 0; scansAfter < 600; scansAfter += rig.IsTuning ? 0 : 1)
            {
                rig.Step();
                twin.Step();
                moved = Math.Max(moved, Math.Abs(rig.Plant.GetMeasurement(0) - twin.Plant.GetMeasurement(0)));
            }

            Assert.AreEqual((TuneStatus.Applied, LoopState.Auto), (rig.Device.GetLoop(1).Result.Status, rig.Device.GetLoop(1).State));
            Assert.IsLessThan(0.5, moved);
            misses.Add(Math.Abs((TrueLoop.InUse(setup, rig).GetMargins().Ms / ms) - 1));
        }

        // A tune stops once its model is sure enough for Ms 1.6, and a faster design magnifies what doubt is left.
        string all = string.Join(' ', misses);
        Assert.IsLessThan(0.1, misses[0], all);
        Assert.IsGreaterThanOrEqualTo(9, misses.Count(miss => miss < 0.1), all);
    }

    [TestMethod]
    public void TheModelSurvivesARestartAndARedesignStartsNoPump()
    {
        var storage = new MemoryStorage();
        VirtualRig rig = Tuned(Setup(1), storage);
        string model = rig.Command("model 1");
        double kp = rig.Get("1.kp");
        Assert.AreEqual(50, (double)JsonNode.Parse(model)["at"]);

        var restarted = new VirtualDevice(new VirtualBoard(1) { Storage = storage });
        Assert.AreEqual(model, restarted.Command("model 1"));
        Assert.Contains("settings stored", restarted.Command("status"));
        restarted.Command("import 1.tune.ms=1.2 1.output.min=20");
        restarted.Command("redesign 1");
        restarted.Run(60);
        Assert.Contains("\"status\":\"applied\"", restarted.Command("result 1"));
        Assert.AreEqual((LoopState.Manual, 0.0), (restarted.Device.GetLoop(1).State, restarted.Board.GetOutput(0)));
        Assert.IsLessThan(kp, restarted.Get("1.kp"));
        restarted.Command("undo");
        Assert.AreEqual(kp, restarted.Get("1.kp"));
    }

    [TestMethod]
    [DataRow("set 1.action reverse")]
    [DataRow("set 1.actuator.dead-zone 10")]
    [DataRow("set 1.input.square-root on")]
    public void WithNoModelOfTheProcessAsItIsNowItIsRefusedWithTheRemedy(string change)
    {
        Assert.Contains("no model; send tune 1", new VirtualDevice(new VirtualBoard()).Device.Execute("redesign 1"));
        VirtualRig rig = Tuned(Setup(2));
        rig.Command(change);
        Assert.StartsWith("err state loop 1 has no model", rig.Device.Execute("redesign 1"));
    }

    private static RigSetup Setup(int draw) => new(PlantCatalog.Find($"bench-tank:draw={draw}")) { Seed = draw };

    private static VirtualRig Tuned(RigSetup setup, MemoryStorage storage = null)
    {
        VirtualRig rig = setup.CreateRig(storage: storage);
        rig.Press();
        rig.FinishTune();
        rig.Run(300);
        return rig;
    }
}
