using NanoTune.Control;
using NanoTune.Rules;

namespace NanoTune.Tests.Rules;

[TestClass]
public class OvershootRuleTests
{
    // Table 1's middle rows for E1, E2, E3 and E7.
    [TestMethod]
    [DataRow(4.0, 0.298, 3.049, 0.8, 2.494, 6.538)]
    [DataRow(0.3, 0.3, 2.0, 0.231, 0.187, 0.321)]
    [DataRow(0.8, 0.302, 3.282, 1.0, 0.496, 8.008)]
    [DataRow(4.0, 0.3, 3.671, 1.333, 2.487, 7.852)]
    public void GivesThePapersGains(double testGain, double overshoot, double peakTime, double share, double kp, double ti)
    {
        PidGains gains = OvershootRule.Gains(testGain, overshoot, peakTime, share);

        Expect.WithinPercent(kp, gains.Kp, 0.5, "kp");
        Expect.WithinPercent(ti, gains.Ti, 0.5, "ti");
    }

    [TestMethod]
    public void DetuningDividesTheGainAndStretchesOnlyTheLagDominantIntegralTime()
    {
        PidGains integrating = OvershootRule.Gains(0.8, 0.302, 3.282, 1, 2);

        Expect.WithinPercent(0.496 / 2, integrating.Kp, 0.5, "kp");
        Expect.WithinPercent(8.008 * 2, integrating.Ti, 0.5, "ti");
        Expect.WithinPercent(0.321, OvershootRule.Gains(0.3, 0.3, 2, 0.231, 2).Ti, 0.5, "delay-dominant ti");
    }

    [TestMethod]
    [DataRow(0, 5.0, 2.5, 5.0)]
    [DataRow(0, 50.0, 25.0, 8.0)]
    [DataRow(1, 0.0, 0.5, 8.0)]
    public void SimcGivesThePapersGains(int kind, double lag, double kp, double ti)
    {
        PidGains gains = SimcRule.Gains(new FirstOrderModel((ModelKind)kind, 1, lag, 1));

        Expect.Near(kp, gains.Kp, 1e-12, "kp");
        Expect.Near(ti, gains.Ti, 1e-12, "ti");
    }
}
