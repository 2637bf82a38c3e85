using static NanoTune.Tests.Desktop.Pairs.PairRig;

namespace NanoTune.Tests.Desktop.Pairs;

/// <summary>The figures of docs/two-loops.md, which each test prints. PAIR_SEED picks other rigs and other noise.</summary>
[TestClass]
public class PairTargetTests
{
    private const string WoodBerryInMinutes = "[12.8exp(-60s)/(1002s+1), -18.9exp(-180s)/(1260s+1); 6.6exp(-420s)/(654s+1), -19.4exp(-180s)/(864s+1)]";

    private static readonly int Seed = int.Parse(Environment.GetEnvironmentVariable("PAIR_SEED") ?? "1", null);

    [TestMethod]
    [DataRow("quad-tank", "", false)]
    [DataRow("quad-tank", "", true)]
    [DataRow("quad-tank-nmp", Crossed, false)]
    [DataRow("quad-tank-nmp", Crossed, true)]
    public void RelayDelayConvergesAndReachesAModulusMarginOfSixTenths(string plant, string settings, bool isEmpty)
    {
        PairRig[] tunes = Applied(3, seed => new PairRig(plant, $"{RelayDelay} {settings}", seed, isEmpty));

        Assert.IsTrue(tunes.All(tune => (bool)tune.Result["details"]["converged"]));
        Assert.IsGreaterThanOrEqualTo(0.6, 1 / tunes.SelectMany(tune => tune.Ms).Max());
    }

    [TestMethod]
    [DataRow("quad-tank", "", false, 1.6)]
    [DataRow("quad-tank", "", true, 1.6)]
    [DataRow("quad-tank-nmp", Crossed, false, 1.6)]
    [DataRow("quad-tank-nmp", Crossed, true, 1.6)]
    [DataRow("wood-berry", "2.action=reverse", false, 1.6)]
    [DataRow("wood-berry", "2.action=reverse 1.tune.ms=1.3 2.tune.ms=1.3", false, 1.3)]
    [DataRow(WoodBerryInMinutes, "2.action=reverse period=1", false, 1.6)]
    [DataRow("quad-tank", "1.tune.ms=2 2.tune.ms=2 1.tune.structure=pid 2.tune.structure=pid", false, 2)]
    public void AutoReachesTheRequestedMs(string plant, string settings, bool isEmpty, double ms)
    {
        foreach (double reached in Applied(3, seed => new PairRig(plant, settings, seed, isEmpty)).SelectMany(tune => tune.Ms))
        {
            Expect.WithinPercent(ms, reached, 15, "Ms");
        }
    }

    [TestMethod]
    [DataRow(false)]
    [DataRow(true)]
    public void AutoReachesTheRequestedMsOnRandomRigs(bool isEmpty)
    {
        PairRig[] tunes = Applied(50, seed => RandomRig(seed, isEmpty, isPairedRightly: true));

        int onTarget = tunes.Count(tune => tune.Ms.All(ms => Math.Abs((ms / 1.6) - 1) <= 0.15));
        Console.WriteLine($"{onTarget} of {tunes.Length} within 15 %");
        Assert.IsGreaterThanOrEqualTo(45, onTarget);
    }

    // Ms 1.3 gives one loop a gain margin of 4.3. The model's error takes a little of that.
    [TestMethod]
    public void AutoLeavesRoomForBothGainsToRiseTogether()
    {
        foreach (PairRig tune in Applied(3, seed => new PairRig("quad-tank-nmp", $"{Crossed} 1.tune.ms=1.3 2.tune.ms=1.3", seed)))
        {
            tune.Rig.Command($"import 1.kp={3.8 * tune.Rig.Get("1.kp"):F4} 2.kp={3.8 * tune.Rig.Get("2.kp"):F4}");
            Assert.IsTrue(tune.TrueLoops.IsStable);
        }
    }

    [TestMethod]
    public void AutoTakesUnderHalfOfThePapersTime()
    {
        double Seconds(string method) => Applied(1, seed => new PairRig("quad-tank-nmp", $"{Crossed} {method}", seed))[0].Duration;

        Assert.IsLessThan(Seconds(RelayDelay) / 2, Seconds(""));
    }

    [TestMethod]
    [DataRow(false)]
    [DataRow(true)]
    public void RandomRigsPairedWronglyAreRefused(bool isEmpty)
    {
        foreach (PairRig tune in Seeds(15).Select(seed => RandomRig(seed, isEmpty, isPairedRightly: false).Tune()))
        {
            Assert.AreEqual("failed wrong-pairing", tune.Verdict);
            Assert.IsLessThan(90, tune.Fullest);
        }
    }

    private static IEnumerable<int> Seeds(int count) => Enumerable.Range(100 * Seed, count);

    private static PairRig RandomRig(int seed, bool isEmpty, bool isPairedRightly)
    {
        var random = new NanoTune.Plants.SeededRandom(seed);
        double split1, split2;
        do
        {
            (split1, split2) = (0.2 + (0.6 * random.Uniform()), 0.2 + (0.6 * random.Uniform()));
        }
        while (Math.Abs(split1 + split2 - 1) < 0.15);
        return new PairRig($"quad-tank:split1={split1:F4},split2={split2:F4}", (split1 + split2 < 1) == isPairedRightly ? Crossed : "", seed, isEmpty);
    }

    private static PairRig[] Applied(int count, Func<int, PairRig> create)
    {
        PairRig[] tunes = [.. Seeds(count).Select(seed => create(seed).Tune())];
        foreach (PairRig tune in tunes)
        {
            Assert.AreEqual("applied", tune.Verdict);
            Assert.IsTrue(tune.TrueLoops.IsStable);
            tune.AssertNoTankOverflowedOrRanDry();
        }

        double[] ms = [.. tunes.SelectMany(tune => tune.Ms)];
        Console.WriteLine($"Ms {ms.Min():F2} to {ms.Max():F2}, {tunes.Min(tune => tune.Duration):F0} to {tunes.Max(tune => tune.Duration):F0} s, "
            + $"fullest {tunes.Max(tune => tune.Fullest):F0} %, emptiest {tunes.Min(tune => tune.Emptiest):F2}");
        return tunes;
    }
}
