using NanoTune.Boards.Virtual;
using NanoTune.Firmware;
using NanoTune.Plants;

namespace NanoTune.Tests.Desktop.Papers;

/// <summary>Each paper's method with default settings, on rigs drawn at random that start empty and have noise and spikes.</summary>
[TestClass]
public class UnseenRigTests
{
    private const int Rigs = 18;

    [TestMethod]
    [DataRow("relay-delay")]
    [DataRow("mrft")]
    [DataRow("overshoot")]
    [DataRow("unified")]
    [DataRow("unified 1.tune.controller=predictor")]
    public void TheGainsHoldTheLevelThroughALoadOrTheResultNamesAReason(string method)
    {
        int applied = 0;
        for (int seed = 0; seed < Rigs; seed++)
        {
            VirtualRig rig = Draw(seed);
            rig.Command("import 1.tune.method=" + method);
            rig.Command("tune 1");
            rig.FinishTune();

            string result = rig.Command("result 1");
            if (result.Contains("\"status\":\"applied\""))
            {
                applied++;

                // Only a tune removes spikes. In auto each is a disturbance of its own.
                rig.GetSensor(0).SpikeShare = 0;
                rig.SetLoad(0, 2);
                rig.Run(900);
                Assert.AreEqual(LoopState.Auto, rig.Device.GetLoop(1).State, result);
                Assert.AreEqual(50, rig.Plant.GetMeasurement(0), 1, result);
            }
            else
            {
                Assert.MatchesRegex("\"reason\":\"[a-z-]+\",\"advice\":\"\\w", result);
                Assert.AreEqual("1", rig.Command("get 1.kp"));
            }
        }

        Assert.IsGreaterThanOrEqualTo(Rigs - 2, applied);
    }

    // In turn: a tank whose pump has a dead zone, a tank with a pumped outflow, and a reverse-acting process.
    private static VirtualRig Draw(int seed)
    {
        var random = new SeededRandom(100 + seed);
        double noise = random.LogBetween(0.05, 0.4), lag = random.LogBetween(0.5, 4), delay = random.LogBetween(1, 5);
        IPlant plant = (seed % 3) switch
        {
            0 => new LevelTank(lag, delay, random.Between(0, 30)),
            1 => new LinearPlant(TransferFunction.Integrator(random.LogBetween(0.05, 0.2) / delay, delay).WithLag(lag), random.Between(20, 60), 5),
            _ => new LinearPlant(TransferFunction.FirstOrder(-random.Between(1, 2), 5 * delay, delay).WithLag(lag), 70, 5),
        };
        var rig = new VirtualRig(plant, noise, seed);
        rig.GetSensor(0).SpikeShare = 0.003;
        rig.Command("set 1.action " + (seed % 3 == 2 ? "reverse" : "direct"));
        return rig;
    }
}
