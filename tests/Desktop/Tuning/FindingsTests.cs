using System.Text.Json.Nodes;
using NanoTune.Boards.Virtual;
using NanoTune.Cli.Plants;
using NanoTune.Cli.Simulation;

namespace NanoTune.Tests.Desktop.Tuning;

/// <summary>What a tune reports of the sensor and the actuator, against what the rig was given.</summary>
[TestClass]
public class FindingsTests
{
    [TestMethod]
    public void TheSensorsIntervalAndStep()
    {
        JsonNode sensor = Tune("bench-tank:interval=0.5,step=0.8,noise=0.4")["sensor"];
        Assert.AreEqual(0.5, (double)sensor["interval"], 0.01);
        Assert.AreEqual(0.8, (double)sensor["step"], 0.05);
    }

    [TestMethod]
    public void TheSizeAndPeriodOfWaves()
    {
        JsonNode sensor = Tune("bench-tank:wave=1,wave-period=2,noise=0.1")["sensor"];
        Assert.AreEqual(Math.Sqrt(0.5), (double)sensor["ripple"], 0.25);
        Assert.AreEqual(2, (double)sensor["ripple_period"], 0.4);
    }

    [TestMethod]
    [DataRow(0.0)]
    [DataRow(2.0)]
    [DataRow(3.0)]
    [DataRow(4.0)]
    public void ThePlayInAValve(double play) =>
        Assert.AreEqual(play, (double)Tune($"sticky-valve:stiction={play},slip=0,equal-percentage=0,noise=0.1,colour=0")["play"], 0.6);

    private static JsonNode Tune(string plant)
    {
        VirtualRig rig = new RigSetup(PlantCatalog.Find(plant)).CreateRig();
        rig.Step();
        rig.Command("tune 1");
        rig.FinishTune();
        var result = JsonNode.Parse(rig.Command("result 1"));
        Assert.AreEqual("applied", (string)result["status"], result.ToJsonString());
        return result;
    }
}
