using NanoTune.Control;
using NanoTune.Rules;

namespace NanoTune.Tests.Rules;

[TestClass]
public class UnifiedRuleTests
{
    // The paper's three case studies, with the values of a symbolic derivation in place of its misprints.
    [TestMethod]
    [DataRow(0, 0.5, 0.4, 1.5194, 0.784, 0.3101)]
    [DataRow(1, 1.0, 2.7, 0.4852, 6.4, 0.5527)]
    [DataRow(2, 0.4, 0.4, 2.6216, 1.94, 0.2162)]
    public void GivesTheCaseStudiesGains(int kind, double deadTime, double to, double kc, double ti, double alpha)
    {
        UnifiedRule rule = UnifiedRule.For(new FirstOrderModel((ModelKind)kind, 1, 1, deadTime), to);

        Expect.WithinPercent(kc, rule.Kc, 0.1, "kc");
        Expect.WithinPercent(ti, rule.Ti, 0.1, "Ti");
        Expect.WithinPercent(alpha, rule.Alpha, 0.1, "alpha");
        Expect.Near(deadTime / 2, rule.Td, 0, "Td");
    }

    // Two rational functions of this order that agree at three real values of s are the same.
    [TestMethod]
    [DataRow(1.0, 0.5, 0.4)]
    [DataRow(0.1, 1.0, 0.4)]
    public void TheGainsAreTheSeriesControllerExactly(double lag, double deadTime, double to)
    {
        UnifiedRule rule = UnifiedRule.For(new FirstOrderModel(ModelKind.Stable, 2, lag, deadTime), to);
        PidGains gains = rule.Gains();

        Assert.IsNull(PidRange.Check(gains, 0.01));
        for (double s = 0.1; s < 20; s *= 10)
        {
            double series = rule.Kc * (1 + (rule.Ti * s)) * (1 + (rule.Td * s)) / (rule.Ti * s * (1 + (rule.Alpha * rule.Td * s)));
            double parallel = gains.Kp * (1 + (1 / (gains.Ti * s)) + (gains.Td * s / (1 + (gains.Tf * s)))) / (1 + (gains.Ty * s));
            Expect.WithinPercent(series, parallel, 1e-9);
        }
    }

    [TestMethod]
    public void RefusesAnUnstableModelWhoseDeadTimeIsTwiceItsLag()
    {
        Expect.Contains("L < 2T", UnifiedRule.Check(new FirstOrderModel(ModelKind.Unstable, 1, 1, 2), 1));
        Assert.IsNull(UnifiedRule.Check(new FirstOrderModel(ModelKind.Unstable, 1, 1, 1.9), 1));
    }

    [TestMethod]
    public void RefusesAClosedLoopTimeThatTurnsTheGainNegative() =>
        Expect.Contains("too long", UnifiedRule.Check(new FirstOrderModel(ModelKind.Stable, 1, 1, 1), 3));
}
