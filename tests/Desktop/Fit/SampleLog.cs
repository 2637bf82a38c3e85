using System.Globalization;
using System.Text;
using NanoTune.Cli.Fit.Logs;
using NanoTune.Tests.Desktop.Cli;

namespace NanoTune.Tests.Desktop.Fit;

/// <summary>One test, to be saved in many ways. It has a sample every 0.5 s, and a step from 40 to 1250 at 5 s.</summary>
internal static class SampleLog
{
    public static readonly (double T, double U, double Y)[] Rows =
        [.. Enumerable.Range(0, 60).Select(i => (i * 0.5, i < 10 ? 40.0 : 1250, -3.25 + (i * 0.5)))];

    // The rows pass midnight, and with it the end of a month that could be a day.
    public static readonly DateTime Start = new(2025, 2, 1, 23, 59, 50);

    public static readonly NumberFormatInfo German = new() { NumberDecimalSeparator = ",", NumberGroupSeparator = "." };

    /// <summary>A line for each row, from its seconds, input, measurement, milliseconds, number and date.</summary>
    public static string Lines(string format, IFormatProvider numbers = null) => string.Concat(Rows.Select((row, i) =>
        string.Format(
            numbers ?? CultureInfo.InvariantCulture, format + "\n", row.T, row.U, row.Y, row.T * 1000, i, Start.AddSeconds(row.T))));

    public static Log Read(string text, Func<LogRequest, LogRequest> adjust = null) => Read(Encoding.UTF8.GetBytes(text), adjust);

    public static Log Read(byte[] contents, Func<LogRequest, LogRequest> adjust = null)
    {
        using var folder = new TemporaryFolder();
        var request = new LogRequest(folder.PathOf("log"));
        File.WriteAllBytes(request.Path, contents);
        return LogReader.Read(adjust?.Invoke(request) ?? request);
    }

    public static void IsTheTest(Log log, string name)
    {
        Assert.AreEqual(40, log.Recording.FirstInput, 1e-9, name);
        CollectionAssert.AreEqual(
            new[] { (5.0, 1250.0) }, log.Recording.Changes.Select(change => (Math.Round(change.Time, 2), change.Value)).ToArray(), name);
        CollectionAssert.AreEqual(Rows.Select(row => (row.T, row.Y)).ToArray(),
            log.Recording.Samples.Select(sample => (Math.Round(sample.Time, 2), sample.Value)).ToArray(), name);
    }
}
