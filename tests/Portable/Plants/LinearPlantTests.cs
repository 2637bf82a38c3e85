using System;
using NanoTune.Numerics;
using NanoTune.Plants;

namespace NanoTune.Tests.Plants;

[TestClass]
public class LinearPlantTests
{
    [TestMethod]
    public void LagWithFractionalDelayFollowsItsClosedForm()
    {
        TransferFunction model = TransferFunction.FirstOrder(2, 5, 1.03);
        Expect.Near(0, StepResponse(model, 0.1, 10), 0);
        Expect.Near(2 * (1 - Elementary.Exp(-0.07 / 5)), StepResponse(model, 0.1, 11), 1e-12);
        Expect.Near(2 * (1 - Elementary.Exp(-8.97 / 5)), StepResponse(model, 0.1, 100), 1e-12);
    }

    [TestMethod]
    public void IntegratorRamps() => Expect.Near(0.5 * 9.75, StepResponse(TransferFunction.Integrator(0.5, 0.25), 0.1, 100), 1e-12);

    [TestMethod]
    public void UnstableLagGrowsExponentiallyButNeverOverflows()
    {
        TransferFunction model = new(new double[] { 1 }, new double[] { 2, -1 });
        Expect.WithinPercent(Elementary.Exp(5) - 1, StepResponse(model, 0.1, 100), 1e-9);
        Expect.Between(1e9, 1e20, StepResponse(model, 10, 500));
    }

    [TestMethod]
    public void PureDelayArrivesOnTime()
    {
        Expect.Near(0, StepResponse(TransferFunction.FirstOrder(3, 0, 0.3), 0.1, 2), 0);
        Expect.Near(3, StepResponse(TransferFunction.FirstOrder(3, 0, 0.3), 0.1, 4), 0);
        Expect.Near(0, StepResponse(TransferFunction.FirstOrder(3, 0, 0.35), 0.1, 3), 0);
        Expect.Near(3, StepResponse(TransferFunction.FirstOrder(3, 0, 0.35), 0.1, 4), 0);
    }

    [TestMethod]
    public void InverseResponseFollowsItsClosedForm()
    {
        // (1 − 2s)/(s + 1) answers a step with 1 − 3·exp(−t).
        TransferFunction model = new(new double[] { -2, 1 }, new double[] { 1, 1 });
        Expect.Near(1 - (3 * Elementary.Exp(-0.5)), StepResponse(model, 0.1, 5), 1e-12);
    }

    [TestMethod]
    public void TwelveSlowLagsFollowTheErlangDistribution()
    {
        double sum = 0;
        double term = 1;
        for (int k = 1; k <= 12; k++)
        {
            sum += term;
            term *= 10.0 / k;
        }

        Expect.Near(1 - (sum * Elementary.Exp(-10)), StepResponse(TransferFunction.FirstOrder(1, 0).WithLag(1000, 12), 100, 100), 1e-9);
    }

    [TestMethod]
    public void LagsNineDecadesApartStayExact()
    {
        TransferFunction model = TransferFunction.FirstOrder(1, 1e4).WithLag(1e-5);
        Expect.WithinPercent(1 - Elementary.Exp(-(100 - 1e-5) / 1e4), StepResponse(model, 1, 100), 1e-7);
    }

    [TestMethod]
    public void ChangingTheStepKeepsWhatIsInThePipe()
    {
        LinearPath path = new(TransferFunction.Integrator(1, 2));
        for (int i = 0; i < 10; i++)
        {
            path.Advance(1, 0.1);
        }

        for (int i = 0; i < 100; i++)
        {
            path.Advance(0, 0.05);
        }

        Expect.Near(1, path.Output, 1e-12);
    }

    [TestMethod]
    public void FrequencyResponseIncludesTheDelay()
    {
        TransferFunction model = TransferFunction.FirstOrder(2, 5, 1);
        Expect.Near(Elementary.Sqrt(2), model.Magnitude(0.2), 1e-12);
        Expect.Near((-Elementary.Pi / 4) - 0.2, model.Phase(0.2), 1e-11);
    }

    [TestMethod]
    public void EachDriveOfTheColumnMovesBothMeasurements()
    {
        LinearPlant column = LinearPlant.WoodBerry();
        column.SetDrive(1, 51);
        for (int i = 0; i < 24; i++)
        {
            column.Advance(1);
        }

        Expect.Near(50 - (18.9 * (1 - Elementary.Exp(-1))), column.GetMeasurement(0), 1e-9);
        Expect.Near(50 - (19.4 * (1 - Elementary.Exp(-21 / 14.4))), column.GetMeasurement(1), 1e-9);
    }

    [TestMethod]
    public void ImpossibleModelsAreRefused()
    {
        Assert.IsTrue(IsRefused(new double[] { 1, 0 }, new double[] { 0, 1 }, 0));
        Assert.IsTrue(IsRefused(new double[] { 1 }, new double[] { 0 }, 0));
        Assert.IsTrue(IsRefused(new[] { double.NaN }, new double[] { 1 }, 0));
        Assert.IsTrue(IsRefused(new double[] { 1 }, new double[] { 1 }, -1));
    }

    private static bool IsRefused(double[] numerator, double[] denominator, double delay)
    {
        try
        {
            _ = new TransferFunction(numerator, denominator, delay);
            return false;
        }
        catch (ArgumentException)
        {
            return true;
        }
    }

    private static double StepResponse(TransferFunction model, double step, int steps)
    {
        LinearPath path = new(model);
        for (int i = 0; i < steps; i++)
        {
            path.Advance(1, step);
        }

        return path.Output;
    }
}
