using System.Text.Json.Nodes;
using NanoTune.Cli.Reports;
using static NanoTune.Cli.Shell.Figures;

namespace NanoTune.Cli.Serve.Results;

/// <summary>The gain schedule in a tune's result.</summary>
/// <param name="WorstMs">At and between the points; NaN until the tune has checked them all.</param>
internal sealed record TunedSchedule(IReadOnlyList<JsonNode?> Points, double WorstMs)
{
    private const double Rounding = 1e-3;

    private static readonly string[] Gains = ["kp", "ti", "td", "ty"];

    /// <summary>Empty until it has been checked.</summary>
    public string Verdict => WorstMs > 0
        ? $"The tune checked the schedule from {Format(Points[0].Number("at"))} to {Format(Points[^1].Number("at"))} % of span, "
            + $"where Ms is at most {WorstMs:0.00}."
        : "";

    /// <summary>Null if the result has none.</summary>
    public static TunedSchedule? Of(JsonObject result) => result.Member("details").Member("schedule") is JsonArray { Count: > 0 } points
        ? new TunedSchedule([.. points], result.Member("details").Number("worst_ms"))
        : null;

    public TextTable Table() => Points.Aggregate(
        new TextTable("At, % of span", ["", .. Gains, "Ms"]),
        (table, point) => table.Add([.. Gains.Prepend("at").Append("ms").Select(name => Format(point.Number(name)))]));

    /// <summary>Whether loop 0 or 1 has this schedule, unedited.</summary>
    public bool IsInUse(DeviceSettings settings, int loop)
    {
        double Set(int point, string name) => settings.Number($"{loop + 1}.schedule.{point + 1}.{name}");
        bool IsSame(double set, double tuned) => Math.Abs(set - tuned) <= Rounding * Math.Abs(tuned);
        return settings.Number($"{loop + 1}.schedule.points") == Points.Count && Points.Index().All(point =>
            IsSame(settings.UnitsOf(loop + 1).ToPercent(Set(point.Index, "at")), point.Item.Number("at"))
            && Gains.All(gain => IsSame(Set(point.Index, gain), point.Item.Number(gain))));
    }
}
