using NanoTune.Boards.Virtual;
using NanoTune.Cli.Analysis;
using NanoTune.Cli.Plants;
using NanoTune.Cli.Reproduce;
using NanoTune.Plants;
using NanoTune.Tests.Desktop.Cli;
using static NanoTune.Tests.Tuners.MethodRig;

namespace NanoTune.Tests.Desktop.Papers;

[TestClass]
public class OvershootMethodTests
{
    public static IEnumerable<object[]> Rows => Enumerable.Range(0, OvershootCase.All.Count).Select(row => new object[] { row });

    // The table's peak times for E5 are 3 to 5 % later than that plant's own.
    [TestMethod]
    [DynamicData(nameof(Rows))]
    public void TheFirmwareReproducesTable1(int row)
    {
        OvershootCase paper = OvershootCase.All[row], ours = paper.Run();

        double timing = paper.Name == "E5" ? 6 : 3;
        Expect.WithinPercent(paper.Overshoot, ours.Overshoot, 3, "overshoot");
        Expect.WithinPercent(paper.PeakTime, ours.PeakTime, timing, "tp");
        Expect.WithinPercent(paper.B, ours.B, 3, "b");
        Expect.WithinPercent(paper.Kc, ours.Kc, 3, "kc");
        Expect.WithinPercent(paper.Ti, ours.Ti, timing, "ti");
        Expect.WithinPercent(paper.Ms, ours.Ms, 3, "Ms");
    }

    // E5's gains are so high that the default amplitude would leave a step of eight counts.
    [TestMethod]
    [DynamicData(nameof(Rows))]
    public void TuneGivesTable1OnThePlantsAsPrinted(int row)
    {
        OvershootCase paper = OvershootCase.All[row];
        string extra = paper.Name switch { "E5" => "--set tune.amplitude=40", "E7" => "--set kp=2.5 --set ti=8", _ => "" };

        var run = CliRun.Of(FormattableString.Invariant(
            $"tune --plant {paper.Expression} --method overshoot --noise 0 --set period={(paper.Name == "E5" ? 0.001 : 0.005)} --set tune.kc0={paper.Kc0} {extra} --json"));

        double timing = paper.Name == "E5" ? 6 : 3;
        Expect.WithinPercent(paper.Overshoot, run.Number("details.overshoot"), 3, "overshoot");
        Expect.WithinPercent(paper.PeakTime, run.Number("details.tp"), timing, "tp");
        Expect.WithinPercent(paper.B, run.Number("details.b"), 3, "b");
        Expect.WithinPercent(paper.Kc, run.Number("kp"), 3, "kc");
        Expect.WithinPercent(paper.Ti, run.Number("ti"), timing, "ti");
    }

    // The second row of E1. A filter against the noise would add its lag, and raise the overshoot by a quarter.
    [TestMethod]
    public void NoiseDoesNotBiasTheOvershoot()
    {
        double mean = Enumerable.Range(1, 6).Average(seed =>
            CliRun.Of($"tune --plant exp(-s)/(5s+1) --method overshoot --set period=0.01 --set tune.kc0=4 --seed {seed} --json").Number("details.overshoot"));

        Expect.WithinPercent(0.298, mean, 6, "overshoot");
    }

    // The ranges are those of Table 1's three rows for each plant, a tenth wider.
    [TestMethod]
    [DataRow("exp(-s)/(5s+1)", 0.1, 2.1, 2.85, 1.76)]
    [DataRow("exp(-s)/(5s+1)", 0.3, 2.1, 2.85, 1.76)]
    [DataRow("exp(-5s)", 0.1, 0.076, 0.3, 1.76)]
    [DataRow("exp(-s)/s", 0.1, 0.445, 0.545, 1.89)]
    [DataRow("1/(s(s+1)^2)", 0.1, 0.243, 0.568, 2.53)]
    public void TheSearchGivesThePapersGainsInNoise(string expression, double noise, double leastKp, double mostKp, double mostMs)
    {
        TransferFunction plant = PlantExpression.Parse(expression)[0];
        VirtualRig rig = Create(plant, "1.tune.method=overshoot", noise);

        string result = Tune(rig);

        Expect.Between(0.1, 0.6, Number(result, "overshoot"), "overshoot");
        Expect.Between(leastKp, mostKp, Number(result, "kp"), "kp");
        Expect.Between(1, mostMs, LoopAnalysis.Of(plant, rig.Device.GetLoop(1).Gains, 0.1).GetMargins().Ms, "Ms");
    }

