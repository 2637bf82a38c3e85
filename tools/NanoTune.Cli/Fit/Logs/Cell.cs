namespace NanoTune.Cli.Fit.Logs;

/// <summary>What a cell holds, before anything is known of its column.</summary>
internal static class Cell
{
    private const int LongestShown = 60;

    private static readonly char[] Invisible = [' ', '\uFEFF', '\u200B', '\u200E', '\u200F', '\u001A', '\0'];
    private static readonly HashSet<string> Gaps =
        new(["", "-", "--", "–", "—", "?", "na", "n/a", "#n/a", "nan", "null", "none", "unknown", "unavailable"],
            StringComparer.OrdinalIgnoreCase);

    /// <summary>Whether it is empty, or one of the usual ways to say so.</summary>
    public static bool IsMissing(string cell) => Gaps.Contains(cell);

    /// <summary>Whether it is a number or a time.</summary>
    public static bool IsValue(string cell) => NumberCell.Read(cell) is not null || ClockCell.Read(cell) is not null;

    public static bool IsText(string cell) => !IsMissing(cell) && !IsValue(cell);

    /// <summary>Without the blanks and invisible marks that editors leave around it, and with East Asian full-width forms as ASCII.</summary>
    public static string Clean(string cell)
    {
        string trimmed = cell.Trim(Invisible).Trim();
        return trimmed.AsSpan().ContainsAnyInRange('！', '～') ? string.Concat(trimmed.Select(letter => letter is >= '！' and <= '～' ? (char)(letter - '！' + '!') : letter)) : trimmed;
    }

    /// <summary>On one line and without control codes, which a terminal would obey.</summary>
    public static string Printable(string cell) =>
        string.Join(' ', string.Concat(cell.Select(letter => char.IsControl(letter) ? ' ' : letter)).Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));

    /// <summary>Quoted for a message.</summary>
    public static string Quote(string cell) => $"'{Printable(cell.Length > LongestShown ? cell[..LongestShown] + "…" : cell)}'";
}
