using NanoTune.Cli.Shell;

namespace NanoTune.Cli.Fit.Logs;

/// <summary>Where the table lies among a file's first rows, and what its columns hold.</summary>
internal sealed class Layout
{
    private static readonly string[] MillisecondNames = ["ms", "msec", "millitm", "milli", "millis", "millisecond", "milliseconds"];

    /// <summary>For a file whose reader has made the table itself.</summary>
    public Layout(Column[] columns, Column[] valueColumns, Row[] sample, Row[] titles)
    {
        (Columns, ValueColumns, Sample, Titles) = (columns, valueColumns, sample, titles);
        Header = new Row(0, [.. columns.Select(column => column.Heading)]);
        Width = columns.Length;
    }

    /// <summary>Finds the table below any titles and chatter, under a header of some rows or none.</summary>
    /// <exception cref="CommandException">The rows hold no table.</exception>
    public Layout(LogFile file)
    {
        (int seen, long cells) = (0, 0);
        Row[] rows = [.. file.Rows().Take(LogFile.MostOpeningRows).TakeWhile(row => (seen += IsNumeric(row) ? 1 : 0) <= LogFile.SampleRows
            && (cells += row.Cells.Length) < LogFile.MostOpeningCells)];
        if (rows.Length == 0)
        {
            throw CommandException.Failed("The file is empty.");
        }

        // Titles may hold numbers too, and so may chatter, so the columns are judged by the later rows that look alike.
        Row[] numeric = [.. rows.Where(IsNumeric)];
        Row[] later = numeric[(numeric.Length / 2)..];
        int usual = later.CountBy(row => row.Cells.Length).OrderByDescending(entry => entry.Value).FirstOrDefault().Key;
        int Texts(Row row) => row.Cells.Take(usual).Count(Cell.IsText);
        int usualTexts = later.Select(Texts).Order().ElementAtOrDefault(later.Length / 2);
        later = [.. later.Where(row => row.Cells.Length == usual || Texts(row) <= usualTexts)];
        int widest = later.Select(row => row.Cells.Length).DefaultIfEmpty().Max();
        int Count(int column, Func<string, bool> isKind) => later.Count(row => isKind(row[column]));
        int[] values =
            [.. Enumerable.Range(0, widest)
                .Where(i => Count(i, Cell.IsText) <= Count(i, Cell.IsValue) && numeric.Any(row => Cell.IsValue(row[i])))];
        int[] clocks = [.. values.Where(i => Count(i, cell => NumberCell.Read(cell) is null && Cell.IsValue(cell)) == later.Length)];
        HasMargin = Count(0, cell => cell.Length > 0) == 0;
        int Values(Row row) => values.Count(column => Cell.IsValue(row[column]));
        bool IsData(Row row) => Values(row) > 1 && values.Count(column => Cell.IsText(row[column])) <= (Values(row) - 1) / 3
            && !IsNumbering(row) && !IsLabelled(row) && clocks.All(column => NumberCell.Read(row[column]) is null);

        int first = Array.FindIndex(rows, IsData);
        if (first < 0)
        {
            throw CommandException.Failed(
                "The file has no rows of numbers. A log needs columns for the time, the process's input and its measurement.");
        }

        var headings = new Headings(values, usual, file);
        (Column[] named, Header) =
            headings.Find(rows[..first], rows.Skip(first).FirstOrDefault(row => row.Cells.Length == usual, rows[first]));

        // A row of settings may look like data, but has a header between it and the table.
        int[] next = [.. Enumerable.Range(first, rows.Length - first).Where(i => IsData(rows[i])).Take(4)];
        foreach (int start in next.Skip(1))
        {
            if (headings.Find(rows[first..start], rows[start]) is (var lower, { } found) && lower.Length == usual
                && Headings.KnownNames(found) > Math.Max(1, Header is { } upper ? Headings.KnownNames(upper) : 0))
            {
                (named, Header, first) = (lower, found, start);
            }
        }

        // Under a header, a row with a bad cell is data too, and is reported as such.
        bool IsNamedRow(Row row) => row.Line < rows[first].Line && row[0] is [var letter, ..] && char.IsLetter(letter);
        Sample = Header is { } header
            ? [.. rows.SkipWhile(row => row.Line <= header.Line || Values(row) < 2 || IsNamedRow(row))]
            : rows[first..];
        FirstLine = Sample[0].Line;
        Titles = [.. rows.TakeWhile(row => row.Line < FirstLine)];
        Sample = [.. Sample.Where(row => Values(row) > 1 && !IsLabelled(row))];

        int afterClock = clocks.Length > 0 ? clocks[^1] + 1 : -1;
        bool hasMilliseconds = afterClock > 0 && AreMilliseconds(afterClock, named, usual, file.Separator);
        if (hasMilliseconds && Header?.Cells.Length == usual - 1)
        {
            named = [.. named[..afterClock], new Column(afterClock, "ms"),
                .. named[afterClock..].Select(column => column with { Index = column.Index + 1 })];
        }

        Width = Header is null ? usual : named.Length;
        LeastWidth = later.Count(row => row.Cells.Length < usual) <= later.Length / 20 ? Math.Min(usual, values[^1] + 1) : 0;
        Columns =
            [.. Enumerable.Range(0, Math.Max(widest, named.Length))
                .Select(index => named.ElementAtOrDefault(index) ?? new Column(index, ""))];
        bool IsFilled(int column) =>
            Sample.Any(row => Cell.IsValue(row[column]) && (column < Width || row.Cells.Length <= usual || file.Separator != ","));
        ValueColumns = [.. values.Where(IsFilled).Select(index => Columns[index])];
        Milliseconds = hasMilliseconds ? Columns[afterClock] : null;
    }

