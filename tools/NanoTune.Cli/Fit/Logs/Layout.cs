using NanoTune.Cli.Shell;

namespace NanoTune.Cli.Fit.Logs;

/// <summary>Where the table lies among a file's first rows: below any titles, and under a header of one or two rows, or none.</summary>
internal sealed class Layout
{
    private static readonly HashSet<string> Units = new(
        ["%", "-", "c", "k", "f", "degc", "degf", "v", "mv", "a", "ma", "w", "kw", "mm", "cm", "m", "l", "bar", "mbar", "pa", "kpa", "psi", "rpm", "gpm", "ph", "pct", "percent", "counts"],
        StringComparer.OrdinalIgnoreCase);

    private readonly int[] _valueColumns;

    /// <exception cref="CommandException">The rows hold no table.</exception>
    public Layout(Row[] rows)
    {
        if (rows.Length == 0)
        {
            throw CommandException.Failed("The file is empty.");
        }

        // Titles may hold numbers too, so the columns are judged by the later rows.
        Row[] numeric = [.. rows.Where(row => row.Cells.Count(Cell.IsValue) > 1)];
        Row[] later = numeric[(numeric.Length / 2)..];
        int width = later.Select(row => row.Cells.Length).DefaultIfEmpty().Max();
        bool HoldsValues(int column) => later.Count(row => Cell.IsText(row[column])) <= later.Count(row => Cell.IsValue(row[column])) && numeric.Any(row => Cell.IsValue(row[column]));
        _valueColumns = [.. Enumerable.Range(0, width).Where(HoldsValues)];

        int first = Array.FindIndex(rows, row => Values(row) > 1 && Texts(row) <= (Values(row) - 1) / 3 && !IsNumbering(row));
        if (first < 0)
        {
            throw CommandException.Failed("The file has no rows of numbers. A log needs columns for the time, the process's input and its output.");
        }

        // Under a header, a row with a bad cell is data too, and is reported as such.
        (string[] headings, Header) = FindHeadings(rows[..first], rows[first]);
        Sample = Header is { } header ? [.. rows.SkipWhile(row => row.Line <= header.Line || Values(row) < 2)] : rows[first..];
        Width = Header?.Cells.Length ?? Sample.CountBy(row => row.Cells.Length).MaxBy(entry => entry.Value).Key;
        Columns = [.. Enumerable.Range(0, Math.Max(width, headings.Length)).Select(index => new Column(index, headings.ElementAtOrDefault(index) ?? ""))];
    }

    /// <summary>The table's first rows.</summary>
    public Row[] Sample { get; }

    public Row? Header { get; }

    /// <summary>How many cells a row should have.</summary>
    public int Width { get; }

    public Column[] Columns { get; }

    /// <summary>Those that hold numbers or times in the sample.</summary>
    public IEnumerable<Column> ValueColumns => Columns.Where(column => _valueColumns.Contains(column.Index) && Sample.Any(row => Cell.IsValue(row[column.Index])));

    // The header that a program writes for columns with no names.
    private static bool IsNumbering(Row row) =>
        row.Cells.SkipWhile(cell => cell.Length == 0).ToArray() is { Length: > 2 } cells && cells.Index().All(cell => cell.Item == $"{cell.Index}");

    private static bool IsUnit(string cell) => cell is ['(' or '[' or '°', ..] || cell.AsSpan().ContainsAny('/', ':') || Units.Contains(cell) || TimeUnit.Find(cell) is not null;

    private static string Heading(string cell) => Cell.Printable(cell).TrimStart('#').Trim();

    // The lines of the console's "stream log" have no header.
    private static string[] ConsoleHeadings(Row row) => Array.IndexOf(row.Cells, "log") is >= 0 and var start && row.Cells.Length - start is 6 or 10
        ? [.. Enumerable.Repeat("", start + 1), "time (s)", .. Enumerable.Range(1, (row.Cells.Length - start) / 4).SelectMany(loop => (string[])[$"measurement {loop}", $"setpoint {loop}", $"output {loop} (%)", $"state {loop}"])]
        : [];

    private int Values(Row row) => _valueColumns.Count(column => Cell.IsValue(row[column]));

    private int Texts(Row row) => _valueColumns.Count(column => Cell.IsText(row[column]));

    private (string[] Headings, Row? Header) FindHeadings(Row[] above, Row first)
    {
        Row[] candidates = [.. above.Where(row => Texts(row) >= Math.Clamp(_valueColumns.Length - 1, 2, 3) && Values(row) <= 1 && row.Cells.Any(cell => cell.Any(char.IsLetter)))];
        if (candidates.Length == 0)
        {
            return (ConsoleHeadings(first), null);
        }

        Row last = candidates[^1];
        if (candidates is [.., var names, _] && 2 * _valueColumns.Count(column => IsUnit(last[column])) > Texts(last))
        {
            string WithUnit(string name, int column) => last[column].Trim('(', ')', '[', ']') is { Length: > 0 } unit ? $"{name} ({unit})" : name;
            return ([.. names.Cells.Select(WithUnit).Select(Heading)], names);
        }

        return ([.. last.Cells.Select(Heading)], last);
    }
}
