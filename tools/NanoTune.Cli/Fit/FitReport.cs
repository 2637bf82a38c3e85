using NanoTune.Cli.Fit.Logs;
using NanoTune.Cli.Fit.Models;
using NanoTune.Cli.Reports;

namespace NanoTune.Cli.Fit;

/// <summary>The HTML report of a fit: the models over the data, and every rule's console lines.</summary>
internal static class FitReport
{
    // Each of this many stretches keeps its extremes, which is all that a picture can show.
    private const int Stretches = 900;

    public static HtmlReport Of(FitResult result)
    {
        HtmlReport report = new HtmlReport($"NanoTune: models of {result.FileName}").Paragraph(string.Join(' ', FitText.Source(result)));
        result.Warnings.ToList().ForEach(warning => report.Warning(warning.Text));
        report.Add(Charts(result.Log, result.Models)).Add(FitText.Tables(result));
        foreach (Offer offer in result.Offers.Where(offer => offer.Objection is null))
        {
            report.Heading($"Console lines for {offer.Rule}").Code(string.Join('\n', result.Lines(offer)));
            report.Paragraph(FitText.AsOneLine).Code(result.Import(offer)!);
        }

        return report;
    }

    private static Chart[] Charts(Log log, ModelSet models)
    {
        Recording recording = log.Recording;
        double unit = log.TimeUnit.Seconds;
        IEnumerable<(double X, double Y)> Drawn(IEnumerable<(double Time, double Value)> points, int count) => points
            .Chunk(1 + (count / Stretches))
            .SelectMany(stretch => stretch.Length <= 4 ? stretch : new[] { stretch[0], stretch.MinBy(point => point.Value), stretch.MaxBy(point => point.Value), stretch[^1] }.OrderBy(point => point.Time).AsEnumerable())
            .Select(point => (point.Time / unit, point.Value));
        Chart New(string title, string label, int height) =>
            new Chart(title, $"time, {log.TimeUnit.Name}", label) { Height = height }.Within(recording.Start / unit, recording.End / unit, double.NaN, double.NaN);

        Chart fit = New("The models over the measurement", Label(log.Output), 380).Line("measured", Drawn(recording.Samples, recording.Samples.Length));
        foreach (FittedModel model in models.All)
        {
            fit.Line(FitText.Name(model), Drawn(model.Recording.Samples.Zip(model.Errors, (sample, error) => (sample.Time, sample.Value - error)), model.Errors.Length));
        }

        FittedModel best = models.Best;
        return
        [
            fit,
            New("The input", Label(log.Input), 180).Line("", Drawn(Staircase(recording), 2 * recording.Changes.Length)),
            New($"The measurement less the {FitText.Name(best)} model", log.Output.Unit, 180)
                .Line("", Drawn(best.Recording.Samples.Zip(best.Errors, (sample, error) => (sample.Time, error)), best.Errors.Length)),
        ];
    }

    private static string Label(LogSignal signal) => string.Join(", ", new[] { signal.Column.Name, signal.Unit }.Where(part => part.Length > 0));

    private static IEnumerable<(double Time, double Value)> Staircase(Recording recording)
    {
        double held = recording.FirstInput;
        yield return (recording.Start, held);
        foreach ((double time, double value) in recording.Changes)
        {
            yield return (time, held);
            yield return (time, held = value);
        }

        yield return (recording.End, held);
    }
}
