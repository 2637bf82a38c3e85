using NanoTune.Control;
using NanoTune.Numerics;
using NanoTune.Plants;

namespace NanoTune.Tests.Control;

[TestClass]
public class SmithPredictorTests
{
    private const double Period = 0.05;
    private const double Lag = 5;
    private const double To = 2;

    // The longer dead times need two and three scans to a sample.
    [TestMethod]
    [DataRow(0, 0.0)]
    [DataRow(0, 2.0)]
    [DataRow(0, 8.0)]
    [DataRow(1, 2.0)]
    [DataRow(1, 5.0)]
    [DataRow(2, 2.0)]
    [DataRow(2, 4.0)]
    public void ASetpointStepGivesTheDelayedLagOfTheDesign(int kind, double deadTime)
    {
        LinearPath plant = Plant((ModelKind)kind, 2, deadTime);
        SmithPredictor predictor = AtRest((ModelKind)kind, deadTime, ControlAction.Direct);
        predictor.Setpoint = 10 * Signal.Percent;

        for (int scan = 1; scan <= 500; scan++)
        {
            Step(predictor, plant, 0);
            double elapsed = Elementary.Max((scan * Period) - deadTime, 0);
            Expect.Near(10 * (1 - Elementary.Exp(-elapsed / To)), plant.Output, deadTime < 3 ? 0.01 : 0.7, "measurement");
        }
    }

    // The loop's complementary sensitivity is exp(−L·s)·(1 + β·s)/(1 + To·s)², where β puts a zero of the sensitivity on the model's pole.
    // The integrated error after a unit load is then K·(L + 2·To − β), or K·(To² + 2·To·L + L²/2) for an integrator.
    [TestMethod]
    [DataRow(0, 4.41315)]
    [DataRow(1, 28.0)]
    [DataRow(2, 7.23976)]
    public void ALoadLeavesTheIntegratedErrorOfThePapersFilter(int kind, double expected)
    {
        LinearPath plant = Plant((ModelKind)kind, 2, 2);
        SmithPredictor predictor = AtRest((ModelKind)kind, 2, ControlAction.Direct);

        double integral = 0;
        for (int scan = 0; scan < 800; scan++)
        {
            integral += Step(predictor, plant, 1) * Period;
        }

        Expect.WithinPercent(expected, integral, 2, "integrated error");
        Expect.Near(0, plant.Output, 0.001, "final error");
    }

    [TestMethod]
    public void AReverseActingLoopWithAWrongModelStillReachesItsSetpoint()
    {
        LinearPath plant = Plant(ModelKind.Stable, -2.5, 2.4);
        SmithPredictor predictor = AtRest(ModelKind.Stable, 2, ControlAction.Reverse);
        predictor.Setpoint = 10 * Signal.Percent;

        Expect.Near(10, Run(predictor, plant, 1000), 0.001);
    }

    [TestMethod]
    [DataRow(0)]
    [DataRow(1)]
    [DataRow(2)]
    public void ItTakesOverWithoutABumpThoughAnErrorStands(int kind)
    {
        SmithPredictor predictor = new(new FirstOrderModel((ModelKind)kind, 2, Lag, 2), To, Period) { Setpoint = 50 * Signal.Percent };
        predictor.Start(40 * Signal.Percent, 30 * Signal.Percent);

        // The error alone would move it by 2.5 % or more.
        Expect.Near(30, Signal.ToPercent(predictor.Step(40 * Signal.Percent)), 0.35);
    }

    [TestMethod]
    public void ALongSaturationLeavesNothingToUnwind()
    {
        LinearPath plant = Plant(ModelKind.Stable, 2, 2);
        SmithPredictor predictor = AtRest(ModelKind.Stable, 2, ControlAction.Direct);
        predictor.SetLimits(-20 * Signal.Percent, 10 * Signal.Percent, 0);
        predictor.Setpoint = 90 * Signal.Percent;
        Expect.Near(20, Run(predictor, plant, 1200), 0.01, "saturated");

        predictor.Setpoint = 10 * Signal.Percent;
        Expect.Near(10 + (10 * Elementary.Exp(-1)), Run(predictor, plant, 80), 0.02, "one To after the dead time");
    }

    [TestMethod]
    public void WildMeasurementsKeepTheOutputWithinItsLimitsAndRate()
    {
        SmithPredictor predictor = new(new FirstOrderModel(ModelKind.Unstable, 0.1, Lag, 3), 0.5, Period);
        predictor.SetLimits(20 * Signal.Percent, 80 * Signal.Percent, Signal.Percent);
        int before = 20 * Signal.Percent;
        for (int scan = 0; scan < 500; scan++)
        {
            int output = predictor.Step(scan / 90 % 2 == 0 ? int.MinValue : int.MaxValue);
            Expect.Between(20, 80, Signal.ToPercent(output), "output");
            Expect.Between(-1, 1, Signal.ToPercent(output - before), "change");
            before = output;
        }
    }

    [TestMethod]
    public void RefusesWhatItCannotRun()
    {
        Expect.Contains("twice its lag", SmithPredictor.Check(new FirstOrderModel(ModelKind.Unstable, 1, 1, 2), 1, Period));
        Expect.Contains("To must be above 0", SmithPredictor.Check(new FirstOrderModel(ModelKind.Stable, 1, 1, 2), 0, Period));
        Expect.Contains("need a gain outside", SmithPredictor.Check(new FirstOrderModel(ModelKind.Stable, 1e-5, 1, 2), 1, Period));
    }

    private static LinearPath Plant(ModelKind kind, double gain, double deadTime) => new(
        kind == ModelKind.Integrating ? TransferFunction.Integrator(gain, deadTime)
        : kind == ModelKind.Stable ? TransferFunction.FirstOrder(gain, Lag, deadTime) : TransferFunction.FirstOrder(-gain, -Lag, deadTime));

    private static SmithPredictor AtRest(ModelKind kind, double deadTime, ControlAction action)
    {
        SmithPredictor predictor = new(new FirstOrderModel(kind, 2, Lag, deadTime), To, Period, action);
        predictor.SetLimits(-Signal.Span, Signal.Span, 0);
        return predictor;
    }

    private static double Step(SmithPredictor predictor, LinearPath plant, double load) =>
        plant.Advance(load + Signal.ToPercent(predictor.Step(Signal.FromPercent(plant.Output))), Period);

    private static double Run(SmithPredictor predictor, LinearPath plant, int scans)
    {
        for (int scan = 0; scan < scans; scan++)
        {
            Step(predictor, plant, 0);
        }

        return plant.Output;
    }
}
