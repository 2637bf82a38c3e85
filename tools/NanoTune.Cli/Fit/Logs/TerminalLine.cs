using System.Text.RegularExpressions;

namespace NanoTune.Cli.Fit.Logs;

/// <summary>A line as a terminal saved it, parted into the terminal's time stamp and what the device sent.</summary>
/// <param name="Stamp">As a cell; empty if there is none.</param>
/// <param name="Text">The rest, without colour codes.</param>
/// <param name="IsMarked">Whether brackets, an arrow or the like set the stamp off, so that it cannot be a table's first cell.</param>
internal readonly partial record struct TerminalLine(string Stamp, string Text, bool IsMarked)
{
    public const string Heading = "time stamp";

    private const string Clock = @"[0-9]{1,2}:[0-9]{2}:[0-9]{2}(?:[.,:][0-9]{1,9})?(?:\s?[AP]M)?(?:Z|[-+][0-9]{2}:?[0-9]{2})?";

    // A date without its year, as in "Mon Jan 05", is dropped: a clock is followed past midnight without one.
    private const string Moment =
        $@"(?:(?<stamp>{ClockCell.DatePattern}[T_,\s]+{Clock})|(?:(?<mark>\p{{L}}{{3}}\s+){{1,2}}[0-9]{{1,2}}\s+)?(?<stamp>{Clock}))";

    [GeneratedRegex(
        $@"^\s*(?:(?<mark>[\[(<])\s*(?:(?:[0-9]{{1,3}}\s)?{Moment}(?:\s[0-9]{{4}})?|(?<seconds>[0-9]+\.[0-9]+)"
            + $@"(?:\s+[0-9]+\.[0-9]+)?)\s*[\])>]"
        + $@"|{Moment}(?=[\s>]|->|:\s|[,;]\s*[\p{{L}}""][\w""]*[:=])|(?<mark>[EWIDV])\s\((?<ms>[0-9]+)\)\s[\w.-]+:|(?<mark>Stats)\s"
        + $@"(?<seconds>[0-9]+\.[0-9]+):)"
        + @"\s*(?:(?<mark>-*>+|→|-\s)|:)?\s*(?:\[?(?<mark>RX|Rx|Recv)\b\]?\s*(?:-\s|[:>])?\s*)?",
        RegexOptions.ExplicitCapture)]
    private static partial Regex Prefix { get; }

    [GeneratedRegex(@"\e\[[0-9;?]*[A-Za-z]")]
    private static partial Regex Colour { get; }

    public static TerminalLine Of(string line)
    {
        line = WithoutColours(line);
        if (Prefix.Match(line) is not { Success: true, Groups: var groups } match)
        {
            return new TerminalLine("", line, false);
        }

        string stamp = groups["stamp"].Success ? groups["stamp"].Value
            : groups["ms"].Success ? $"{groups["ms"].Value} ms"
            : $"{groups["seconds"].Value}e0 s";
        return new TerminalLine(stamp, line[match.Length..], groups["mark"].Success);
    }

    public static string WithoutColours(string line) => line.Contains('\e') ? Colour.Replace(line, "") : line;
}
