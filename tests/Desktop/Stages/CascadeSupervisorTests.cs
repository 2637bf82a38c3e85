using NanoTune.Control;
using NanoTune.Tuning;
using static NanoTune.Tests.Desktop.Stages.StagedRig;

namespace NanoTune.Tests.Desktop.Stages;

[TestClass]
public class CascadeSupervisorTests
{
    [TestMethod]
    [DataRow("level-flow", false)]
    [DataRow("level-flow:delay=8,pump-lag=6,lag=10,upper-lag=5", true)]
    public void OnlyASlowInnerLoopGetsAWarning(string plant, bool isSlow)
    {
        StagedRig rig = new StagedRig(plant, Cascade()).Run();

        Assert.AreEqual(TuneStatus.Applied, rig.Result.Status, rig.Result.Advice);
        Assert.AreEqual(isSlow, rig.Result.ToJson().ToString().Contains("\"warning\"", StringComparison.Ordinal));
    }

    // The first test's flow of 30 % would hold a level of 200 %.
    [TestMethod]
    public void ATankThatTheFirstFlowWouldOverfillIsTunedAtALowerOne()
    {
        StagedRig rig = new StagedRig("level-flow:hold=15,lag=40,upper-lag=5", Cascade()).Run();

        Assert.AreEqual(TuneStatus.Applied, rig.Result.Status, rig.Result.Advice);
        Assert.IsLessThan(75, rig.Highest);
    }

    [TestMethod]
    public void ATankWithItsOutletShutEndsTheTuneInAboutTenMinutes()
    {
        StagedRig rig = new StagedRig("level-flow:rest=1,hold=0.1,lag=80000,upper-lag=1,delay=5", Cascade()).Run();

        Assert.AreEqual(TuneReason.Unreachable, rig.Result.Reason, rig.Result.Advice);
        Assert.IsLessThan(900, rig.Result.Duration);
        Assert.IsLessThan(75, rig.Highest);
    }

    [TestMethod]
    public void AWrongActionEndsTheTuneBeforeTheTankOverflows()
    {
        StagedRig rig = new StagedRig("level-flow:rest=1", Cascade(new TuneOptions { Action = ControlAction.Reverse })).Run();

        Assert.AreEqual(TuneStatus.Failed, rig.Result.Status);
        Assert.IsLessThan(80, rig.Highest);
    }

    [TestMethod]
    public void AnAbortEndsBothLoopsTunes()
    {
        var rig = new StagedRig("level-flow", Cascade());

        rig.Run(_ =>
        {
            if (rig.Tune.ResultOf(1).Gains is not null)
            {
                rig.Tune.Abort(TuneReason.User);
            }
        });

        Assert.AreEqual(TuneStatus.Aborted, rig.Result.Status);
        Assert.AreEqual(TuneStatus.Aborted, rig.Tune.ResultOf(1).Status);
    }
}
