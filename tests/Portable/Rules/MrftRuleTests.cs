using NanoTune.Control;
using NanoTune.Numerics;
using NanoTune.Rules;

namespace NanoTune.Tests.Rules;

[TestClass]
public class MrftRuleTests
{
    [TestMethod]
    public void TheGeneralRuleAtMarginThreeIsTheLastRowOfTableOne()
    {
        PidGains gains = new MrftRule(3).Gains(10, 5);

        Expect.Near(3.27, gains.Kp, 0.005, "kp");
        Expect.Near(4, gains.Ti, 1e-12, "ti");
        Expect.Near(0, gains.Td, 0, "td");
    }

    [TestMethod]
    [DataRow(3, 2.0, 0.43, 0.26)]
    [DataRow(3, 3.0, 0.26, 0.20)]
    [DataRow(2, 2.0, 0.44, 0.30)]
    [DataRow(2, 3.0, 0.27, 0.22)]
    [DataRow(2, 4.0, 0.17, 0.15)]
    [DataRow(2, 5.0, 0.14, 0.15)]
    [DataRow(1, 3.0, 0.28, 0.25)]
    [DataRow(1, 5.0, 0.16, 0.21)]
    public void AValveSizeGivesItsRowOfTableTwo(int valve, double margin, double c1, double c2)
    {
        MrftRule rule = new(margin, (ValveSize)valve);

        Expect.Near(c1, rule.C1, 0.005, "C1");
        Expect.Near(c2, rule.C2, 1e-12, "C2");
    }

    [TestMethod]
    public void TheTableIsInterpolatedAndHeldAtItsEnds()
    {
        Expect.Near(0.26, new MrftRule(2.5, ValveSize.Medium).C2, 1e-12);
        Expect.Near(0.30, new MrftRule(1.5, ValveSize.Medium).C2, 1e-12);
        Expect.Near(0.21, new MrftRule(8, ValveSize.Small).C2, 1e-12);
    }

    [TestMethod]
    public void ThePiTurnsTheTestsPointOntoTheNegativeAxisAtTheMargin()
    {
        MrftRule rule = new(4, 0.3);
        PidGains gains = rule.Gains(1, Elementary.TwoPi);

        // Equation 11 puts the process at −(√(1 − β²) + jβ)/Ku, and the PI is kp·(1 − j/ti) at 1 rad/s.
        double re = -Elementary.Sqrt(1 - (rule.Beta * rule.Beta)), im = -rule.Beta;
        Expect.Near(-0.25, gains.Kp * (re + (im / gains.Ti)), 1e-9, "real part");
        Expect.Near(0, im - (re / gains.Ti), 1e-9, "imaginary part");
    }
}
