using System.Numerics;
using NanoTune.Boards.Virtual;
using NanoTune.Cli.Analysis;
using NanoTune.Cli.Plants;
using NanoTune.Cli.Reproduce;
using NanoTune.Control;
using NanoTune.Firmware;
using NanoTune.Plants;
using NanoTune.Rules;
using NanoTune.Tests.Desktop.Cli;
using static NanoTune.Tests.Tuners.MethodRig;

namespace NanoTune.Tests.Desktop.Papers;

[TestClass]
public class UnifiedMethodTests
{
    private const string Predictor = "1.tune.method=unified 1.tune.controller=predictor ";

    // The expected figures are from a simulation of the formulas' gains in continuous time, with each case's own reference filter.
    [TestMethod]
    [DataRow("exp(-0.5s)/(s+1)", 0, 0.5, 0.4, 0.0, 0.0, 25.4, 0.516)]
    [DataRow("exp(-s)/s", 1, 1.0, 2.7, 3.84, 6.4, 1.4, 13.19)]
    [DataRow("exp(-0.4s)/(s-1)", 2, 0.4, 0.4, 0.46, 1.94, 5.6, 0.755)]
    public void TheFixedPointLoopGivesTheCaseStudies(string expression, int kind, double deadTime, double to, double lead, double lag, double overshoot, double loadIae)
    {
        const double Period = 0.001;
        PidGains gains = UnifiedRule.For(new FirstOrderModel((ModelKind)kind, 1, 1, deadTime), to).Gains();
        (gains.SetpointLead, gains.SetpointLag) = (lead, lag);

        double[] step = ExactLoop.Follow(new LinearPlant(Parse(expression)), gains, Period, 60, step: 1);
        double[] load = ExactLoop.Follow(new LinearPlant(Parse(expression)), gains, Period, 60, load: 1);

        Expect.Near(overshoot, 100 * (step.Max() - 1), 1, "overshoot");
        Expect.WithinPercent(loadIae, Period * load.Sum(Math.Abs), 2, "IAEd");
    }

    [TestMethod]
    [DataRow("2exp(-5s)/(10s+1)", "stable", 2.0, 10.0, 5.0)]
    [DataRow("0.1exp(-4s)/s", "integrating", 0.1, 0.0, 4.0)]
    [DataRow("exp(-4s)/(10s-1)", "unstable", 1.0, 10.0, 4.0)]
    public void TheExperimentFindsEachKindOfModel(string expression, string kind, double gain, double lag, double deadTime)
    {
        VirtualRig rig = InAuto(expression, "1.tune.method=unified");

        Tune(rig);

        Assert.AreEqual(kind, rig.Command("get 1.model.kind"));
        Expect.WithinPercent(gain, rig.Get("1.model.gain"), 8, "K");
        Expect.WithinPercent(lag, rig.Get("1.model.lag"), 8, "T");
        Expect.WithinPercent(deadTime + 0.05, rig.Get("1.model.delay"), 3, "L");
        Expect.Between(1, kind == "unstable" ? 2.5 : 1.9, LoopAnalysis.Of(Parse(expression), rig.Device.GetLoop(1).Gains, 0.1).GetMargins().Ms, "Ms");
    }

    // The paper's stable case, ten times slower: kc 1.5194, Ti 7.84, Td 2.5 and α 0.3101 in series.
    [TestMethod]
    public void AGivenModelGivesTheRulesGainsWhateverWasMeasured()
    {
        VirtualRig rig = Create(Parse("0.9exp(-4.5s)/(11s+1)"), "1.tune.method=unified 1.tune.model=given 1.model.gain=1 1.model.lag=10 1.model.delay=5 1.tune.to=4");

        Tune(rig);

        const double Ti = 7.84 + 2.5 - (0.3101 * 2.5);
        Expect.WithinPercent(Ti, rig.Get("1.ti"), 0.1, "ti");
        Expect.WithinPercent(1.5194 * Ti / 7.84, rig.Get("1.kp"), 0.1, "kp");
    }

    [TestMethod]
    [DataRow("pid", "1.model.gain=0.25 1.model.lag=2 1.model.delay=10")]
    [DataRow("predictor", "1.model.gain=0.25 1.model.lag=2 1.model.delay=10")]
    [DataRow("predictor", "1.model.gain=1 1.model.lag=2 1.model.delay=3")]
    public void AGivenModelThatWouldNotHoldThePlantIsRejected(string controller, string model)
    {
        const string Plant = "exp(-10s)/(2s+1)";
        VirtualRig rig = Create(Parse(Plant), $"1.tune.method=unified 1.tune.model=given 1.tune.to=2 1.tune.controller={controller} {model}");

        string result = Tune(rig, "rejected");

        Assert.Contains("\"reason\":\"unstable\"", result);
        Assert.AreEqual("pid", rig.Command("get 1.controller"));

        // Forced on the plant, that controller does oscillate.
        rig.Command(FormattableString.Invariant(
            $"import 1.controller={controller} 1.model.to=2 1.kp={Number(result, "kp")} 1.ti={Number(result, "ti")} 1.td={Number(result, "td")} 1.tf={Number(result, "tf")} 1.trip.high=off"));
        rig.Command("mode 1 auto");
        rig.SetLoad(0, 1);
        Assert.IsGreaterThan(10, Errors(rig, 1500).Max());
    }

