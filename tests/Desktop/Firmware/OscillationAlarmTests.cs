using NanoTune.Boards.Virtual;
using NanoTune.Cli.Analysis;
using NanoTune.Cli.Bench;
using NanoTune.Cli.Bench.Rigs;
using NanoTune.Cli.Plants;
using NanoTune.Cli.Simulation;
using NanoTune.Plants;

namespace NanoTune.Tests.Desktop.Firmware;

[TestClass]
public class OscillationAlarmTests
{
    [TestMethod]
    public void ItRisesWithinFiveMinutesOnBenchTanksWithEightTimesTheirTunedGain()
    {
        int unstable = 0;
        for (int draw = 1; draw <= 24; draw++)
        {
            TuneRun tune = new TuneRun(new RigSetup(PlantCatalog.Find($"bench-tank:draw={draw}")) { Seed = draw }).ByButton();
            VirtualRig rig = tune.Rig;
            Assert.IsFalse(RisesWithin(rig, 900), $"draw {draw}, as tuned");
            rig.Set("1.kp", 8 * rig.Get("1.kp"));
            bool rises = RisesWithin(rig, 300);

            // Where noise has limited the tuned gain, eight times as much may still be stable.
            if (!TrueLoop.InUse(tune.Setup, rig).GetMargins().IsStable)
            {
                Assert.IsTrue(rises, $"draw {draw}");
                unstable++;
            }
        }

        Assert.IsGreaterThan(12, unstable);
    }

    [TestMethod]
    [DataRow("pi", "2")]
    [DataRow("pid", "2")]
    [DataRow("pid", "1000")]
    public void ItStaysSilentAfterEveryAppliedTuneOfTheBatch(string structure, string noiseLimit)
    {
        Assignment[] settings = [new("tune.structure", structure), new("tune.noise", noiseLimit)];
        TuneRun[] tunes = [.. BenchRig.For(Batch.Plants, Batch.Noise, settings, 1).Select(rig => new TuneRun(rig.Setup).ByCommand())];
        Assert.IsNotEmpty(tunes.Where(tune => tune.IsApplied));
        Assert.AreEqual("",
            string.Join(' ', tunes.Where(tune => tune.IsApplied && RisesWithin(tune.Rig, 900)).Select(tune => tune.Setup.Plant.Name)));
    }

    [TestMethod]
    public void ItStaysSilentOnTunedPhysicalRigsUnderChangingLoads()
    {
        // A sticking valve does keep its loop swinging.
        List<string> alarmed = [];
        foreach (DrawnRig drawn in DrawnRig.Physical(36, 11).Where(drawn => drawn.Family != "sticky-valve"))
        {
            VirtualRig rig = new TuneRun(drawn.Setup([])).ByButton().Rig;
            var random = new SeededRandom(drawn.Draw);
            for (int change = 0; change < 12; change++)
            {
                rig.SetLoad(0, random.Between(-6, 6));
                rig.Set("1.setpoint", change % 3 == 0 ? random.Between(45, 55) : rig.Get("1.setpoint"));
                alarmed.AddRange(RisesWithin(rig, random.Between(100, 600)) ? [drawn.Name] : []);
            }
        }

        Assert.AreEqual("", string.Join(' ', alarmed));
    }

    [TestMethod]
    [DataRow(true)]
    [DataRow(false)]
    public void ASquareWaveOfLoadOrSetpointIsNoOscillation(bool ofLoad)
    {
        var rig = new VirtualRig(new LinearPlant(TransferFunction.FirstOrder(1.4, 25, 2)), 0.2);
        rig.Command("import 1.kp=3 1.ti=12");
        rig.Command("mode 1 auto");
        for (int half = 0; half < 40; half++)
        {
            rig.SetLoad(0, ofLoad ? 20 * (half % 2) : 0);
            rig.Set("1.setpoint", ofLoad ? 50 : 40 + (20 * (half % 2)));
            Assert.IsFalse(RisesWithin(rig, ofLoad ? 300 : 30));
        }
    }

    [TestMethod]
    public void ASwingOfHoursIsSeenThroughACoarseSensor()
    {
        // An integral-heavy PI on a lag of an hour behind twenty minutes of dead time.
        var rig = new VirtualRig(new LinearPlant(TransferFunction.FirstOrder(1, 3600, 1200)));
        rig.GetSensor(0).Resolution = 41;
        rig.Command("import period=5 1.kp=1 1.ti=400 1.trip.frozen=off 1.trip.no-effect=off 1.setpoint=55");
        rig.Command("mode 1 auto");
        Assert.IsTrue(RisesWithin(rig, 24 * 3600));
    }

    private static bool RisesWithin(VirtualRig rig, double seconds)
    {
        for (double end = rig.Time + seconds; rig.Time < end && !rig.Device.GetLoop(1).IsOscillating;)
        {
            rig.Step();
        }

        return rig.Device.GetLoop(1).IsOscillating;
    }
}
