using System.Globalization;
using System.Text;
using System.Text.Unicode;
using CsvHelper;
using CsvHelper.Configuration;
using NanoTune.Cli.Shell;
using UtfUnknown;

namespace NanoTune.Cli.Fit.Logs;

/// <summary>CSV, TSV and their kin. The encoding and the separator are found from the content.</summary>
internal sealed class DelimitedText : LogFile
{
    private const int LongestLine = 100_000;
    private const string Blanks = " ";

    private readonly Encoding _encoding;
    private readonly string _separator;

    /// <param name="stream">The file.</param>
    /// <param name="start">Its first bytes.</param>
    public DelimitedText(Stream stream, byte[] start)
        : base(stream)
    {
        _encoding = EncodingOf(start);
        CheckLines();

        // Blanks also stand inside dates and names, so they separate only where nothing else gives the columns that a fit needs.
        (string Separator, double Values) best = ((string[])["\t", ";", ",", "|"]).Select(separator => (separator, Values: ValuesPerRow(separator))).MaxBy(trial => trial.Values);
        _separator = best.Values < 1.5 && ValuesPerRow(Blanks) > best.Values ? Blanks : best.Separator;
    }

    public override char UsualMark => _separator == ";" ? ',' : '.';

    public override bool SplitsAtCommas => _separator == ",";

    public override IEnumerable<Row> Rows() => Rows(_separator);

    private static Encoding EncodingOf(byte[] start)
    {
        // A byte-order mark overrides all of this. Without one, digits in UTF-16 have every second byte zero.
        int Zeros(int first) => start.Where((value, index) => index % 2 == first && value == 0).Count();
        if (Math.Abs(Zeros(0) - Zeros(1)) > start.Length / 4)
        {
            return Zeros(0) > Zeros(1) ? Encoding.BigEndianUnicode : Encoding.Unicode;
        }

        if (Utf8.IsValid(start.AsSpan(0, Math.Max(0, start.AsSpan().LastIndexOfAny((byte)'\n', (byte)'\r')))))
        {
            return Encoding.UTF8;
        }

        // A lone degree sign is too little for the detector, and is nearly always Western.
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        bool hasWords = start.Zip(start.Skip(1)).Count(pair => pair is ( > 127, > 127)) > 2;
        return (hasWords ? CharsetDetector.DetectFromBytes(start).Detected?.Encoding : null) ?? Encoding.GetEncoding(1252);
    }

    // A logger that lost power may leave some zero bytes in good text, so those do not count.
    private static bool IsBinary(ReadOnlySpan<char> text) => text.CountAny('\u0001', '\u0002', '\u0003', '\u0004', '\uFFFD') > 2 + (text.Length / 200);

    private StreamReader Reader()
    {
        Stream.Position = 0;
        return new StreamReader(Stream, _encoding, detectEncodingFromByteOrderMarks: true, 1 << 16, leaveOpen: true);
    }

    // Counting is many times faster than parsing, so a file that is too long or not text is refused at once.
    private void CheckLines()
    {
        using StreamReader reader = Reader();
        char[] block = new char[LongestLine];
        long feeds = 0, returns = 0;
        for (int count; (count = reader.ReadBlock(block)) > 0;)
        {
            ReadOnlySpan<char> text = block.AsSpan(0, count);
            if ((feeds + returns == 0 && IsBinary(text)) || (count == LongestLine && !text.ContainsAny('\n', '\r')))
            {
                throw CommandException.Failed("The file is neither lines of text nor a workbook. Save the log as CSV, TSV or xlsx.");
            }

            feeds += text.Count('\n');
            returns += text.Count('\r');
            CheckSize(0, feeds > 0 ? feeds : returns);
        }
    }

    private double ValuesPerRow(string separator)
    {
        try
        {
            return Rows(separator).Take(SampleRows).Select(row => row.Cells.Count(Cell.IsValue)).Where(count => count > 0).DefaultIfEmpty().Average();
        }
        catch (CommandException) when (separator != ",")
        {
            return 0;
        }
    }

    private IEnumerable<Row> Rows(string separator)
    {
        var format = new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            Delimiter = separator,
            BadDataFound = null,
            TrimOptions = separator == Blanks ? TrimOptions.None : TrimOptions.Trim,
            WhiteSpaceChars = separator == Blanks ? [] : [' '],
            MaxFieldSize = LongestLine,
        };
        using var parser = new CsvParser(Reader(), format);
        while (Next(parser) is { } cells)
        {
            var row = new Row(parser.RawRow, Array.ConvertAll(separator == Blanks ? Words(cells) : WithoutArrow(cells), Cell.Clean));
            if (!row.IsBlank)
            {
                yield return row;
            }
        }
    }

    private static string[]? Next(CsvParser parser)
    {
        int line = parser.RawRow + 1;
        CommandException Unclosed() => CommandException.Failed($"Line {line}: a quotation mark is not closed, so the rows below it would be lost.");
        try
        {
            string[]? cells = parser.Read() ? parser.Record : null;
            return parser.RawRow - line > 10 && cells is not null && cells.Any(cell => cell.AsSpan().Count('\n') > 10) ? throw Unclosed() : cells;
        }
        catch (MaxFieldSizeException)
        {
            throw Unclosed();
        }
    }

    // The Arduino Serial Monitor puts its time stamp and an arrow before each line.
    private static string[] WithoutArrow(string[] cells) =>
        cells is [var first, ..] && first.Contains(" -> ", StringComparison.Ordinal) ? [.. first.Split(" -> ", 2), .. cells[1..]] : cells;

    // A run of blanks is one separator. A unit stays with its name, and a comment sign is no column.
    private static string[] Words(string[] cells)
    {
        List<string> words = [];
        foreach (string word in cells.SelectMany(cell => cell.Split('\t')).Where(word => word is not ("" or "->") && (words.Count > 0 || word is not ("#" or "%"))))
        {
            if (word is ['(' or '[', ..] && words is [.., var name] && char.IsLetter(name[0]))
            {
                words[^1] += " " + word;
            }
            else
            {
                words.Add(word);
            }
        }

        return [.. words];
    }
}
