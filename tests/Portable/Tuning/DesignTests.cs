using NanoTune.Control;
using NanoTune.Design;
using NanoTune.Identification;

namespace NanoTune.Tests.Tuning;

[TestClass]
public class DesignTests
{
    private const double FastScan = 0.001;

    // These gains cancel the lag and leave exp(−s)/2s, whose phase passes −180° at π/2 and whose gain passes 1 at ½.
    [TestMethod]
    public void TheMarginsOfHalfAnIntegratorWithUnitDelayAreTheKnownOnes()
    {
        LoopMargins margins = LoopMargins.Of(ProcessModel.Stable(1, 5, 0, 1), new PidGains { Kp = 2.5, Ti = 5 }, FastScan);
        Assert.IsTrue(margins.IsStable);
        Expect.Near(1.59, margins.Ms, 0.01, "Ms");
        Expect.Near(3.1416, margins.GainMargin, 0.02, "gain margin");
        Expect.Near(90 - (90 / 3.1416), margins.PhaseMargin, 0.5, "phase margin");
    }

    // A proportional gain on exp(−s)/s is stable below π/2.
    [TestMethod]
    [DataRow(1.55, true)]
    [DataRow(1.59, false)]
    public void StabilityEndsAtTheUltimateGain(double kp, bool isStable) =>
        Assert.AreEqual(isStable, LoopMargins.Of(ProcessModel.Integrating(1, 0, 1), new PidGains { Kp = kp }, FastScan).IsStable);

    [TestMethod]
    [DataRow(0.9, false)]
    [DataRow(2.0, true)]
    public void AnUnstableProcessNeedsALoopGainAboveOne(double kp, bool isStable) =>
        Assert.AreEqual(isStable, LoopMargins.Of(ProcessModel.Unstable(1, 10, 1), new PidGains { Kp = kp }, FastScan).IsStable);

    // The load IAE of a loop that does not ring is ti/kp, and the gains of the first test reach 2 at this Ms.
    [TestMethod]
    public void ThePiMeetsItsMsAndBeatsALagCancellingOne()
    {
        ProcessModel model = ProcessModel.Stable(1, 5, 0, 1);
        PidGains gains = new GainDesign(model, new DesignGoal { Period = 0.01 }).Run();
        Expect.Near(1.6, LoopMargins.Of(model, gains, 0.01).Ms, 0.03, "Ms");
        Expect.Between(1.2, 1.8, gains.Ti / gains.Kp, "ti/kp");
        Expect.Near(0, gains.Td, 0, "td");
    }

    [TestMethod]
    public void DerivativeActionAtLeastHalvesTheIaeOfTwoLags()
    {
        ProcessModel model = ProcessModel.Stable(1, 10, 5, 1);
        PidGains pi = new GainDesign(model, new DesignGoal()).Run();
        PidGains pid = new GainDesign(model, new DesignGoal { Structure = ControllerStructure.Pid }).Run();
        Expect.Between(1.5, 1.63, LoopMargins.Of(model, pid, 0.1).Ms, "Ms");
        Expect.Between(0, pi.Ti / pi.Kp / 2, pid.Ti / pid.Kp, "ti/kp");
    }
}
