using System.Text.RegularExpressions;

namespace NanoTune.Cli.Fit.Logs;

/// <summary>The time between rows that a file states: in a line above its table, or in a column of one value.</summary>
/// <param name="Seconds">The period.</param>
/// <param name="Line">Where it stands.</param>
/// <param name="HasUnit">False if seconds were assumed.</param>
internal sealed partial record StatedPeriod(double Seconds, int Line, bool HasUnit)
{
    private const string Name = @"(?:(?:sampl(?:e|ing)|scan|log(?:ging)?|time|update|record(?:ing)?)[ _]?(?:period|time|interval|step|"
        + @"(?<rate>rate|freq(?:uency)?))"
        + @"|period|interval|delta[ _]?[xt]|dt|ts|(?<rate>fs|rate)|abtastzeit|(?<rate>abtastrate))(?:[ _]?[(\[]?(?<unit>[mµu]?s|sec"
        + @"|seconds|min|k?hz)\b[)\]]?)?";

    [GeneratedRegex(
        $@"(?:^|[#%/*,;|\t])\s*{Name}[\s:=,;|]+(?<value>[0-9]+(?:[.,][0-9]+)?(?:e[-+]?[0-9]+)?)(?![0-9:/.-])[\s,;|]*(?<unit>[\p{{L}}/]+)?",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex Statement { get; }

    [GeneratedRegex($"^{Name}$", RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex Heading { get; }

    /// <summary>Whether a column holds the period, and so is no signal.</summary>
    public static bool IsIn(Column column, Layout layout) =>
        Heading.IsMatch(column.Heading) && layout.Numbers(column).Distinct().Count() == 1;

    /// <summary>Null if the file states none, or several that differ.</summary>
    public static StatedPeriod? Find(Layout layout)
    {
        IEnumerable<Row> columns = layout.ValueColumns.Where(column => IsIn(column, layout))
            .Select(column => new Row(layout.Sample[0].Line, [column.Heading, layout.Cells(column).First(Cell.IsValue)]));
        StatedPeriod[] found =
            [.. layout.Titles.Concat(columns).Select(Read).OfType<StatedPeriod>().DistinctBy(period => (float)period.Seconds)];
        return found is [var only] ? only : null;
    }

    private static StatedPeriod? Read(Row row)
    {
        Match match = Statement.Match(string.Join('\t', row.Cells));
        if (!match.Success || NumberCell.Read(match.Groups["value"].Value) is not { Value: > 0 and var value })
        {
            return null;
        }

        string[] units = [.. match.Groups["unit"].Captures.Select(unit => unit.Value.ToLowerInvariant())];
        double? Period(string unit) => unit switch
        {
            "hz" or "s/s" or "sps" or "samples/s" => 1 / value,
            "khz" or "ks/s" => 0.001 / value,
            _ => TimeUnit.Find(unit)?.Seconds * value,
        };

        // A bare rate may be either a period or its inverse. LabVIEW's Delta_X is always in seconds.
        return units.Select(Period).FirstOrDefault(period => period is not null) is { } seconds ? new StatedPeriod(seconds, row.Line, true)
            : match.Groups["rate"].Success ? null
            : new StatedPeriod(value, row.Line, row[0] == "Delta_X");
    }
}
