using NanoTune.Cli.Shell;

namespace NanoTune.Cli.Fit.Logs;

/// <summary>A file of rows, which can be read from the top any number of times.</summary>
internal abstract class LogFile(Stream stream) : IDisposable
{
    public const int MostRows = 2_000_000;
    public const int MostBytes = 500_000_000;

    /// <summary>How many rows are looked at to find the separator, the header and the columns.</summary>
    public const int SampleRows = 500;

    /// <summary>The decimal mark that goes with this kind of file.</summary>
    public virtual char UsualMark => '.';

    /// <summary>Whether a decimal comma would be taken for the end of a cell.</summary>
    public virtual bool SplitsAtCommas => false;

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
                : sheet is null ? new DelimitedText(stream, start)
                : throw CommandException.WrongUsage("--sheet is for a workbook, and this file is text.");
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    /// <summary>The rows that are not blank.</summary>
    public abstract IEnumerable<Row> Rows();

    public void Dispose() => stream.Dispose();

    protected static void CheckSize(long bytes, long rows)
    {
        if (bytes > MostBytes || rows > MostRows)
        {
            throw CommandException.Failed($"The log is too large: the limit is {MostRows:N0} rows and {MostBytes / 1_000_000} MB. Cut it down to the test.");
        }
    }

    private static Stream Seekable(FileStream file)
    {
        if (file.CanSeek)
        {
            return file;
        }

        using FileStream pipe = file;
        var copy = new MemoryStream();
        byte[] buffer = new byte[1 << 16];
        for (int count; (count = pipe.Read(buffer)) > 0;)
        {
            CheckSize(copy.Length + count, 0);
            copy.Write(buffer, 0, count);
        }

        copy.Position = 0;
        return copy;
    }
}
