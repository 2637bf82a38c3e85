using System.Text.Json.Nodes;
using MathNet.Numerics.Statistics;
using NanoTune.Cli.Analysis;
using NanoTune.Cli.Reports;
using static NanoTune.Cli.Shell.Figures;
using static NanoTune.Cli.Shell.Terminal;

namespace NanoTune.Cli.Bench.Rigs;

/// <summary>The scores of a series of rigs as tables, a report and JSON.</summary>
/// <param name="title">What was run.</param>
/// <param name="scores">Every rig's.</param>
/// <param name="isSafetyRun">Whether only stability is judged, and only the worst runs are listed.</param>
/// <param name="baseline">An earlier run's kp/ti, by rig.</param>
internal sealed class RigsOutput(
    string title, IReadOnlyList<RigScore> scores, bool isSafetyRun, IReadOnlyDictionary<string, double> baseline)
{
    private const int WorstListed = 12;

    public IEnumerable<TextTable> Tables()
    {
        var families = new TextTable(title, ["", .. Figures().Select(figure => figure.Name)]);
        foreach ((string family, RigScore[] members) in Families())
        {
            families.Add([family, .. Figures().Select(figure => Format(figure.Value(members)))]);
        }

        return [families, List("The worst", Worst())];
    }

    public HtmlReport Report()
    {
        HtmlReport report = new HtmlReport("NanoTune: bench").Add(Tables());
        if (isSafetyRun)
        {
            double[] peaks = [.. scores.Select(score => score.SampledMs).Where(double.IsFinite).OrderDescending()];
            var tail = new Chart("How many applied loops exceed each Ms", "Ms of the sampled loop", "loops", logY: true);
            return report.Add(
                tail.Line("", peaks.Index().DistinctBy(peak => (int)(100 * peak.Item)).Select(peak => (peak.Item, peak.Index + 1.0))));
        }

        // The palette has too few colours for twelve families in one picture.
        foreach (IGrouping<string, RigScore>[] some in scores.GroupBy(score => score.Rig.Family).Chunk(6))
        {
            var chart = new Chart("Robustness against time", "true Ms", "time over the floor", logY: true) { Height = 420 };
            foreach (IGrouping<string, RigScore> family in some)
            {
                chart.Dots(family.Key, family.Where(score => double.IsFinite(score.Ms)).Select(score => (score.Ms, score.TimeOverFloor)));
            }

            report.Add(chart.Guide("success", [(RigRun.SuccessfulMs, 1), (RigRun.SuccessfulMs, 20)]));
        }

        return report.Add(List("Every rig", scores));
    }

    public JsonObject Json()
    {
        JsonObject json = Json(scores);
        json["families"] =
            new JsonObject(Families().SkipLast(1).Select(family => KeyValuePair.Create(family.Name, (JsonNode?)Json(family.Members))));
        json["runs"] = new JsonArray([.. (isSafetyRun ? Worst() : scores).Select(Json)]);
        return json;
    }

    private static JsonObject Json(RigScore score) => new()
    {
        ["plant"] = score.Rig.Name,
        ["status"] = score.Status,
        ["reason"] = score.Reason,
        ["success"] = score.IsSuccess,
        ["kept"] = score.IsKept,
        ["ms"] = JsonNumber(score.Ms),
        ["sampled_ms"] = JsonNumber(score.SampledMs),
        ["duration"] = JsonNumber(score.Duration),
        ["floor"] = JsonNumber(score.Floor),
        ["highest"] = JsonNumber(score.Highest),
        ["kp"] = JsonNumber(score.Gains?.Kp ?? double.NaN),
        ["ti"] = JsonNumber(score.Gains?.Ti ?? double.NaN),
        ["td"] = JsonNumber(score.Gains?.Td ?? double.NaN),
        ["parameters"] = string.Join(',', score.Parameters),
    };

    private static double Quantile(IEnumerable<double> values, double share) =>
        values.Where(value => !double.IsNaN(value)).QuantileCustom(share, QuantileDefinition.EmpiricalInvCDF);

    private static TextTable List(string heading, IEnumerable<RigScore> listed)
    {
        var table = new TextTable(heading, "rig", "result", "time, s", "/ floor", "highest", "true Ms", "kp", "ti", "td");
        foreach (RigScore score in listed)
        {
            double[] gains = score.Gains is { } applied ? [score.Ms, applied.Kp, applied.Ti, applied.Td] : [];
            double[] figures = [score.Duration, score.TimeOverFloor, score.Highest, .. gains];
            table.Add([score.Rig.Name, score.Outcome, .. figures.Select(value => Format(value))]);
        }

        return table;
    }

    private JsonObject Json(IReadOnlyList<RigScore> members) =>
        new(Figures().Select(figure => KeyValuePair.Create(figure.Key, JsonNumber(figure.Value(members)))));

    private IEnumerable<(string Name, RigScore[] Members)> Families() =>
        scores.GroupBy(score => score.Rig.Family).Select(family => (family.Key, family.ToArray())).Append(("all", [.. scores]));

    // Every fault is listed, and then the slowest or the least robust.
    private IEnumerable<RigScore> Worst() => isSafetyRun
        ? scores.Where(score => score.IsApplied).OrderByDescending(score => score.SampledMs)
            .Take(Math.Max(WorstListed, scores.Count(score => score.IsUnstable || score.IsRinging)))
        : scores.OrderBy(score => score.IsSuccess).ThenByDescending(score => score.TimeOverFloor)
            .Take(Math.Max(WorstListed, scores.Count(score => !score.IsSuccess)));

    private IEnumerable<(string Name, string Key, Func<IReadOnlyList<RigScore>, double> Value)> Figures()
    {
        yield return ("rigs", "rigs", all => all.Count);
        yield return ("applied", "applied", all => all.Count(score => score.IsApplied));
        if (isSafetyRun)
        {
            yield return ("unstable", "unstable", all => all.Count(score => score.IsUnstable));
            yield return ("ringing", "ringing", all => all.Count(score => score.IsRinging));
            yield return ($"Ms > {SampledLoop.RingingMs}", "above_3", all => all.Count(score => score.SampledMs > SampledLoop.RingingMs));
            yield return ($"Ms > {BenchScore.HarmlessMs}", "above_2", all => all.Count(score => score.SampledMs > BenchScore.HarmlessMs));
        }
        else
        {
            yield return ("success", "success", all => all.Count(score => score.IsSuccess));
        }

        yield return ("median Ms", "median_ms", all => Quantile(all.Select(score => score.Ms), 0.5));
        yield return ("worst Ms", "worst_ms", all => Quantile(all.Select(score => score.Ms), 1));
        if (isSafetyRun)
        {
            yield break;
        }

        yield return ("time / floor", "median_time", all => Quantile(all.Select(score => score.TimeOverFloor), 0.5));
        yield return ("90th %", "p90_time", all => Quantile(all.Select(score => score.TimeOverFloor), 0.9));
        yield return ("highest", "highest", all => all.Max(score => score.Highest));
        yield return ("kp/ti", "median_ki", all => Quantile(all.Select(score => score.IntegralGain), 0.5));
        if (baseline.Count > 0)
        {
            yield return ("/ baseline", "median_ki_ratio", all =>
                Quantile(all.Select(score => score.IntegralGain / baseline.GetValueOrDefault(score.Rig.Name, double.NaN)), 0.5));
        }
    }
}
