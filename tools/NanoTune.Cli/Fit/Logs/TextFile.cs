using System.Text;
using System.Text.Unicode;
using NanoTune.Cli.Shell;
using UtfUnknown;

namespace NanoTune.Cli.Fit.Logs;

/// <summary>A file's lines. The encoding is found from the content.</summary>
internal sealed class TextFile
{
    public const int LongestLine = 100_000;

    private const int MostOpeningLetters = 2_000_000;

    private readonly Encoding _encoding;

    /// <param name="stream">The file.</param>
    /// <param name="start">Its first bytes.</param>
    /// <exception cref="CommandException">It is not text, or too long.</exception>
    public TextFile(Stream stream, byte[] start)
    {
        Stream = stream;
        _encoding = EncodingOf(start);
        long lines = CountLines();
        int letters = 0;
        Opening = [.. Lines().Take(LogFile.MostOpeningRows).TakeWhile(line => (letters += line.Text.Length) < MostOpeningLetters)];

        // Any of the first lines may be a title or a header, which do not count.
        LogFile.CheckSize(0, lines - Opening.Length);
        int stride = 1 + (Opening.Length / LogFile.SampleRows);
        Sample = [.. Opening.Where((_, i) => i / 10 % stride == 0).Select(line => line.Text)];
    }

    public Stream Stream { get; }

    /// <summary>The first lines that are not blank.</summary>
    public (int Number, string Text)[] Opening { get; }

    /// <summary>A few hundred of those, in runs from all over them.</summary>
    public string[] Sample { get; }

    public StreamReader Reader()
    {
        Stream.Position = 0;
        return new StreamReader(Stream, _encoding, detectEncodingFromByteOrderMarks: true, 1 << 16, leaveOpen: true);
    }

    /// <summary>The lines that are not blank, numbered from 1.</summary>
    public IEnumerable<(int Number, string Text)> Lines()
    {
        using StreamReader reader = Reader();
        for (int number = 1; reader.ReadLine() is { } text; number++)
        {
            if (!string.IsNullOrWhiteSpace(text))
            {
                yield return (number, text);
            }
        }
    }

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

    // A logger that lost power may leave zero bytes in good text, and a board that boots at another baud rate a burst of anything.
    private static bool IsBinary(ReadOnlySpan<char> text) => IsNoise(text[..(text.Length / 2)]) && IsNoise(text[(text.Length / 2)..]);

    private static bool IsNoise(ReadOnlySpan<char> text) =>
        text.CountAny('\u0001', '\u0002', '\u0003', '\u0004', '\uFFFD') > 1 + (text.Length / 200);

    // Counting is many times faster than parsing, so a file that is too long or not text is refused at once.
    private long CountLines()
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
        }

        return feeds > 0 ? feeds : returns;
    }
}
