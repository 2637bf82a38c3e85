using NanoTune.Boards.Virtual;
using NanoTune.Firmware;
using NanoTune.Plants;
using NanoTune.Tuning;
using static NanoTune.Tests.Desktop.Pairs.PairRig;

namespace NanoTune.Tests.Desktop.Pairs;

[TestClass]
public class PairSafetyTests
{
    private const string EarlierGains = "1.kp=0.7 2.kp=0.9 1.ti=50 2.ti=60";

    // Bristol's relative gain of the straight pairing is γ1·γ2/(γ1 + γ2 − 1), and that of the crossed one is 1 less it.
    [TestMethod]
    [DataRow("quad-tank-nmp", "", "crossed", 0.43 * 0.34 / -0.23)]
    [DataRow("quad-tank-nmp", RelayDelay, "crossed", 0.43 * 0.34 / -0.23)]
    [DataRow("quad-tank-nmp", "1.tune.method=menani-koivo", "crossed", 0.43 * 0.34 / -0.23)]
    [DataRow("quad-tank", Crossed, "straight", 1 - (0.7 * 0.6 / 0.3))]
    public void WrongPairingIsRefusedAndTheRightOneNamed(string plant, string settings, string right, double relativeGain)
    {
        var pair = new PairRig(plant, settings);
        string before = Settings(pair);

        pair.Tune();

        Assert.AreEqual("failed wrong-pairing", pair.Verdict);
        Assert.AreEqual("wrong-pairing", (string)pair.ResultOf(2)["reason"]);
        Assert.AreEqual(right, (string)pair.Result["details"]["pairing"]);
        Assert.Contains("pairing " + right, (string)pair.Result["advice"]);
        Assert.AreEqual(relativeGain, (double)pair.Result["details"]["relative_gain"], 0.15);
        Assert.AreEqual(before, Settings(pair));
        pair.AssertNoTankOverflowedOrRanDry();
    }

    [TestMethod]
    public void WrongDirectionNamesTheLoop()
    {
        PairRig pair = new PairRig("wood-berry").Tune();

        Assert.AreEqual("failed wrong-direction", pair.Verdict);
        Assert.EndsWith("Change 2.action.", (string)pair.Result["advice"]);
    }

    // A stage is a phase, or a relay's turn within one.
    [TestMethod]
    [DataRow("auto", 10)]
    [DataRow("relay-delay", 16)]
    [DataRow("menani-koivo", 12)]
    public void AbortAtAnyStageRestoresBothLoops(string method, int fewestStages)
    {
        int stage = 0;
        while (InStage(method, ++stage) is { } pair)
        {
            pair.Rig.Command("abort");
            pair.Rig.Step();

            AssertRestored(pair);
        }

        Assert.IsGreaterThanOrEqualTo(fewestStages, stage - 1);
    }

    [TestMethod]
    [DataRow(0)]
    [DataRow(1)]
    public void AFailedSensorEndsTheTuneOfBothLoops(int input)
    {
        PairRig pair = InStage("auto", 3);

        pair.Rig.GetSensor(input).HasFailed = true;
        pair.Rig.Run(5);

        Assert.AreEqual("aborted fault", pair.Verdict);
        Assert.AreEqual(LoopState.Fault, pair.Rig.Device.GetLoop(input + 1).State);
        Assert.AreEqual(input == 0 ? LoopState.Manual : LoopState.Auto, pair.Rig.Device.GetLoop(2 - input).State);
    }

    [TestMethod]
    public void TakingOneLoopOverEndsTheTuneOfBoth()
    {
        PairRig pair = InStage("auto", 3);

        pair.Rig.Command("mode 2 manual");

        Assert.AreEqual("aborted user", pair.Verdict);
        Assert.AreEqual(LoopState.Auto, pair.Rig.Device.GetLoop(1).State);
    }

    // On this column the paper's rule leaves loop 2 sound, and loop 1 far short of the margin asked for.
    [TestMethod]
    public void OneLoopsBadGainsKeepTheOthersOutToo()
    {
        var pair = new PairRig("wood-berry", $"2.action=reverse {RelayDelay} 1.tune.modulus-margin=0.3");
        string before = Settings(pair);

        pair.Tune();

        Assert.AreEqual("rejected", (string)pair.Result["status"], pair.Verdict);
        Assert.AreEqual("rejected", (string)pair.ResultOf(2)["status"]);
        Assert.IsNotNull(pair.ResultOf(2)["kp"]);
        Assert.AreEqual(before, Settings(pair));
    }

