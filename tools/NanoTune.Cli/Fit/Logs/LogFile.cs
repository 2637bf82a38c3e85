using NanoTune.Cli.Shell;

namespace NanoTune.Cli.Fit.Logs;

/// <summary>A file of rows, which can be read from the top any number of times.</summary>
internal abstract class LogFile(Stream stream) : IDisposable
{
    public const int MostRows = 2_000_000;
    public const int MostBytes = 500_000_000;

    /// <summary>How many rows are looked at to find the separator, the header and the columns.</summary>
    public const int SampleRows = 500;

    /// <summary>How far those are looked for among titles and chatter.</summary>
    public const int MostOpeningRows = 20_000;
    public const int MostOpeningCells = 500_000;

    /// <summary>The decimal mark that goes with this kind of file.</summary>
    public virtual char UsualMark => '.';

    /// <summary>What stood between the cells.</summary>
    public virtual string Separator => "\t";

    /// <summary>Whether the first cell is a terminal's time stamp, which chatter has too.</summary>
    public virtual bool IsStamped => false;

    protected Stream Stream => stream;

    /// <summary>Opens text or a workbook, by its content and not its name.</summary>
    /// <exception cref="CommandException">It is missing, too large, or neither of these.</exception>
    public static LogFile Open(string path, string? sheet)
    {
        if (!File.Exists(path))
        {
            throw CommandException.Failed(Directory.Exists(path) ? $"'{path}' is a folder; name a CSV, TSV or xlsx file." : $"There is no file '{path}'.");
        }

        // A logger or a spreadsheet may still have the file open.
        Stream stream = Seekable(new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete));
        try
        {
            CheckSize(stream.Length, 0);
            byte[] start = new byte[Math.Min(stream.Length, 1 << 16)];
            stream.ReadExactly(start);
            return start is [0x50, 0x4B, 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..] ? new Workbook(stream, sheet)
                : sheet is null ? OfText(new TextFile(stream, start))
                : throw CommandException.WrongUsage("--sheet is for a workbook, and this file is text.");
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    /// <summary>The rows that are not blank.</summary>
    /// <param name="wanted">The columns that will be looked at, or null for all. The others may be left empty.</param>
    public abstract IEnumerable<Row> Rows(int[]? wanted = null);

    /// <exception cref="CommandException">The file holds no table.</exception>
    public virtual Layout FindLayout() => new(this);

    public void Dispose() => stream.Dispose();

    public static void CheckSize(long bytes, long rows)
    {
        if (bytes > MostBytes || rows > MostRows)
        {
            throw CommandException.Failed($"The log is too large: the limit is {MostRows:N0} rows and {MostBytes / 1_000_000} MB. Cut it down to the test.");
        }
    }

    private static LogFile OfText(TextFile text) => PairText.From(text) ?? (LogFile)new DelimitedText(text);

    // A pipe is kept on disk, since it may be larger than the memory that a fit needs.
    private static FileStream Seekable(FileStream file)
    {
        if (file.CanSeek)
        {
            return file;
        }

        using FileStream pipe = file;
        var copy = new FileStream(
            Path.GetTempFileName(), FileMode.Open, FileAccess.ReadWrite, FileShare.None, 1 << 16, FileOptions.DeleteOnClose);
        byte[] buffer = new byte[1 << 16];
        for (int count; copy.Position <= MostBytes && (count = pipe.Read(buffer)) > 0;)
        {
            copy.Write(buffer, 0, count);
        }

        copy.Position = 0;
        return copy;
    }
}
