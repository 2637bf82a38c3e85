using System.Buffers;
using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;
using NanoTune.Cli.Shell;

namespace NanoTune.Cli.Fit.Logs;

/// <summary>CSV, TSV and their kin, also as a terminal saved them. The separator is found from the content.</summary>
internal sealed class DelimitedText : LogFile
{
    private const string Blanks = " ";

    private static readonly SearchValues<char> NumbersAndBlanks = SearchValues.Create("0123456789 \t.-");

    private readonly TextFile _text;
    private readonly string _separator;

    // How many cells follow a terminal's stamp; 0 if there are no stamps.
    private readonly int _stampedWidth;

    public DelimitedText(TextFile text)
        : base(text.Stream)
    {
        _text = text;
        TerminalLine[] stamped = [.. text.Sample.Select(TerminalLine.Of).Where(line => line.Stamp.Length > 0)];
        Trial whole = BestTrial(text.Sample), rest = BestTrial([.. stamped.Select(line => line.Text)]);
        bool isCapture = 2 * rest.Rows > whole.Rows
            && (2 * stamped.Count(line => line.IsMarked) > stamped.Length || rest.Values + rest.Rows > 1.1 * whole.Values);
        (_separator, _stampedWidth) = isCapture ? (rest.Separator, rest.Width) : (whole.Separator, 0);
    }

    public override char UsualMark => _separator == ";" ? ',' : '.';

    public override string Separator => _separator;

    public override bool IsStamped => _stampedWidth > 0;

    public override IEnumerable<Row> Rows(int[]? wanted = null) =>
        (IsStamped ? _text.Lines().Select(Stamped) : Parsed(_text.Reader(), _separator, wanted)).Where(row => !row.IsBlank);

    /// <summary>Parts a line at runs of blanks. A unit stays with its name, and a comment sign is no column.</summary>
    public static string[] Words(IEnumerable<string> cells)
    {
        List<string> words = [];
        foreach (string word in cells.SelectMany(cell => cell.Split('\t'))
            .Where(word => word != "" && (words.Count > 0 || word is not ("#" or "%"))))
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

    // Blanks also stand inside dates and names, so they separate only where nothing else gives the columns that a fit needs.
    private static Trial BestTrial(string[] lines)
    {
        string text = string.Join('\n', lines.Where(line => line.AsSpan().Count('"') % 2 == 0));
        Trial best = ((string[])["\t", ";", ",", "|"]).Select(separator => Try(text, separator)).MaxBy(trial => trial.Values);
        Trial blanks = Try(text, Blanks);
        return best.Values < 1.5 * Math.Max(best.Rows, blanks.Rows) && blanks.Values > best.Values ? blanks : best;
    }

    private static Trial Try(string text, string separator)
    {
        // Numbers side by side in one cell show that the separator is another.
        static bool HoldsSeveral(string cell) => cell.AsSpan().ContainsAny(' ', '\t')
            && !cell.AsSpan().ContainsAnyExcept(NumbersAndBlanks) && (cell.Contains('\t') || !Cell.IsValue(cell));
        try
        {
            (int Width, int Values)[] rows = [.. Parsed(new StringReader(text), separator, null)
                .Where(row => !row.Cells.Any(HoldsSeveral))
                .Select(row => (row.Cells.Length, Values: row.Cells.Count(Cell.IsValue)))
                .Where(row => row.Values > 0)];
            int width = rows.CountBy(row => row.Width).OrderByDescending(entry => entry.Value).FirstOrDefault().Key;
            return new Trial(separator, rows.Length, rows.Sum(row => row.Values), width);
        }
        catch (CommandException)
        {
            return new Trial(separator, 0, 0, 0);
        }
    }

    private static IEnumerable<Row> Parsed(TextReader reader, string separator, int[]? wanted)
    {
        var format = new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            Delimiter = separator,
            BadDataFound = null,
            TrimOptions = separator == Blanks ? TrimOptions.None : TrimOptions.Trim,
            WhiteSpaceChars = separator == Blanks ? [] : [' '],
            MaxFieldSize = TextFile.LongestLine,
        };
        using var parser = new CsvParser(reader, format);
        while (Next(parser, separator == Blanks ? null : wanted) is { } cells)
        {
            yield return new Row(parser.RawRow, separator == Blanks ? Words(cells) : cells);
        }
    }

    private static string[]? Next(CsvParser parser, int[]? wanted)
    {
        int line = parser.RawRow + 1;
        CommandException Unclosed() => CommandException.Failed($"Line {line}: a quotation mark is not closed, so the rows below it would be lost.");
        try
        {
            if (!parser.Read())
            {
                return null;
            }

            if (parser.RawRow - line > 10 && parser.Record!.Any(cell => cell.AsSpan().Count('\n') > 10))
            {
                throw Unclosed();
            }

            string[] cells = new string[parser.Count];
            for (int i = 0; i < cells.Length; i++)
            {
                cells[i] = wanted?.AsSpan().Contains(i) == false ? "" : Cell.Clean(TerminalLine.WithoutColours(parser[i]));
            }

            return cells;
        }
        catch (MaxFieldSizeException)
        {
            throw Unclosed();
        }
    }

    // A device's lines know no quoting, and a stray quotation mark among them must not swallow the rest.
    private Row Stamped((int Number, string Text) line)
    {
        (string stamp, string text, _) = TerminalLine.Of(line.Text);
        string[] parts = text.Split(_separator);
        string[] cells = Array.ConvertAll(_separator == Blanks ? Words(parts) : parts, cell => Cell.Clean(cell).Trim('"'));
        return new Row(line.Number, stamp.Length == 0 && cells.Length == _stampedWidth + 1 ? cells : [stamp, .. cells]);
    }

    /// <summary>What a separator makes of some lines: how many hold values, how many values, and the usual number of cells.</summary>
    private readonly record struct Trial(string Separator, int Rows, int Values, int Width);
}