    [TestMethod]
    public void AnUnstablePlantIsTunedFromAuto()
    {
        TransferFunction plant = PlantExpression.Parse("exp(-5s)/(25s-1)")[0];
        VirtualRig rig = Create(plant, "1.tune.method=overshoot 1.kp=2 1.ti=80", 0.1);
        rig.Command("mode 1 auto");

        string result = Tune(rig);

        Expect.Between(1.1, 1.7, Number(result, "b"), "b");
        Expect.Between(2.1, 2.9, Number(result, "kp"), "kp");
        Assert.IsTrue(LoopAnalysis.Of(plant, rig.Device.GetLoop(1).Gains, 0.1).IsStable);
    }

    [TestMethod]
    [DataRow(1.0, "Raise tune.kc0")]
    [DataRow(7.5, "Lower tune.kc0")]
    [DataRow(30.0, "Lower tune.kc0")]
    public void AGivenGainThatMissesTheRangeSaysWhichWayToGo(double gain, string advice)
    {
        VirtualRig rig = Create(TransferFunction.FirstOrder(1, 5, 1), FormattableString.Invariant($"1.tune.method=overshoot 1.tune.kc0={gain}"));

        string result = Tune(rig, "failed");

        Assert.Contains("\"reason\":\"no-design\"", result);
        Assert.Contains(advice, result);
        Assert.AreEqual("1", rig.Command("get 1.kp"));
    }

    [TestMethod]
    [DataRow(1.5, "1.setpoint=50")]
    [DataRow(-1.5, "1.action=reverse")]
    public void TheStepLowersTheMeasurementAndKeepsToTheAmplitude(double gain, string settings)
    {
        VirtualRig rig = Create(TransferFunction.FirstOrder(gain, 20, 4), "1.tune.method=overshoot 1.tune.amplitude=5 " + settings);
        List<(double Measurement, double Output)> trace = [];

        rig.Command("tune 1");
        do
        {
            rig.Step();
            trace.Add((rig.Plant.GetMeasurement(0), rig.Board.GetOutput(0)));
        }
        while (rig.IsTuning);

        string result = rig.Command("result 1");
        double peak = Number(result, "step") * Number(result, "b") * (1 + Number(result, "overshoot"));
        Expect.Near(50 - peak, trace.Min(scan => scan.Measurement), 0.1, "lowest measurement");
        Expect.Between(0, 5.2, trace.Max(scan => Math.Abs(scan.Output - 50)), "furthest output");
    }

    [TestMethod]
    public void AStepThatALoadDisturbedIsTakenAgain()
    {
        VirtualRig rig = Create(TransferFunction.FirstOrder(1, 50, 10), "1.tune.method=overshoot 1.tune.kc0=4");
        rig.Command("tune 1");

        // The step is the only move to come after the output has lingered near 50 %.
        for (int calm = 0; calm < 200 || Math.Abs(rig.Board.GetOutput(0) - 50) < 5; calm += Math.Abs(rig.Board.GetOutput(0) - 50) < 1 ? 1 : 0)
        {
            rig.Step();
        }

        rig.SetLoad(0, 3);
        rig.FinishTune();

        string result = rig.Command("result 1");
        Assert.AreEqual(2, Number(result, "steps"));
        Expect.WithinPercent(0.8, Number(result, "b"), 3, "b");
    }
}
