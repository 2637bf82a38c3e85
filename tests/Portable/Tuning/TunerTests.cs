using NanoTune.Design;
using NanoTune.Identification;
using NanoTune.Numerics;
using NanoTune.Plants;
using NanoTune.Rules;
using NanoTune.Tuning;

namespace NanoTune.Tests.Tuning;

/// <summary>The library's tuners on their own, without the firmware.</summary>
[TestClass]
public class TunerTests
{
    private const double Period = 0.2;

    [TestMethod]
    public void AutoIdentifiesALagWithDeadTime()
    {
        TuneResult result = Tune(Auto(), new LinearPlant(TransferFunction.FirstOrder(1.5, 10, 3), 35), 0.1);
        AssertEnd(TuneStatus.Applied, TuneReason.None, result);
        Expect.WithinPercent(1.5, 1 / result.Model.A0, 5, "gain");
        Expect.WithinPercent(13, (result.Model.A1 / result.Model.A0) + result.Model.DeadTime, 5, "lag and dead time");
        Expect.WithinPercent(0.1, result.Noise, 25, "noise");
        Expect.Near(35, result.HoldingOutput, 0.2, "holding output");
        Expect.Between(0.97, 1, result.Fit, "fit");
    }

    [TestMethod]
    public void AutoIdentifiesAnIntegrator()
    {
        ProcessModel model = Tune(Auto(), new LinearPlant(TransferFunction.Integrator(0.1, 3)), 0.1).Model;
        Expect.Near(0, model.A0, 0, "leak");
        Expect.WithinPercent(0.1, 1 / model.A1, 3, "gain");
    }

    [TestMethod]
    public void AutoIdentifiesAnInverseResponse()
    {
        TransferFunction process = new TransferFunction(new[] { -4.0, 1 }, new[] { 3.0, 1 }).WithLag(3, 2);
        Expect.WithinPercent(-4, Tune(Auto(), new LinearPlant(process), 0).Model.Zero, 10, "zero");
    }

    [TestMethod]
    public void AutoStartsFromZeroWithANoiseFreeSensor() =>
        AssertEnd(TuneStatus.Applied, TuneReason.None, Tune(Auto(), new LinearPlant(TransferFunction.FirstOrder(1, 15).WithLag(2).WithLag(1), 0, 0), 0));

    [TestMethod]
    public void TheRelayMeasuresAPointOfTheResponseAndAppliesItsRule()
    {
        TuneResult result = Tune(new RelayTuner(RelayRule.ZieglerNicholsPi), new LinearPlant(TransferFunction.FirstOrder(1, 8, 3)), 0);
        double frequency = result.Point.Frequency;
        double magnitude = 1 / Elementary.Sqrt(1 + (64 * frequency * frequency));
        Expect.WithinPercent(magnitude, result.Point.Magnitude, 2, "gain");
        Expect.Near(-Elementary.Atan2(8 * frequency, 1) - ((3 + (Period / 2)) * frequency), result.Point.Phase, 0.035, "phase");
        Expect.WithinPercent(0.45 / magnitude, result.Gains.Kp, 2, "kp");
        AssertEnd(TuneStatus.Applied, TuneReason.None, result);
    }

    [TestMethod]
    public void TheCheckRejectsAPidRuleOnADeadTime()
    {
        TuneResult result = Tune(new RelayTuner(RelayRule.ZieglerNicholsPid), new LinearPlant(TransferFunction.FirstOrder(0.5, 0.2, 4)), 0);
        AssertEnd(TuneStatus.Rejected, TuneReason.Unstable, result);
        Assert.IsNotNull(result.Gains);
        Expect.Contains("The predicted", result.Advice);
    }

    [TestMethod]
    public void AWrongDirectionIsNamed() =>
        AssertEnd(TuneStatus.Failed, TuneReason.WrongDirection, Tune(Auto(), new LinearPlant(TransferFunction.FirstOrder(-2, 8, 2)), 0.1));

    [TestMethod]
    public void ASetpointOutOfReachIsNamed() =>
        AssertEnd(TuneStatus.Failed, TuneReason.Unreachable, Tune(Auto(), new LinearPlant(TransferFunction.FirstOrder(0.4, 3, 1), 0, 0), 0.1));

    private static AutoTuner Auto() => new(ControllerStructure.Pi, 1.6, 2);

    private static void AssertEnd(TuneStatus status, TuneReason reason, TuneResult result)
    {
        Assert.AreEqual(TuneReasons.Code(reason), TuneReasons.Code(result.Reason));
        Assert.AreEqual((int)status, (int)result.Status);
    }

    private static TuneResult Tune(Tuner tuner, LinearPlant plant, double noise)
    {
        Sensor sensor = new(noise);
        TuneSupervisor supervisor = new(tuner, new TuneOptions { Period = Period });
        supervisor.Start(sensor.Read(plant.GetMeasurement(0)), Signal.FromPercent(plant.GetDrive(0)));
        while (supervisor.IsRunning)
        {
            plant.SetDrive(0, Signal.ToPercent(supervisor.Step(sensor.Read(plant.GetMeasurement(0)))));
            plant.Advance(Period);
            for (int slice = 0; slice < 10 && supervisor.Work(); slice++)
            {
            }
        }

        return supervisor.Result;
    }
}
