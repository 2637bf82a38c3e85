using NanoTune.Numerics;
using NanoTune.Plants;

namespace NanoTune.Tests.Plants;

[TestClass]
public class RigTests
{
    [TestMethod]
    public void TankAtHalfHeightHasQuansersVoltageGainAndLag()
    {
        LevelTank rig = new(pumpLag: 0, pipeDelay: 0, deadZone: 0);
        rig.Settle(50, 0);
        TransferFunction model = rig.Linearize(0, 0);
        Expect.Near(9.26, rig.GetDrive(0) * 0.12, 0.005, "volts");
        Expect.Near(3.24, model.Magnitude(0) * 30 / 12, 0.005, "cm/V");
        Expect.Near(15.2, model.Denominator[0], 0.05, "lag");
    }

    [TestMethod]
    public void TankDrainsByTorricellisLawWhileThePumpIsInItsDeadZone()
    {
        // The root of the level falls linearly, and reaches zero after one time constant: 15.23 s from 15 cm.
        LevelTank rig = new(pumpLag: 0, pipeDelay: 0, deadZone: 20);
        rig.Settle(50, 0);
        rig.SetDrive(0, 19);
        rig.Advance(15.234 / 2);
        Expect.Near(12.5, rig.GetMeasurement(0), 0.01);
        rig.Advance(10);
        Expect.Near(0, rig.GetMeasurement(0), 1e-9);
    }

    [TestMethod]
    public void LeakLowersTheLevelByTheSquareOfTheOpenArea()
    {
        LevelTank rig = new();
        rig.Settle(50, 0);
        rig.Tank.Leak = 0.25;
        rig.Advance(200);
        Expect.Near(50 / (1.25 * 1.25), rig.GetMeasurement(0), 0.001);
    }

    [TestMethod]
    public void OverfilledTankSpills()
    {
        QuadrupleTank rig = QuadrupleTank.MinimumPhase();
        rig.SetDrive(0, 100);
        rig.Advance(100);
        Expect.Near(100, rig.GetMeasurement(0), 0);
        Expect.Between(100, 3330, rig.GetTank(1).Spilled);
    }

    [TestMethod]
    public void QuadrupleTankHasJohanssonsGainsAndLevels()
    {
        // The paper's levels are measured, so its model differs from them by a few percent.
        ExpectGains(QuadrupleTank.MinimumPhase(), new[] { 2.6, 1.5, 1.4, 2.8 });
        ExpectGains(QuadrupleTank.NonMinimumPhase(), new[] { 1.5, 2.5, 2.5, 1.6 });
        Expect.Near(12.4, QuadrupleTank.MinimumPhase().GetTank(1).Level, 0.2);
        Expect.Near(4.9, QuadrupleTank.NonMinimumPhase().GetTank(4).Level, 0.2);
    }

    [TestMethod]
    public void QuadrupleTankRestsWhereItIsSettled()
    {
        QuadrupleTank rig = new(0.3, 0.4) { Diverted = 0.1 };
        rig.Settle(40, 50);
        rig.Advance(20);
        Expect.Near(40, rig.GetMeasurement(0), 1e-9);
        Expect.Near(50, rig.GetMeasurement(1), 1e-9);
    }

    [TestMethod]
    public void SmallStepsFollowTheLinearisations()
    {
        LevelTank tank = new();
        tank.Settle(30, 0);
        ExpectLinear(tank, 0, 0, 100, 0.5);
        ExpectLinear(QuadrupleTank.NonMinimumPhase(), 0, 1, 300, 0.5);
        ExpectLinear(QuadrupleTank.MinimumPhase(), 1, 1, 300, 0.5);
        ExpectLinear(new FlowValve(2, 0.0001), 0, 0, 10, 1);
    }

    [TestMethod]
    public void SensorNoiseHasItsDeviationAndRepeatsWithItsSeed()
    {
        Sensor sensor = new(0.5, 7);
        Sensor twin = new(0.5, 7);
        double squares = 0;
        for (int i = 0; i < 2000; i++)
        {
            int reading = sensor.Read(40);
            Assert.AreEqual(reading, twin.Read(40));
            double error = Signal.ToPercent(reading) - 40;
            squares += error * error;
        }

        Expect.WithinPercent(0.5, Elementary.Sqrt(squares / 2000), 5);
    }

    [TestMethod]
    public void SensorQuantisesSaturatesAndMisbehavesOnRequest()
    {
        Sensor sensor = new();
        Expect.Near(1 / 40.95, Signal.ToPercent(sensor.Read(0.03)), 1e-4);
        Assert.AreEqual(Signal.Span, sensor.Read(130));
        sensor.Spike(20);
        Expect.Near(60, Signal.ToPercent(sensor.Read(40)), 0.013);
        Expect.Near(40, Signal.ToPercent(sensor.Read(40)), 0.013);
        sensor.IsFrozen = true;
        Expect.Near(40, Signal.ToPercent(sensor.Read(10)), 0.013);
        sensor.HasFailed = true;
        Assert.AreEqual(Signal.Invalid, sensor.Read(10));
    }

    private static void ExpectGains(QuadrupleTank rig, double[] gains)
    {
        for (int i = 0; i < 4; i++)
        {
            Expect.WithinPercent(gains[i], rig.Linearize(i / 2, i % 2).Magnitude(0), 4.5);
        }
    }

    private static void ExpectLinear(IPlant plant, int sensor, int actuator, int scans, double percent)
    {
        const double Step = 0.01;
        LinearPath path = new(plant.Linearize(sensor, actuator));
        double rest = plant.GetMeasurement(sensor);
        plant.SetDrive(actuator, plant.GetDrive(actuator) + Step);
        for (int i = 0; i < scans; i++)
        {
            plant.Advance(0.1);
            path.Advance(Step, 0.1);
        }

        Expect.WithinPercent(path.Output, plant.GetMeasurement(sensor) - rest, percent);
    }
}
