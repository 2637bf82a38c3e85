using NanoTune.Firmware;
using NanoTune.Plants;

namespace NanoTune.Benchmarks;

/// <summary>What the benchmark runs.</summary>
internal static class Scenarios
{
    private const string TwoPids =
        "set 1.tf 0.3; set 1.td 1; set 1.ty 0.2; set 1.b 0.7; set 1.output.rate 50; set 2.tf 0.3; set 2.td 1; set 2.ty 0.2; set 2.b 0.7; set 2.output.rate 50;";

    private const string Scaled =
        "set 1.input.type 4-20ma; set 1.actuator.dead-zone 10; set 2.input.type 4-20ma; set 2.actuator.dead-zone 10;";

    private const string CrossTerms =
        "set 1.cross.kp -0.2; set 1.cross.ki -0.01; set 1.cross.kd -0.05; set 2.cross.kp -0.2; set 2.cross.ki -0.01; set 2.cross.kd -0.05;";

    private const string TwoPredictors =
        "set 1.model.gain 1.5; set 1.model.lag 6; set 1.model.delay 1; set 1.model.to 3; set 1.controller predictor;"
        + "set 2.model.gain 1.2; set 2.model.lag 5; set 2.model.delay 1; set 2.model.to 3; set 2.controller predictor;";

    private const string Schedule =
        "1.schedule.1.at=20 1.schedule.1.kp=2 1.schedule.2.at=80 1.schedule.2.kp=0.5 1.schedule.1.td=1 1.schedule.2.td=1 "
        + "2.schedule.1.at=20 2.schedule.1.kp=2 2.schedule.2.at=80 2.schedule.2.kp=0.5 2.schedule.1.td=1 2.schedule.2.td=1 "
        + "1.schedule.points=2 2.schedule.points=2;";

    public static string[] Methods => SettingsTable.Find("1.tune.method")!.Choices!;

    public static Scenario Manual() => new("two loops in manual", Pair(), "");

    public static Scenario Auto() => new("two loops in auto", Pair(), TwoPids + "mode 1 auto; mode 2 auto");

    public static Scenario ScaledAuto() => new("two 4-20 mA loops in auto", Pair(), TwoPids + Scaled + "mode 1 auto; mode 2 auto");

    public static Scenario MatrixAuto() => new("a full-matrix PID in auto", Pair(), TwoPids + CrossTerms + "mode 1 auto; mode 2 auto");

    public static Scenario PredictorAuto() => new("two predictors in auto", Pair(), TwoPredictors + "mode 1 auto; mode 2 auto");

    public static Scenario ScheduledAuto() =>
        new("two scheduled loops in auto", Pair(), TwoPids + "import " + Schedule + "mode 1 auto; mode 2 auto");

    public static Scenario CascadeAuto() =>
        new("a cascade in auto", LevelAndFlow(), TwoPids + "set 2.ti 3; set cascade on; mode 2 auto; mode 1 auto");

    public static Scenario ScheduleTune() =>
        new("auto, a schedule of 3 points", Lag(1), "set 1.tune.low 35; set 1.tune.high 65; set 1.tune.points 3; tune 1");

    public static Scenario Redesign() => new("auto, and a redesign", Lag(1), "tune 1") { Afterwards = "redesign 1" };

    public static Scenario CascadeTune() => new("auto, a cascade", LevelAndFlow(), "set cascade on; tune all");

    public static Scenario PredictorTune() => new("unified, for the predictor", Lag(1), "set 1.tune.method unified; set 1.tune.controller predictor; tune 1");

    public static Scenario EmptyTank(string structure) =>
        new("auto, " + structure + ", from an empty tank", new LevelTank(), "set 1.tune.structure " + structure + "; tune 1");

    public static Scenario Tune(string method) => new(method, Lag(1), "set 1.tune.method " + method + "; tune 1");

    public static Scenario SlowTune() => new("auto, ten times slower", Lag(10), "tune 1");

    public static Scenario PairTune(string method) =>
        new(method + ", 2x2", Pair(), "set 1.tune.method " + method + "; set 2.tune.method " + method + "; tune all");

    private static LinearPlant Lag(double scale) => new(TransferFunction.FirstOrder(1, 5 * scale, scale));

    // Output 2 drives a quick flow, on input 2, and through it a slow level.
    private static LinearPlant LevelAndFlow() => new(
        TransferFunction.FirstOrder(0, 1, 0), TransferFunction.FirstOrder(1, 20, 2),
        TransferFunction.FirstOrder(0, 1, 0), TransferFunction.FirstOrder(1, 1.5, 0.3));

    private static LinearPlant Pair() => new(
        TransferFunction.FirstOrder(1.5, 6, 1), TransferFunction.FirstOrder(0.5, 8, 1.5), TransferFunction.FirstOrder(0.4, 7, 2), TransferFunction.FirstOrder(1.2, 5, 1));
}