    [TestMethod]
    [DataRow("exp(-10s)/(2s+1)^3", "")]
    [DataRow("0.1exp(-4s)/(s(2s+1))", "")]
    [DataRow("exp(-4s)/(10s-1)", "")]
    [DataRow("0.1exp(-4s)/s", "1.tune.model=given 1.model.gain=10 1.model.lag=90 1.model.delay=4.5")]
    public void ThePredictorsCheckAgreesWithTheTruePlant(string expression, string settings)
    {
        VirtualRig rig = InAuto(expression, Predictor + settings);

        string result = Tune(rig);

        var model = new FirstOrderModel(Enum.Parse<ModelKind>(rig.Command("get 1.model.kind"), true), Number(result, "k"), Number(result, "t"), Number(result, "l"));
        Margins truth = new LoopAnalysis(new[,] { { Parse(expression) } }, s => new Complex[,] { { PredictorFeedback.At(model, Number(result, "to"), s) } }, 0.1).GetMargins();
        Assert.IsTrue(truth.IsStable);
        Expect.WithinPercent(truth.Ms, Number(result, "ms"), 6, "Ms");
        Expect.WithinPercent(truth.PhaseMargin, Number(result, "phase_margin"), 10, "phase margin");
    }

    // On its model the predictor's sensitivity is 1 − exp(−L·s)·(1 + β·s)/(1 + To·s)², with β = 2·To + L for an integrator.
    // At the shorter To the predictor's own feedback path is unstable, though the loop is not.
    [TestMethod]
    [DataRow(7.0)]
    [DataRow(2.0)]
    public void TuneScoresThePredictorAndNotItsStandIn(double to)
    {
        var run = CliRun.Of(FormattableString.Invariant($"tune --plant 0.1exp(-4s)/s --method unified --set tune.controller=predictor --set tune.to={to} --json"));

        double ms = Enumerable.Range(1, 500).Select(step => new Complex(0, step / 100.0))
            .Max(s => (1 - (Complex.Exp(-4.05 * s) * (1 + (((2 * to) + 4.05) * s)) / ((1 + (to * s)) * (1 + (to * s))))).Magnitude);
        Assert.IsTrue((bool)run.Json["after"]["stable"]);
        Expect.WithinPercent(ms, run.Number("after.ms"), 2, "Ms");
    }

    [TestMethod]
    public void CompareSaysWhichMethodCouldNotStart() =>
        Assert.Contains("no model", (string)CliRun.Of("compare --plant flow --set tune.model=given --json").Json["refused"]["unified"]);

    [TestMethod]
    public void ThePredictorBeatsThePidOnADelayDominantPlant()
    {
        (double Setpoint, double Load) Iae(string controller)
        {
            VirtualRig rig = Create(Parse("exp(-10s)/(2s+1)"), "1.tune.method=unified 1.tune.controller=" + controller);
            Tune(rig);
            rig.Run(100);
            rig.Set("1.setpoint", 60);
            double setpoint = Errors(rig, 200).Sum() * 0.1 / 10;
            rig.SetLoad(0, 10);
            return (setpoint, Errors(rig, 200).Sum() * 0.1 / 10);
        }

        (double Setpoint, double Load) pid = Iae("pid"), predictor = Iae("predictor");

        Assert.IsLessThan(0.9 * pid.Setpoint, predictor.Setpoint);
        Assert.IsLessThan(0.95 * pid.Load, predictor.Load);
    }

    [TestMethod]
    public void ThePredictorHoldsAnUnstablePlantForAMillionScans()
    {
        VirtualRig rig = InAuto("exp(-4s)/(10s-1)", Predictor);
        Tune(rig);

        for (int round = 0; round < 100; round++)
        {
            rig.SetLoad(0, (round % 3) - 1);
            double[] errors = Errors(rig, 1000);
            Expect.Between(0, 8, errors.Max(), "worst error");
            Expect.Between(0, 0.5, errors[^3000..].Max(), "settled error");
        }

        Assert.AreEqual(LoopState.Auto, rig.Device.GetLoop(1).State);
        Assert.AreEqual("predictor", rig.Command("get 1.controller"));
    }

    private static TransferFunction Parse(string expression) => PlantExpression.Parse(expression)[0];

    private static VirtualRig InAuto(string expression, string settings)
    {
        VirtualRig rig = Create(Parse(expression), settings + (Parse(expression).UnstablePoles() > 0 ? " 1.kp=1.8 1.ti=60" : " 1.kp=0.2 1.ti=60"), 0.1);
        rig.Command("mode 1 auto");
        return rig;
    }

    private static double[] Errors(VirtualRig rig, double seconds)
    {
        double setpoint = rig.Get("1.setpoint");
        double[] errors = new double[(int)Math.Round(seconds / rig.Device.Period)];
        for (int scan = 0; scan < errors.Length; scan++)
        {
            rig.Step();
            errors[scan] = Math.Abs(rig.Plant.GetMeasurement(0) - setpoint);
        }

        return errors;
    }
}
