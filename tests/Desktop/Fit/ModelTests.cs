using static NanoTune.Tests.Desktop.Fit.LoggedTest;

namespace NanoTune.Tests.Desktop.Fit;

[TestClass]
public class ModelTests
{
    private const string Plant = "2exp(-3.3s)/(20s+1)";

    private static readonly (string, double)[] Truth = [("fopdt.k", 2), ("fopdt.t", 20), ("fopdt.l", 3.3)];

    [TestMethod]
    public void AStepGivesItsPlantAndItsNoise()
    {
        var run = Fitted(Csv(Of(Plant, Step(10), 150, 0.5, 0.1)));

        run.HasWithin(2, Truth);
        run.HasWithin(10, ("fopdt.rms", 0.1));
        Assert.AreEqual("fopdt", (string)run.Json["best"]);
        Assert.IsEmpty(run.Warnings());
    }

    [TestMethod]
    public void TheIntegratorOfASettledStepDoesNotClaimTheOtherDirection()
    {
        var run = Fitted(Csv(Of(Plant, Step(10), 200, 0.5, 0.02)));

        Assert.IsGreaterThan(0, run.Number("integrating.k"));
        Assert.IsLessThan(0.9, run.Number("integrating.r2"));
    }

    [TestMethod]
    [DataRow("-1.5exp(-2s)/((15s+1)(6s+1))", -1.5, 9.4868, 1.1068)]
    [DataRow("exp(-2s)/(8s+1)^2", 1, 8, 1)]
    [DataRow("exp(-2s)/(25s^2+2s+1)", 1, 5, 0.2)]
    public void TwoLagsOrAResonanceGiveTheSecondOrderModel(string plant, double gain, double time, double damping)
    {
        var run = Fitted(Csv(Of(plant, Step(10), 150, 0.5, 0.01)));

        run.HasWithin(2, ("sopdt.k", gain), ("sopdt.tau", time), ("sopdt.zeta", damping), ("sopdt.l", 2));
        Assert.AreEqual("sopdt", (string)run.Json["best"]);
        Assert.AreEqual(gain < 0 ? "reverse" : "direct", (string)run.Json["action"]);
    }

    [TestMethod]
    [DataRow(0)]
    [DataRow(60)]
    public void AnIntegratorIsFoundWhetherOrNotItStartsInBalance(int rowsSkipped)
    {
        var run = Fitted(Csv(Of("0.05exp(-2s)/(s(4s+1))", (t, _) => t < 10 ? 40 : t < 50 ? 50 : t < 90 ? 35 : 40, 130, 0.5, 0.02).Skip(rowsSkipped)));

        run.HasWithin(3, ("integrating.k", 0.05), ("integrating.t", 4), ("integrating.l", 2));
        Assert.AreEqual("integrating", (string)run.Json["best"]);
    }

    [TestMethod]
    [DataRow(0)]
    [DataRow(333)]
    public void ARelayTestGivesItsPlantAlsoFromTheMiddleOfACycle(int rowsSkipped)
    {
        double output = 50;
        var rows = Of(Plant, (_, y) => output = y > 20.3 ? 30 : y < 19.7 ? 50 : output, 200, 0.2, 0.02);

        Fitted(Csv(rows.Skip(rowsSkipped))).HasWithin(3, Truth);
    }

    [TestMethod]
    public void ASetpointStepUnderPiControlGivesThePlantAndNotTheController()
    {
        double integral = 40;
        var rows = Of(Plant, (t, y) => (t < 20 ? 20 : 25) - y is var error ? (1.5 * error) + (integral += 1.5 * error * 0.5 / 15) : 0, 150, 0.5, 0.05);

        Fitted(Csv(rows)).HasWithin(3, Truth);
    }

    [TestMethod]
    public void ADeadTimeFarLongerThanTheLagIsFoundUnderARandomInput()
    {
        var random = new Random(3);
        double input = 40;
        var rows = Of("exp(-47s)/(3s+1)", (t, _) => input = t > 5 && random.NextDouble() < 0.1 ? 40 + random.Next(-9, 10) : input, 500, 0.5, 0.05);

        Fitted(Csv(rows)).HasWithin(2, ("fopdt.k", 1), ("fopdt.t", 3), ("fopdt.l", 47));
    }

    [TestMethod]
    public void UnevenSamplesAreFittedAtTheirOwnTimes()
    {
        var random = new Random(2);

        Fitted(Csv(Of(Plant, Step(10), 150, 0.1).Where(row => row.T == 10 || random.NextDouble() < (row.T < 30 ? 0.4 : 0.05)))).HasWithin(0.1, Truth);
    }

    [TestMethod]
    public void ALongLogOfAFastProcessKeepsItsDetail() =>
        Fitted(Csv(Of("2exp(-0.7s)/(1.5s+1)", (t, _) => t % 14 < 6 ? 40 : 50, 2000, 0.2, 0.1))).HasWithin(1, ("fopdt.k", 2), ("fopdt.t", 1.5), ("fopdt.l", 0.7));

    [TestMethod]
    [DataRow(70, 2.0)]
    [DataRow(10, 2.8)]
    public void ASecondActuatorIsAllowedForUnlessItMovesTogetherWithTheFirst(double at, double gain)
    {
        var both = Of(Plant, Step(10), 200, 0.5, 0.02).Zip(Of("0.8exp(-3s)/((20s+1)(2s+1))", Step(at), 200, 0.5));
        var run = Fitted(string.Join('\n', both.Select(row => $"{row.First.T},{row.First.U},{row.Second.U},{row.First.Y + row.Second.Y}").Prepend("time,pump 1,pump 2,level")));

        run.HasWithin(3, ("fopdt.k", gain));
        Assert.AreEqual(at == 10, run.Warnings().Contains("other-input"));
    }

