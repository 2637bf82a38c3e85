using System.Numerics;
using NanoTune.Cli.Reports;
using NanoTune.Cli.Serve.Trends;

namespace NanoTune.Cli.Serve.Results;

/// <summary>The HTML report of what the dashboard has seen: results, trends, events and settings.</summary>
internal static class SessionReport
{
    private const int Columns = 900;
    private const string TimeLabel = "time, s";

    /// <summary>With the trends between two times.</summary>
    public static HtmlReport Of(string source, DeviceMonitor monitor, DeviceView view, double from, double to)
    {
        string link = monitor.Problem is { } problem ? $" The link was down, so all of this is as last read. {problem}" : "";
        HtmlReport report = new HtmlReport($"NanoTune: {source}")
            .Paragraph($"Board '{view.Status.Board}', {DateTimeOffset.Now:yyyy-MM-dd HH:mm zzz}, at {monitor.Now:0} s on the trends' clock.{link}");
        List<Sample> trend = monitor.History.Trend(from, to, Columns);
        foreach ((int index, DeviceStatus.Loop loop) in view.Status.Loops.Index())
        {
            AddState(report.Heading($"Loop {index + 1}"), loop, view.InUse[index]);
            report.Add(Trends(trend, index, loop.Unit));
            AddResult(report, view.Results[index]);
        }

        if (monitor.Tunes.Entries() is { Count: > 1 } tunes)
        {
            report.Heading("Tunes").Add(Table(tunes));
        }

        return report
            .Heading("Events").Code(string.Join('\n', monitor.Events.Entries().Select(entry => $"{entry.Time,8:0} s  {entry.Text}")))
            .Heading("Settings").Paragraph("Sent to the console as one line, this restores them.")
            .Code("import " + string.Join(' ', view.Settings.Values.Select(setting => $"{setting.Key}={setting.Value}")));
    }

    private static void AddState(HtmlReport report, DeviceStatus.Loop loop, GainsInUse gains)
    {
        report.Paragraph($"State: {loop.State}.");
        if (loop.Fault.Length > 0)
        {
            report.Warning($"Fault {loop.Fault}. {loop.Cause}. {loop.Remedy}.");
        }

        foreach (string alarm in loop.Alarms ?? [])
        {
            report.Warning($"The loop has the alarm '{alarm}'.");
        }

        if (gains.Margins is { } margins)
        {
            string peak = margins.Ms is { } ms ? $": Ms is {ms:0.00}" : "";
            string text = $"On the model, the gains in use are {margins.Words}{peak}. {gains.Note}";
            _ = margins.Tone == "good" ? report.Paragraph(text) : report.Warning(text);
        }
    }

    private static TextTable Table(IEnumerable<TuneHistory.Entry> tunes) => tunes.Aggregate(
        new TextTable("Oldest first", "Ended, s", "Loop", "Method", "Outcome", "Setpoint", "kp", "ti", "td", "Ms"),
        (table, tune) => table.Add(
        [
            $"{tune.Time:0}", $"{tune.Loop}", tune.Method, tune.Outcome, tune.Setpoint,
            .. new[] { tune.Gains?.Kp, tune.Gains?.Ti, tune.Gains?.Td, tune.Ms }.Select(value => Shell.Figures.Format(value ?? double.NaN)),
        ]));

    private static Chart[] Trends(List<Sample> trend, int loop, string unit) =>
    [
        new Chart("Measurement", TimeLabel, unit)
            .Line("measurement", trend.Select(sample => (sample.Time, sample[loop].Measurement)))
            .Guide("setpoint", trend.Select(sample => (sample.Time, sample[loop].Setpoint))),
        new Chart("Output", TimeLabel, "%") { Height = 200 }.Line("", trend.Select(sample => (sample.Time, sample[loop].Output))),
    ];

    private static void AddResult(HtmlReport report, ResultView result)
    {
        string story = string.Join(' ', result.Sentences.Prepend(result.Headline));
        _ = result.IsBadNews ? report.Warning(story) : report.Paragraph(story);
        if (result.Warning.Length > 0)
        {
            report.Warning(result.Warning);
        }

        report.Add(result.Gains.Append(result.Findings).Where(table => table.Rows.Count > 0));
        foreach (ModelText model in result.Models)
        {
            report.Paragraph($"{model.Name}: {model.Words}").Code(model.Expression);
        }

        if (result.Nyquist is { } nyquist)
        {
            report.Add(NyquistChart.Create(
                nyquist.Title, nyquist.Ms, [.. nyquist.Curves.Select(curve => (curve.Name, curve.Points.Select(point => new Complex(point.Re, point.Im))))]));
        }
    }
}
