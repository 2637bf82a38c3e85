using System;
using NanoTune.Control;
using NanoTune.Numerics;
using NanoTune.Plants;
using NanoTune.Rules;

namespace NanoTune.Tests.Rules;

[TestClass]
public class ModulusMarginRuleTests
{
    // From exact points at ωc and 0.9·ωc, by a separate search of α in steps of 0.1°.
    [TestMethod]
    [DataRow(1.0, 3, 0.0, 1.7320508, 0.5, 46.9, 5.267, 1.961)]
    [DataRow(1.0, 3, 0.0, 1.7320508, 0.7, 29.7, 3.136, 2.564)]
    [DataRow(1.0, 6, 0.0, 0.5773503, 0.7, 11.0, 0.742, 5.246)]
    [DataRow(5.0, 1, 1.0, 1.6886827, 0.5, 21.9, 4.558, 1.666)]
    public void MatchesTheReferenceDesigns(double lag, int lags, double delay, double frequency, double margin, double degrees, double kp, double ti)
    {
        ModulusMarginRule rule = RuleAt(TransferFunction.FirstOrder(1, 0, delay).WithLag(lag, lags), frequency);
        PidGains gains = rule.Gains(margin);

        Expect.Near(degrees, rule.Angle(margin) * 180 / Elementary.Pi, 0.1, "alpha");
        Expect.WithinPercent(kp, gains.Kp, 0.2, "kp");
        Expect.WithinPercent(ti, gains.Ti, 0.2, "ti");
        Expect.WithinPercent(ti / 4, gains.Td, 0.2, "td");
    }

    [TestMethod]
    public void APointShortOfHalfATurnStillLandsOnTheCircle()
    {
        const double Frequency = 1.4;
        TransferFunction plant = TransferFunction.FirstOrder(1, 1).WithLag(1, 2);
        PidGains gains = RuleAt(plant, Frequency).Gains(0.6);

        plant.Response(Frequency, out double re, out double im);
        double lead = (gains.Td * Frequency) - (1 / (gains.Ti * Frequency));
        double x = 1 + (gains.Kp * (re - (im * lead))), y = gains.Kp * (im + (re * lead));
        Expect.Near(0.6, Elementary.Sqrt((x * x) + (y * y)), 1e-6, "distance from -1");
    }

    [TestMethod]
    public void RefusesADelayedTestThatIsNoSlower()
    {
        string message = "";
        try
        {
            _ = new ModulusMarginRule(1, 0.3, -3.1, 1, 0.4, -2.9);
        }
        catch (ArgumentException problem)
        {
            message = problem.Message;
        }

        Expect.Contains("more slowly", message);
    }

    private static ModulusMarginRule RuleAt(TransferFunction plant, double frequency) =>
        new(frequency, plant.Magnitude(frequency), plant.Phase(frequency), 0.9 * frequency, plant.Magnitude(0.9 * frequency), plant.Phase(0.9 * frequency));
}