    [TestMethod]
    public void ALogThatStartsWithItsStepNeedsTheEarlierInput()
    {
        string log = Csv(Of(Plant, Step(0), 150, 0.5, 0.01));

        Assert.Contains("--input-before", Fitted(log).Error);
        Fitted(log, "--input-before 40 --json").HasWithin(1, Truth);
    }

    [TestMethod]
    public void ADisturbanceIsWarnedOfAndCanBeCutOff()
    {
        string log = Csv(Of(Plant, Step(10), 300, 0.5, 0.05).Select(row => row with { Y = row.Y - (row.T is > 200 and < 240 ? 8 : 0) }));

        Assert.Contains("poor-fit", Fitted(log).Warnings());
        Fitted(log, "--from 5 --to 190 --json").HasWithin(2, Truth);
    }

    [TestMethod]
    [DataRow("2exp(-3s)/(200s+1)", 0.5, 0.02, "not-settled")]
    [DataRow("0.1exp(-3s)/(20s+1)", 0.5, 0.2, "noisy")]
    [DataRow("2exp(-3s)/(10s+1)", 5.0, 0.02, "slow-log")]
    [DataRow("2exp(-3s)/(40s+1)", 7.0, 0.02, "few-samples")]
    [DataRow("2/(20s+1)", 0.5, 0.02, "no-dead-time")]
    public void AWeakTestIsWarnedOf(string plant, double period, double noise, string code) =>
        Assert.Contains(code, Fitted(Csv(Of(plant, Step(20), 150, period, noise))).Warnings());

    [TestMethod]
    [DataRow("0.00001/(20s+1)", "no-model")]
    [DataRow("2/(0.01s+1)", "too-fast")]
    public void DataThatSupportsNoModelGetsNoGains(string plant, string code)
    {
        var run = Fitted(Csv(Of(plant, Step(20), 150, 0.5, 0.1)));

        Assert.AreEqual(1, run.ExitCode);
        Assert.Contains(code, run.Warnings());
        Assert.IsEmpty(run.Json["gains"].AsObject());
    }

    // A tank with dh/dt = 0.08·u − 0.8·√h. At h = 49 its gain is 1.4 and its lag 17.5 s.
    [TestMethod]
    public void TheFillingOfATankIsLeftOutOfTheTestThatFollows()
    {
        var pipe = new Queue<double>(new double[4]);
        double level = 0, pump = 0;
        var rows = Enumerable.Range(0, 600).Select(scan =>
        {
            pump = scan < 40 ? 0 : level > 50 ? 60 : level < 48 ? 80 : pump;
            var row = (scan * 0.5, pump, level);
            pipe.Enqueue(pump);
            level += 0.5 * ((0.08 * pipe.Dequeue()) - (0.8 * Math.Sqrt(level)));
            return row;
        }).ToArray();

        var run = Fitted(Csv(rows));

        run.HasWithin(5, ("fopdt.k", 1.4), ("fopdt.t", 17.5), ("fopdt.l", 2));
        Assert.Contains("start-up", run.Warnings());
        Assert.AreEqual(600, Fitted(Csv(rows), "--from 0 --json").Number("samples"));
    }

    [TestMethod]
    public void ADriftThatIgnoresTheInputGetsNoGains()
    {
        var run = Fitted(Csv(Of("0.00001/(20s+1)", Step(20), 150, 1, 0.05).Select(row => row with { Y = row.Y + (0.05 * row.T) })));

        Assert.AreEqual(1, run.ExitCode);
        Assert.Contains("no-model", run.Warnings());
    }

    // No model has a zero, so the gain is only near. An initial state would fit better, with a gain that is several times off.
    [TestMethod]
    public void AnInverseResponseIsNotTakenForAMovingStart() =>
        Fitted(Csv(Of("0.5(1-30s)/(20s+1)^2", Step(20), 300, 1, 0.01))).HasWithin(20, ("fopdt.k", 0.5), ("sopdt.k", 0.5));

    [TestMethod]
    public void ASensorAtTheEndOfItsRangeIsWarnedOf() =>
        Assert.Contains("clipped", Fitted(Csv(Of(Plant, Step(10), 150, 1, 0.1).Select(row => row with { Y = Math.Min(33, row.Y) }))).Warnings());

    [TestMethod]
    public void ACoarseSensorThatSettlesIsNotTakenForClipped() =>
        Assert.IsEmpty(Fitted(Csv(Of(Plant, Step(10), 200, 1).Select(row => row with { Y = Math.Round(row.Y, 1) }))).Warnings());

    [TestMethod]
    public void ALogThatIsAveragedDownKeepsItsPlant() => Fitted(Csv(Of(Plant, Step(10), 150, 0.003, 0.1))).HasWithin(0.5, Truth);

    [TestMethod]
    public void AControllerAnsweringNoiseIsNotTakenForTheProcess()
    {
        var run = Fitted(Csv(Of(Plant, (_, y) => 40 + (1.5 * (20 - y)), 300, 0.5, 0.2)));

        Assert.AreEqual(1, run.ExitCode, run.Output);
        Assert.Contains("cannot support a model", run.Error);
    }
}
