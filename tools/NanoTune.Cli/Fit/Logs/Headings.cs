using System.Text.RegularExpressions;

namespace NanoTune.Cli.Fit.Logs;

/// <summary>Finds the names of a table's columns in the rows above it.</summary>
/// <param name="valueColumns">The columns that hold numbers or times.</param>
/// <param name="width">How many cells the table's rows have.</param>
/// <param name="file">How the rows were parted.</param>
internal sealed partial class Headings(int[] valueColumns, int width, LogFile file)
{
    private const int MostRows = 8;

    private static readonly HashSet<string> Units = new(
        ["%", "-", "c", "k", "f", "degc", "degf", "v", "mv", "a", "ma", "w", "kw", "mm", "cm", "m", "l", "bar", "mbar", "pa", "kpa", "psi",
        "rpm", "gpm", "ph", "pct", "percent", "counts"],
        StringComparer.OrdinalIgnoreCase);

    [GeneratedRegex(@"^[\w ]+[:=] ?[-+]?[0-9]|^mode:[DQ]")]
    private static partial Regex Setting { get; }

    // A reply of the console, or a line of the ESP32's own log.
    [GeneratedRegex(@"^(?:ok|error|[EWID] \([0-9]+\)) .* ")]
    private static partial Regex Message { get; }

    [GeneratedRegex(@"\s{2,}")]
    private static partial Regex WideGap { get; }

    /// <summary>The columns, and the row that names them if there is one.</summary>
    /// <param name="above">The rows above the table.</param>
    /// <param name="first">The table's first row.</param>
    public (Column[] Columns, Row? Header) Find(Row[] above, Row first)
    {
        if (OfConsole(first) is { } console)
        {
            return ([.. console.Select((heading, i) => new Column(i, heading))], null);
        }

        Row[] candidates = [.. above.Select(Reparted).Where(IsCandidate)];
        if (candidates.Length == 0)
        {
            return (file.IsStamped ? [new Column(0, TerminalLine.Heading)] : [], null);
        }

        // Exports put tags, descriptions and units in rows of their own, and a device may print a message between its header and its rows.
        Row[] block = candidates[Math.Max(0, candidates.Length - MostRows)..];
        Row[] named = [.. block.Where((row, i) => i == 0 || !IsUnits(row))];
        Row names = named.Reverse().MaxBy(row => (Cells(row).Where(Cell.IsText).Distinct().Count(), Math.Min(2, KnownNames(row))));
        Row? units = block.Where(row => row.Line > names.Line && IsUnits(row)).Cast<Row?>().LastOrDefault();
        Row[] others = [.. named.Where(row => row.Line != names.Line && row.Cells.Length == names.Cells.Length)];
        Column Described(string name, int i) => file.IsStamped && i == 0 && !Cell.IsText(name) ? new Column(0, TerminalLine.Heading)
            : new Column(i, Tidy(units?[i].Trim('(', ')', '[', ']') is { Length: > 0 } unit && !IsLabel(unit) ? $"{name} ({unit})" : name))
            {
                OtherNames = [.. others.Select(row => Tidy(row[i])).Where(other => other.Length > 0)],
            };
        return ([.. names.Cells.Select(Described)], names);
    }

    /// <summary>How many of a row's cells name a time or a signal.</summary>
    public static int KnownNames(Row row) =>
        row.Cells.Select(cell => new Column(0, cell)).Count(column => Roles.Of(column) != Role.Unknown || Roles.NamesTime(column));

    private static string Tidy(string cell) => Cell.Printable(cell).TrimStart('#').Trim();

    private static bool IsUnit(string cell) =>
        cell is ['(' or '[' or '°', ..] || cell.AsSpan().ContainsAny('/', ':') || Units.Contains(cell) || TimeUnit.Find(cell) is not null;

    private static bool IsLabel(string cell) => cell.TrimEnd(':').ToLowerInvariant() is "unit" or "units" or "einheit" or "eu";

    // The lines of the console's "stream log" have no header.
    private string[]? OfConsole(Row row)
    {
        int start = Array.IndexOf(row.Cells, "log");
        if (start < 0 || width - start is not (6 or 10) || Cell.IsValue(row[start + 5]))
        {
            return null;
        }

        static string[] Of(int loop) => [$"measurement {loop}", $"setpoint {loop}", $"output {loop} (%)", $"state {loop}"];
        return [file.IsStamped ? TerminalLine.Heading : "", .. Enumerable.Repeat("", start), "time (s)",
            .. Enumerable.Range(1, (width - start) / 4).SelectMany(Of)];
    }

    private IEnumerable<string> Cells(Row row) => valueColumns.Select(column => row[column]);

    private bool IsUnits(Row row) => 2 * Cells(row).Count(IsUnit) > Cells(row).Count(Cell.IsText);

    private bool IsCandidate(Row row) => Cells(row).Count(Cell.IsText) >= Math.Clamp(valueColumns.Length - 1, 2, 3)
        && Cells(row).Count(Cell.IsValue) <= 1
        && row.Cells.Any(cell => cell.Any(char.IsLetter))
        && (file.Separator != " " || KnownNames(row) > 0 || (row.Cells.Length == width && !row.Cells.Any(cell => cell is [.., ':'])))
        && ((row.Cells.Length == width && KnownNames(row) >= 2)
            || !Message.IsMatch(string.Join(' ', row.Cells.Skip(file.IsStamped ? 1 : 0))))
        && 2 * row.Cells.Count(Setting.IsMatch) < row.Cells.Length - (file.IsStamped ? 1 : 0);

    // A program that prints its header and its rows in two places may give them different separators.
    private Row Reparted(Row row)
    {
        if (row.Cells.Length == width)
        {
            return row;
        }

        string[] stamp = file.IsStamped ? [row[0]] : [];
        string line = string.Join(file.Separator, row.Cells[stamp.Length..]).TrimStart('#', '%', ' ');
        const StringSplitOptions Tight = StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries;
        Row With(string[] cells) => new(row.Line, [.. stamp, .. cells.Select(cell => cell.Trim('"'))]);
        Row words = With(DelimitedText.Words(line.Split(' ')));
        IEnumerable<Row> ways = ((string[])["\t", "|", ";", ",", " / ", " - "]).Select(mark => line.Split(mark, Tight))
            .Append(WideGap.Split(line)).Select(With);

        // Any sentence has words, so those must be known ones.
        return ways.Concat(KnownNames(words) >= 2 ? [words] : [])
            .Where(way => way.Cells.Length == width || way.Cells.Length == valueColumns[^1] + 1)
            .FirstOrDefault(way => way.Cells.Skip(stamp.Length).All(Cell.IsText), row);
    }
}
