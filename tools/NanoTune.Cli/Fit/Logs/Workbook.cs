using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Xml;
using ExcelDataReader;
using ExcelDataReader.Exceptions;
using NanoTune.Cli.Shell;

namespace NanoTune.Cli.Fit.Logs;

/// <summary>One sheet of an xlsx or xls file, with its cells as text that can be read in one way only.</summary>
internal sealed class Workbook : LogFile
{
    // Where a spreadsheet's day 0 falls.
    private static readonly DateTime Epoch = new(1899, 12, 31);

    private readonly int _sheet;

    /// <summary>Takes the sheet of that name or number, or else the first that holds a table of numbers.</summary>
    public Workbook(Stream stream, string? sheet)
        : base(stream)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        CheckSize(Guarded(UnpackedSize), 0);
        _sheet = Guarded(() => FindSheet(sheet));
    }

    public override IEnumerable<Row> Rows(int[]? wanted = null)
    {
        using IExcelDataReader reader = Guarded(Reader);
        for (int i = 0; i < _sheet; i++)
        {
            Guarded(reader.NextResult);
        }

        foreach (Row row in RowsOf(reader, wanted))
        {
            yield return row;
        }
    }

    private static IEnumerable<Row> RowsOf(IExcelDataReader reader, int[]? wanted = null)
    {
        for (int line = 1; Guarded(reader.Read); line++)
        {
            CheckSize(0, line - MostOpeningRows);
            string Read(int column) => wanted?.Contains(column) == false ? "" : Text(reader, column);
            var row = new Row(line, [.. Enumerable.Range(0, reader.FieldCount).Select(Read)]);
            if (!row.IsBlank)
            {
                yield return row;
            }
        }
    }

    private static string Text(IExcelDataReader reader, int column) => reader.GetValue(column) switch
    {
        // A cell that shows 50 % holds 0.5.
        double share when reader.GetNumberFormatString(column) is [.., not '\\', '%'] => Exact(100 * share) + "%",
        double number => Exact(number),
        DateTime time when time.Year <= 1900 => Clock(time - Epoch),
        DateTime time => time.ToString("yyyy-MM-dd HH:mm:ss.FFF", CultureInfo.InvariantCulture),
        TimeSpan time => Clock(time),
        var other => Cell.Clean(Convert.ToString(other, CultureInfo.InvariantCulture) ?? ""),
    };

    private static string Exact(double number) =>
        number.ToString(CultureInfo.InvariantCulture) is var text && NumberCell.Read(text) is { IsDoubtful: true } ? text + "0" : text;

    private static string Clock(TimeSpan time) => time.ToString(@"d\.hh\:mm\:ss\.fff", CultureInfo.InvariantCulture);

    private static T Guarded<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (InvalidPasswordException)
        {
            throw CommandException.Failed("The workbook has a password. Save a copy without one.");
        }
        catch (Exception failure) when (failure is ExcelReaderException or InvalidDataException or XmlException or FormatException or ArgumentException or InvalidOperationException or NullReferenceException)
        {
            throw CommandException.Failed($"The file is damaged, or is not an Excel workbook. Save the log as xlsx or CSV. ({failure.Message})");
        }
    }

    private long UnpackedSize()
    {
        Stream.Position = 0;
        if (Stream.ReadByte() != 'P')
        {
            return Stream.Length;
        }

        using var archive = new ZipArchive(Stream, ZipArchiveMode.Read, leaveOpen: true);
        return archive.Entries.Sum(entry => entry.Length);
    }

    private IExcelDataReader Reader()
    {
        Stream.Position = 0;
        return ExcelReaderFactory.CreateReader(Stream, new ExcelReaderConfiguration { LeaveOpen = true });
    }

    private int FindSheet(string? wanted)
    {
        using IExcelDataReader reader = Reader();
        List<string> names = [];
        for (bool more = reader.ResultsCount > 0; more; more = reader.NextResult())
        {
            names.Add(Cell.Printable(reader.Name));
            if (wanted is null
                ? reader.VisibleState == "visible" && RowsOf(reader).Take(SampleRows).Count(row => row.Cells.Count(Cell.IsValue) > 1) >= Log.FewestSamples
                : wanted.Equals(reader.Name, StringComparison.OrdinalIgnoreCase) || wanted == $"{names.Count}")
            {
                return names.Count - 1;
            }
        }

        throw wanted is null ? CommandException.Failed($"No sheet has {Log.FewestSamples} rows of numbers.") : CommandException.WrongUsage(Spelling.Unknown("sheet", wanted, names));
    }
}