    [TestMethod]
    public void GainsArriveTogetherAndAreUndoneTogether()
    {
        var pair = new PairRig("quad-tank", EarlierGains);
        VirtualRig rig = pair.Rig;
        string before = Settings(pair);
        rig.Command("tune all");

        pair.RunWhile(() => rig.Device.GetLoop(1).Gains.Kp == 0.7 && rig.Device.GetLoop(2).Gains.Kp == 0.9 && rig.IsTuning);

        Assert.AreEqual((double)pair.ResultOf(1)["kp"], rig.Get("1.kp"), 1e-4);
        Assert.AreEqual((double)pair.ResultOf(2)["kp"], rig.Get("2.kp"), 1e-4);
        rig.Command("undo 2");
        Assert.AreEqual(before, Settings(pair));
    }

    [TestMethod]
    public void FullTanksWithStoppedPumpsAreCaughtAndTuned()
    {
        PairRig pair = new("quad-tank");
        pair.Rig.Command("import 1.output=0 2.output=0");

        Assert.AreEqual("applied", pair.Tune().Verdict);
        Assert.IsLessThan(90, pair.Fullest);
    }

    // Even with pump 2 off, pump 1 would hold tank 2 at 23 % when tank 1 is at 80 %.
    [TestMethod]
    public void SetpointsThatNoPumpSpeedsHoldAreCalledUnreachable()
    {
        PairRig pair = new PairRig("quad-tank", "1.setpoint=80 2.setpoint=10").Tune();

        Assert.AreEqual("failed unreachable", pair.Verdict);
        Assert.IsLessThan(90, pair.Fullest);
    }

    [TestMethod]
    public void ADeadPumpIsNoticed()
    {
        PairRig pair = new PairRig("[2exp(-s)/(10s+1), 0; 1/(12s+1), 0]").Tune();

        Assert.AreEqual("failed no-response", pair.Verdict);
    }

    [TestMethod]
    public void ATimeoutOfRelayDelaySaysHowLongIsEnough()
    {
        PairRig pair = new PairRig("quad-tank-nmp", $"{Crossed} {RelayDelay} 1.tune.timeout=3600").Tune();
        Assert.AreEqual("failed timeout", pair.Verdict);
        string seconds = System.Text.RegularExpressions.Regex.Match((string)pair.Result["advice"], @"to (\d+)").Groups[1].Value;

        pair.Rig.Command($"import 1.tune.timeout={seconds} 2.tune.timeout={seconds}");

        Assert.IsTrue((bool)pair.Tune().Result["details"]["converged"]);
    }

    [TestMethod]
    public void ALoadDuringThePulsesNeverLetsAWrongPairingThrough()
    {
        for (double start = 20; start < 600; start += 80)
        {
            var pair = new PairRig("quad-tank-nmp");
            pair.Rig.Command("tune all");
            pair.Rig.Run(start);
            ((QuadrupleTank)pair.Rig.Plant).Diverted = 0.2;

            Assert.AreEqual("failed", (string)pair.RunWhile(() => pair.Rig.IsTuning).Result["status"], $"load at {start} s");
        }
    }

    private static string Settings(PairRig pair) => pair.Rig.Command("export");

    // A small, quick plant, with loop 1 in auto and loop 2 in manual away from its setpoint. Null means that the tune has fewer stages.
    private static PairRig InStage(string method, int stage)
    {
        var pair = new PairRig("[1.5exp(-s)/(6s+1), 0.5exp(-2s)/(8s+1); 0.4exp(-2s)/(7s+1), 1.2exp(-s)/(5s+1)]", $"period=0.2 {EarlierGains} 1.tune.method={method} 2.setpoint=60");
        pair.Rig.Command("mode 1 auto");
        pair.Rig.Command("tune all");
        (Loop one, Loop two) = (pair.Rig.Device.GetLoop(1), pair.Rig.Device.GetLoop(2));
        (TunePhase, object, object) Stage() => (one.Phase, one.Result.Gains, two.Result.Gains);
        for (int i = 0; i < stage; i++)
        {
            var present = Stage();
            pair.RunWhile(() => pair.Rig.IsTuning && Stage() == present);
        }

        return pair.Rig.IsTuning ? pair : null;
    }

    private static void AssertRestored(PairRig pair)
    {
        VirtualRig rig = pair.Rig;
        Assert.AreEqual("aborted user", pair.Verdict);
        Assert.AreEqual("aborted", (string)pair.ResultOf(2)["status"]);
        Assert.AreEqual((LoopState.Auto, LoopState.Manual), (rig.Device.GetLoop(1).State, rig.Device.GetLoop(2).State));
        Assert.AreEqual((0.7, 50, 0.9, 60, 0), (rig.Get("1.kp"), rig.Get("1.ti"), rig.Get("2.kp"), rig.Get("2.ti"), rig.Get("1.cross.ki")));
        Assert.AreEqual(50, rig.Board.GetOutput(1), 0.01);
    }
}
