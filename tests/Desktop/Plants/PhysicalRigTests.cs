using System.Numerics;
using NanoTune.Cli.Analysis;
using NanoTune.Cli.Plants;
using NanoTune.Cli.Plants.Physical;
using NanoTune.Plants;

namespace NanoTune.Tests.Desktop.Plants;

[TestClass]
public class PhysicalRigTests
{
    public static IEnumerable<object[]> Families => RigFamilies.All.Select(family => new object[] { family.Name });

    // The true Ms rests on this.
    [TestMethod]
    [DynamicData(nameof(Families))]
    public void ASmallStepFollowsTheLinearisedRig(string family)
    {
        const double Step = 0.02, Period = 0.1;
        foreach (int draw in new[] { 1, 2, 3 })
        {
            IPlant plant = PlantCatalog.Find($"{family}:draw={draw},interval=0.001{(family == "sticky-valve" ? ",stiction=0" : "")}")
                .Create();
            int drive = plant.Channels - 1;
            double level = draw == 3 ? 35 : 50;
            plant.Settle(level, 0);
            var linear = new LinearPath(plant.Linearize(0, drive));
            plant.SetDrive(drive, plant.GetDrive(drive) + Step);
            double error = 0;
            for (int scan = 0; scan < 1500; scan++)
            {
                plant.Advance(Period);
                error = Math.Max(error, Math.Abs(plant.GetMeasurement(0) - level - linear.Advance(Step, Period)));
            }

            Assert.IsLessThan(0.02 * Math.Abs(linear.Output), error, $"draw {draw}");
        }
    }

    // Holding 50 % takes 0.4 of full flow, and the level goes with the flow's square: a gain of 2·50/0.4 a unit, over 80 % of drive.
    [TestMethod]
    public void ATankHasTheLagAndTheGainAskedFor()
    {
        IPlant tank = PlantCatalog.Find("bench-tank:lag=60,hold=40,dead-zone=20,exponent=1,pump-lag=0,delay=2,interval=1").Create();
        var s = new Complex(0, 0.05);

        Complex expected = 250.0 / 80 * Complex.Exp(-2.5 * s) / (1 + (60 * s));

        Assert.AreEqual(0, (tank.Linearize(0, 0).At(s) - expected).Magnitude, 1e-9);
        Assert.AreEqual(0, tank.GetMeasurement(0));
    }

    [TestMethod]
    public void AStickyStemWaitsForItsStictionOnTurningBackAndThenJumps()
    {
        var valve = new Actuator { Stiction = 4, SlipJump = 1 };
        double stem = valve.Move(0, 50);

        Assert.AreEqual(stem, valve.Move(stem, 46.01));
        Assert.AreEqual(stem - 1.01, valve.Move(stem, 45.99), 1e-9);
    }

    [TestMethod]
    public void ARangerHoldsItsStepsAndIsSometimesWrong()
    {
        double time = 0;
        ITransmitter ranger = new Instrument { Interval = 0.3, Step = 0.8, Echoes = 0.01, Dropouts = 0.02 }.Fit(() => time, 1);

        double[][] readings = [.. Enumerable.Range(0, 30_000).Select(scan => (time = scan / 10.0, ranger.Read(50.1)).Item2).Chunk(3)];

        Assert.IsTrue(readings.All(scans => scans.Distinct().Count() == 1));
        Assert.AreEqual(9700, readings.Count(scans => Math.Abs(scans[0] - 50.4) < 1e-9), 50);
        Assert.AreEqual(200, readings.Count(scans => scans[0] == 0), 45);
        Assert.AreEqual(100, readings.Count(scans => Math.Abs(scans[0] - 50.1) is > 4.5 and < 30.5), 30);
    }
}
