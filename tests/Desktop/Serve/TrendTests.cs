using NanoTune.Cli.Serve;
using NanoTune.Cli.Serve.Trends;
using NanoTune.Tests.Desktop.Cli;

namespace NanoTune.Tests.Desktop.Serve;

[TestClass]
public class TrendTests
{
    private const double Day = 86_400;
    private const double Period = 0.1;

    [TestMethod]
    public void ThreeDaysOfScansKeepTheirPeaksAndGapsInAFewPoints()
    {
        const int Spike = 123_457, Gap = 1_000_003, Scans = 3 * 864_000;
        var history = new History();
        for (int scan = 0; scan < Scans; scan++)
        {
            history.Add(scan == Gap ? Sample.Gap(scan * Period) : At(scan * Period, scan == Spike ? 99 : 50 + (scan % 3)));
        }

        List<Sample> all = history.Trend(0, 3 * Day, columns: 1000);
        Assert.IsInRange(1000, 2010, all.Count);
        Assert.IsTrue(all.Zip(all.Skip(1)).All(pair => pair.First.Time < pair.Second.Time));
        Assert.AreEqual(0, all[0].Time);
        Assert.AreEqual((Scans - 1) * Period, all[^1].Time);
        Assert.AreEqual(Spike * Period, all.Single(sample => sample.First.Measurement == 99).Time, 3 * Day / 500);
        Assert.AreEqual(Gap * Period, all.Single(sample => sample.IsGap).Time);
        Assert.HasCount(History.Capacity, history.Scans(0, 3 * Day));
    }

    [TestMethod]
    public void TheHistoryAndTheEventsStopGrowing()
    {
        var history = new History();
        var events = new EventLog();
        const int Scans = 12_000_000;
        for (int scan = 0; scan < Scans; scan++)
        {
            history.Add(At(scan * Period, 50));
        }

        Array.ForEach([.. Enumerable.Range(0, 1000)], number => events.Add(number, new string('x', 10_000)));

        // Fourteen days went in, and the last ten are left.
        Assert.AreEqual(10.67, ((Scans * Period) - history.Trend(0, 1e9, 1000)[0].Time) / Day, 0.01);
        Assert.HasCount(EventLog.Capacity, events.Entries());
        Assert.IsLessThan(500, events.Entries()[^1].Text.Length);
    }

    [TestMethod]
    public void ThinningKeepsAStepsDirection()
    {
        Assert.AreEqual("1 9", string.Join(' ', Envelope.Of([At(0, 5), At(1, 1), At(2, 9), At(3, 5)]).Select(sample => sample.First.Measurement)));
        Assert.AreEqual("9 1", string.Join(' ', Envelope.Of([At(0, 9), At(1, 9), At(2, 1), At(3, 1)]).Select(sample => sample.First.Measurement)));
    }

    [TestMethod]
    [DataRow("auto", "auto")]
    [DataRow("=1+1", "'=1+1")]
    [DataRow("+1", "'+1")]
    [DataRow("-1+1", "'-1+1")]
    [DataRow(" @SUM(A1)", "' @SUM(A1)")]
    [DataRow("a;=1+1", "\"a;'=1+1\"")]
    [DataRow("\"=1+1\"", "\"'\"\"=1+1\"\"\"")]
    public void TextInALogIsNeverAFormulaAndNegativeNumbersStayNumbers(string state, string cell) =>
        Assert.AreEqual($"1.5,-2.25,50,0,{cell}\n", CsvLog.Row(Sample.Parse($"log,1.500,-2.25,50.00,0.00,{state}", 1).Value, 1));

    [TestMethod]
    public void AUnitCannotBreakOutOfItsHeading() =>
        Assert.StartsWith("time (s),\"measurement 1 (\"\",=1+1) [-5..5]\",", CsvLog.Header([new Units("\",=1+1", -5, 5)]));

    [TestMethod]
    public void ARecordingThatCannotBeWrittenSaysSoAndEnds()
    {
        using var folder = new TemporaryFolder();
        using var recorder = new Recorder(folder.PathOf("removed"));
        recorder.Start([new Units("%", 0, 100)]);
        recorder.Add([At(0, 1)]);
        Assert.IsFalse(recorder.Latest.IsOn);
        Assert.Contains("removed", recorder.Latest.Problem);
    }

    private static Sample At(double time, double measurement) => new(time, new Reading(measurement, 50, 0, "auto"), Reading.Blank);
}
