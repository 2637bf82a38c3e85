using System.Text.Json.Nodes;
using NanoTune.Cli.Reports;
using NanoTune.Cli.Tune;
using static NanoTune.Cli.Shell.Figures;
using static NanoTune.Cli.Shell.Terminal;

namespace NanoTune.Cli.Bench;

/// <summary>A bench's scores as a table, a report and JSON.</summary>
internal sealed class BenchOutput(string title, IReadOnlyList<BenchScore> scores)
{
    private string IaeLabel => scores[0].HasBest ? "load IAE / best" : "load IAE x Ku / Tu";

    public TextTable Summary()
    {
        var table = new TextTable(title, ["", .. scores.Select(score => score.Method)]);
        foreach ((string name, _, Func<BenchScore, double> value) in Figures())
        {
            table.Add([name, .. scores.Select(score => Format(value(score)))]);
        }

        return table;
    }

    public HtmlReport Report()
    {
        var chart = new Chart("Robustness against performance, for each stable loop that was applied", "true Ms", IaeLabel, logY: true) { Height = 520 };
        (double X, double Y)[][] clouds = [.. scores.Select(score => score.Applied.Where(run => double.IsFinite(run.RelativeIae)).Select(run => (run.Ms, run.RelativeIae)).ToArray())];
        foreach ((BenchScore score, (double, double)[] cloud) in scores.Zip(clouds))
        {
            chart.Dots(score.Method, cloud);
        }

        double[] heights = [.. clouds.SelectMany(cloud => cloud).Select(point => point.Y).DefaultIfEmpty(1)];
        chart.Guide("Ms asked of auto", [(scores[0].Runs[0].RequestedMs, 0.9 * heights.Min()), (scores[0].Runs[0].RequestedMs, 1.1 * heights.Max())]);
        return new HtmlReport("NanoTune: bench").Add(Summary()).Add(chart).Heading("Every run").Add(scores.Select(Details));
    }

    public JsonObject Json() => new() { ["plants"] = scores[0].Runs.Count, ["methods"] = new JsonArray([.. scores.Select(Json)]) };

    private static JsonObject Json(BenchRun run)
    {
        JsonObject json = run.Margins is null ? [] : TuneJson.Of(run.Margins);
        json.Insert(0, "plant", run.Plant.Name);
        json.Insert(1, "status", run.Status);
        json.Insert(2, "reason", run.Reason);
        if (run.Gains is { } gains)
        {
            (json["kp"], json["ti"], json["td"], json["tf"], json["ty"]) = (JsonNumber(gains.Kp), JsonNumber(gains.Ti), JsonNumber(gains.Td), JsonNumber(gains.Tf), JsonNumber(gains.Ty));
        }

        (json["load_iae"], json["relative_iae"], json["periods"]) = (JsonNumber(run.LoadIae), JsonNumber(run.RelativeIae), JsonNumber(run.Periods));
        json["overshoot"] = JsonNumber(run.Overshoot);
        json["num"] = new JsonArray([.. run.Plant.Model.Numerator.Select(JsonNumber)]);
        json["den"] = new JsonArray([.. run.Plant.Model.Denominator.Select(JsonNumber)]);
        json["delay"] = JsonNumber(run.Plant.Model.Delay);
        return json;
    }

    private JsonObject Json(BenchScore score)
    {
        var json = new JsonObject { ["method"] = score.Method };
        foreach ((_, string key, Func<BenchScore, double> value) in Figures())
        {
            json[key] = JsonNumber(value(score));
        }

        json["runs"] = new JsonArray([.. score.Runs.Select(Json)]);
        return json;
    }

    private IEnumerable<(string Name, string Key, Func<BenchScore, double> Value)> Figures()
    {
        yield return ("Applied", "applied", score => score.Count("applied"));
        yield return ("  and unstable", "unstable", score => score.Unstable);
        yield return ($"  with true Ms <= {Format(scores[0].MsBound)}", "robust", score => score.Robust);
        if (scores[0].HasBest)
        {
            yield return ("    and IAE <= 1.25 x best", "robust_within_125", score => score.RobustAndWithin(1.25));
            yield return ("    and IAE <= 1.4 x best", "robust_within_140", score => score.RobustAndWithin(1.4));
        }

        yield return ($"  with overshoot < {BenchScore.CalmOvershoot} %", "calm", score => score.Calm);
        yield return ("Rejected", "rejected", score => score.Count("rejected"));
        yield return ($"  with true Ms < {BenchScore.HarmlessMs}", "rejected_harmless", score => score.RejectedHarmless);
        yield return ($"All results with true Ms < {BenchScore.HarmlessMs}", "harmless", score => score.Harmless);
        yield return ("Failed or aborted", "failed", score => score.Count("failed") + score.Count("aborted"));
        yield return ("Median Ms", "median_ms", score => score.MedianMs);
        yield return ("Worst Ms", "worst_ms", score => score.WorstMs);
        yield return ($"Median {IaeLabel}", "median_relative_iae", score => score.MedianRelativeIae);
        yield return ("Median time / Tu", "median_periods", score => score.MedianPeriods);
        if (scores.Any(score => double.IsFinite(score.WorstPointGainError)))
        {
            yield return ("Relay's point, worst %", "worst_point_percent", score => score.WorstPointGainError);
            yield return ("Relay's point, worst deg", "worst_point_degrees", score => score.WorstPointPhaseError);
        }
    }

    private TextTable Details(BenchScore score)
    {
        var table = new TextTable(score.Method, "plant", "result", "time / Tu", "kp", "ti", "td", "true Ms", "gain margin", IaeLabel);
        foreach (BenchRun run in score.Runs)
        {
            double[] figures = run.Gains is { } gains ? [gains.Kp, gains.Ti, gains.Td, run.Ms, run.Margins!.GainMargin, run.RelativeIae] : [];
            table.Add([run.Plant.Name, $"{run.Status} {run.Reason}", Format(run.Periods), .. figures.Select(value => Format(value))]);
        }

        return table;
    }
}
