using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using NanoTune.Cli.Analysis;
using NanoTune.Control;
using NanoTune.Plants;
using static NanoTune.Tests.Desktop.Fit.LoggedTest;

namespace NanoTune.Tests.Desktop.Fit;

[TestClass]
public class FeedbackTests
{
    private const string Plant = "2exp(-3s)/(20s+1)";

    public TestContext TestContext { get; set; }

    [TestMethod]
    public void RandomLoopsNeverGetDangerousGainsAndCleanStepsGetSome()
    {
        int count = int.Parse(Environment.GetEnvironmentVariable("NANOTUNE_FIT_LOOPS") ?? "60", null), clean = 0, served = 0;
        for (int seed = 0; seed < count; seed++)
        {
            var loop = new RandomLoop(seed);
            var run = Fitted(loop.Csv);
            JsonNode[] offered =
                [.. run.Json["gains"]?.AsObject().Select(rule => rule.Value).Where(rule => rule?["import"] is not null) ?? []];
            foreach (JsonNode offer in offered)
            {
                Assert.AreEqual(loop.Gain < 0 ? "reverse" : "direct", (string)run.Json["action"], $"{seed}: {loop}");
                Assert.IsTrue(IsStable(loop.Plant, offer), $"{seed}: {loop}");
            }

            clean += loop.HasCleanStep ? 1 : 0;
            served += loop.HasCleanStep && offered.Length > 0 ? 1 : 0;
        }

        TestContext.WriteLine($"Of {count} loops, {clean} have a clean setpoint step, and {served} of those got gains.");
        Assert.IsGreaterThan(count / 6, clean);
        Assert.IsGreaterThanOrEqualTo(0.9 * clean, served);
    }

    [TestMethod]
    [DataRow(0.05)]
    [DataRow(0.0)]
    public void ALoopThatOnlyAnswersALeakGetsNoGains(double noise)
    {
        var run = Fitted(Csv(UnderPi(_ => 20, leakAt: 60, noise)));

        Assert.AreEqual(1, run.ExitCode, run.Output);
        Assert.IsEmpty(run.Json["gains"].AsObject());
        Assert.Contains("setpoint step", run.Error);
    }

    // Its jolt drives a PI controller into its limit within two samples.
    [TestMethod]
    public void AJumpIntoALimitIsNotTakenForAStep() => Assert.IsEmpty(Fitted(new RandomLoop(340).Csv).Json["gains"].AsObject());

    [TestMethod]
    public void APartThatTheUserChoseIsKeptAndABetterOneIsNamed()
    {
        string log = Csv(UnderPi(t => t < 30 ? 20 : 22, leakAt: 150, 0.02), "time,pump,level");

        var whole = Fitted(log, "--from 0 --json");

        Assert.IsEmpty(whole.Json["gains"].AsObject());
        Fitted(log, Regex.Match(whole.Error, @"--from [0-9.]+ --to [0-9.]*[0-9]").Value + " --json")
            .HasWithin(5, ("fopdt.k", 2), ("fopdt.t", 20), ("fopdt.l", 3));
    }

    [TestMethod]
    public void AStepInManualThatADisturbanceOutweighsGetsNoGainsOfTheOtherSign()
    {
        var rows = Of(Plant, Step(20, 2), 400, 1, 0.02)
            .Zip(Of("2/(20s+1)", Step(200, -20), 400, 1), (row, load) => row with { Y = row.Y + load.Y });

        var run = Fitted(Csv(rows));

        Assert.IsEmpty(run.Json["gains"].AsObject());
        Assert.Contains("Try the part", run.Error);
    }

    [TestMethod]
    [DataRow("time,a,b", false)]
    [DataRow("time,a,b", true)]
    [DataRow("time,flow 1,flow 2", true)]
    [DataRow("time,input,output", true)]
    public void TheDataTellsWhichColumnDrivesTheOther(string header, bool isSwapped)
    {
        var run =
            Fitted(Csv(UnderPi(t => t < 30 ? 20 : 25, leakAt: 999, 0.05).Select(row => isSwapped ? (row.T, row.Y, row.U) : row), header));

        run.HasWithin(5, ("fopdt.k", 2), ("fopdt.t", 20));
        Assert.AreEqual(isSwapped, run.Warnings().Contains("columns"));
    }

    [TestMethod]
    public void ASineInOpenLoopIsNotTakenForFeedback()
    {
        var run = Fitted(Csv(Of(Plant, (t, _) => 40 + (t < 20 ? 0 : 10 * Math.Sin((t - 20) / 10)), 300, 0.5, 0.05)));

        run.HasWithin(3, ("fopdt.k", 2), ("fopdt.t", 20), ("fopdt.l", 3));
        Assert.IsFalse((bool)run.Json["closed_loop"]);
    }

    [TestMethod]
    [DataRow(1)]
    [DataRow(12)]
    public void AStepBeforeTheFirstRowGetsGainsThatHoldItsUnseenDeadTime(int rowsMissed)
    {
        var run = Fitted(Csv(Of(Plant, Step(0), 150, 0.25, 0.05).Skip(rowsMissed)), "--input-before 40 --json");

        run.HasWithin(3, ("fopdt.k", 2), ("fopdt.t", 20));
        Assert.IsTrue(run.Json["gains"].AsObject().All(rule => IsStable(TransferFunction.FirstOrder(2, 20, 3), rule.Value)));
    }

    private static bool IsStable(TransferFunction plant, JsonNode offer)
    {
        double Of(string name) => (double)offer[name];
        var gains = new PidGains { Kp = Of("kp"), Ti = Of("ti"), Td = Of("td"), Tf = Of("tf"), Ty = Of("ty") };
        return LoopAnalysis.Of(plant, gains, 0.1, plant.IsReverseActing() ? ControlAction.Reverse : ControlAction.Direct).IsStable;
    }

    // The leak takes 15 from what the controller gives.
    private static (double T, double U, double Y)[] UnderPi(Func<double, double> setpoint, double leakAt, double noise)
    {
        double integral = 40;
        double Leak(double t) => t < leakAt ? 0 : 15;
        double Drive(double t, double y) =>
            setpoint(t) - y is var error ? (1.5 * error) + (integral += 1.5 * error * 0.5 / 15) - Leak(t) : 0;
        return [.. Of(Plant, Drive, 250, 0.5, noise).Select(row => row with { U = row.U + Leak(row.T) })];
    }
}
