using NanoTune.Boards.Virtual;
using NanoTune.Numerics;
using NanoTune.Plants;
using static NanoTune.Tests.Tuners.MethodRig;

namespace NanoTune.Tests.Tuners;

// The plant is exp(−s)/(5s + 1), E1 of the overshoot paper. Its dead time is split, since the scan supplies half a period.
[TestClass]
public class PaperMethodTests
{
    // From exact points the rule gives kp 4.558, ti 1.666 and td 0.417.
    [TestMethod]
    public void RelayDelayMeasuresTwoPointsOfTheCurveAndGivesTheRulesPid()
    {
        string result = Tune(E1("relay-delay 1.tune.modulus-margin=0.5"));

        ExpectOnTheCurve(result, "");
        ExpectOnTheCurve(result, "delayed_");
        Expect.Between(1.05, 1.4, Number(result, "delayed_tu") / Number(result, "tu"), "ratio of the periods");
        Expect.WithinPercent(4.558, Number(result, "kp"), 6, "kp");
        Expect.WithinPercent(1.666, Number(result, "ti"), 12, "ti");
        Expect.WithinPercent(Number(result, "ti") / 4, Number(result, "td"), 0.01, "td");
    }

    // ω + atan(5ω) = π − atan(1/(2π·C2)) gives ω = 1.5064 for C2 = 0.8, and 1.1211 for the 0.22 of Table II.
    // The test itself peaks at a = (1 − q)/(1 − β·q), where q = exp(−0.2), and its period is 2 + 10·ln((1 + a)/(1 − β·a)).
    [TestMethod]
    [DataRow("1.tune.valve=none", 0.8, 0.1951, 1.5064, 4.384)]
    [DataRow("1.tune.valve=medium", 0.22, 0.5861, 1.1211, 7.275)]
    [DataRow("1.tune.valve=large 1.tune.c2=0.22", 0.22, 0.5861, 1.1211, 7.275)]
    public void MrftRunsThePapersTestAndGivesTheGainMargin(string settings, double c2, double beta, double frequency, double testPeriod)
    {
        string result = Tune(E1("mrft " + settings));

        ExpectOnTheCurve(result, "");
        Expect.Near(beta, Number(result, "beta"), 1e-4, "beta");
        Expect.WithinPercent(testPeriod, Number(result, "tu"), 6, "tu");
        Expect.WithinPercent(c2 * Elementary.TwoPi / frequency, Number(result, "ti"), 2, "ti");
        Expect.WithinPercent(Elementary.Sqrt((1 - (beta * beta)) * (1 + (25 * frequency * frequency))) / 3, Number(result, "kp"), 3, "kp");
    }

    [TestMethod]
    public void OvershootWithThePapersGainGivesThePapersRow()
    {
        string result = Tune(E1("overshoot 1.tune.kc0=4 1.tune.amplitude=30 1.tune.detune=2"));

        Expect.Near(0.298, Number(result, "overshoot"), 0.02, "overshoot");
        Expect.WithinPercent(3.049, Number(result, "tp"), 4, "tp");
        Expect.WithinPercent(0.8, Number(result, "b"), 1.5, "b");
        Expect.WithinPercent(2.494 / 2, Number(result, "kp"), 3, "kp");
        Expect.WithinPercent(6.538, Number(result, "ti"), 10, "ti");
    }

    // Table 1 has kc from 2.34 to 2.59 and τI from 6.0 to 7.2 over the whole range of overshoots.
    [TestMethod]
    public void OvershootFindsAGainOfItsOwn()
    {
        string result = Tune(E1("overshoot"));

        Expect.Between(0.1, 0.6, Number(result, "overshoot"), "overshoot");
        Expect.Between(2.25, 2.7, Number(result, "kp"), "kp");
        Expect.Between(5.4, 7.9, Number(result, "ti"), "ti");
    }

    // Equations 2 to 4 give kc 2.3951, Ti 3.5273 and α 0.5432, which are kp 2.550, ti 3.756 and tf 0.2716 in parallel form.
    [TestMethod]
    public void UnifiedMeasuresTheModelAndGivesItsPid()
    {
        VirtualRig rig = E1("unified 1.tune.to=2");
        string result = Tune(rig);

        Expect.WithinPercent(1, rig.Get("1.model.delay"), 4, "L");
        Expect.WithinPercent(5, rig.Get("1.model.lag") / rig.Get("1.model.gain"), 4, "T/K");
        Expect.WithinPercent(2.550, Number(result, "kp"), 4, "kp");
        Expect.WithinPercent(3.756, Number(result, "ti"), 4, "ti");
        Expect.WithinPercent(0.2716, Number(result, "tf"), 4, "tf");
        Expect.Near(2, rig.Get("1.setpoint.lead"), 0, "lead");
        Assert.AreEqual("pid", rig.Command("get 1.controller"));
    }

    [TestMethod]
    [DataRow("", "there is no model")]
    [DataRow("1.model.kind=unstable 1.model.gain=1 1.model.lag=1 1.model.delay=2", "L < 2T")]
    [DataRow("1.model.gain=1 1.model.lag=1 1.model.delay=1 1.tune.to=3", "too long")]
    public void UnifiedRefusesAGivenModelThatHasNoPidBeforeItMovesAnything(string model, string reason)
    {
        VirtualRig rig = E1("unified 1.tune.model=given " + model);

        string reply = rig.Device.Execute("tune 1");
        Expect.Contains("err range", reply);
        Expect.Contains(reason, reply);
        Expect.Contains("loop 1 manual", rig.Command("status"));
    }

    private static VirtualRig E1(string method) => Create(TransferFunction.FirstOrder(1, 5, 0.95), "1.tune.method=" + method);

    private static void ExpectOnTheCurve(string result, string prefix)
    {
        double frequency = Elementary.TwoPi / Number(result, prefix + "tu");
        Expect.WithinPercent(Elementary.Sqrt(1 + (25 * frequency * frequency)), Number(result, prefix + "ku"), 2, prefix + "ku");
        Expect.Near(-(frequency + Elementary.Atan2(5 * frequency, 1)) * 180 / Elementary.Pi, Number(result, prefix + "angle"), 2, prefix + "angle");
    }
}