    /// <summary>The rows above the table.</summary>
    public Row[] Titles { get; }

    public Row? Header { get; }

    /// <summary>The line on which the table's rows begin.</summary>
    public int FirstLine { get; }

    /// <summary>The table's first rows.</summary>
    public Row[] Sample { get; }

    /// <summary>How many cells a row should have.</summary>
    public int Width { get; }

    /// <summary>A row with fewer cells was cut off.</summary>
    public int LeastWidth { get; }

    public Column[] Columns { get; }

    /// <summary>Those that hold numbers or times in the sample.</summary>
    public Column[] ValueColumns { get; }

    /// <summary>The one that holds the thousandths of the clock before it.</summary>
    public Column? Milliseconds { get; init; }

    /// <summary>Whether each row has one signal, and they come in any order.</summary>
    public bool IsByTag { get; init; }

    // Whether the first column is empty, as in a LabVIEW file without times.
    private bool HasMargin { get; }

    /// <summary>Whether a row has a label where the table's rows have nothing.</summary>
    public bool IsLabelled(Row row) => HasMargin && Cell.IsText(row[0]);

    public IEnumerable<string> Cells(Column column) => Sample.Select(row => row[column.Index]);

    public double[] Numbers(Column column) =>
        [.. Cells(column).Select(NumberCell.Read).OfType<NumberCell>().Select(number => number.Value)];

    /// <summary>Whether a column holds clock times or dates.</summary>
    public bool IsClock(Column column) =>
        Cells(column).Count(cell => NumberCell.Read(cell) is null && Cell.IsValue(cell)) > Numbers(column).Length;

    public bool IsTime(Column column) => Roles.NamesTime(column) || IsClock(column);

    /// <summary>Whether a column's numbers keep rising, or keep falling, as a time's do.</summary>
    public bool RunsOneWay(Column column)
    {
        double[] numbers = Numbers(column);
        int[] moves = [.. numbers.Zip(numbers.Skip(1), (earlier, later) => Math.Sign(later - earlier)).Where(sign => sign != 0)];
        return moves.Length >= Math.Min(numbers.Length - 1, Log.FewestSamples - 1) && Math.Abs(moves.Sum()) >= 0.8 * moves.Length;
    }

    private static bool IsNumeric(Row row) => row.Cells.Where(Cell.IsValue).Skip(1).Any();

    // The header that a program writes for columns with no names.
    private static bool IsNumbering(Row row) =>
        row.Cells.SkipWhile(cell => cell.Length == 0).ToArray() is { Length: > 2 } cells
            && cells.Index().All(cell => cell.Item == $"{cell.Index}");

    // They have a heading of their own, or the separator has cut them off 14:03:07;009.
    private bool AreMilliseconds(int column, Column[] named, int width, string separator)
    {
        string[] cells = [.. Sample.Select(row => row[column]).Where(Cell.IsValue)];
        if (!cells.All(cell => cell.Length <= 3 && cell.All(char.IsAsciiDigit))
            || Sample.Any(row => row[column - 1].AsSpan() is [.., '.' or ',', _, _, _]))
        {
            return false;
        }

        return (Header is not null && MillisecondNames.Contains(named.ElementAtOrDefault(column)?.Name.ToLowerInvariant()))
            || (separator is ";" or "," && cells.All(cell => cell.Length == 3)
                && (Header is null ? cells.Any(cell => cell[0] == '0') : named.Length == width - 1));
    }
}
