namespace NanoTune.Cli.Shell;

/// <summary>Messages for a name that is not among those known.</summary>
internal static class Spelling
{
    /// <summary>Says that there is no such <paramref name="kind"/> of thing, offers the nearest name, and lists them all.</summary>
    public static string Unknown(string kind, string typed, IEnumerable<string> known)
    {
        string[] names = [.. known];
        return $"There is no {kind} '{typed}'.{Hint(typed, names)} Choose from: {string.Join(", ", names)}.";
    }

    /// <summary>Offers the nearest name, after a blank; empty if none is near.</summary>
    public static string Hint(string typed, string[] names) => Nearest(typed, names) is { } nearest ? $" Did you mean '{nearest}'?" : "";

    private static string? Nearest(string typed, string[] names) =>
        names.Where(name => Distance(typed.ToLowerInvariant(), name) <= Math.Max(2, name.Length / 3)).MinBy(name => Distance(typed.ToLowerInvariant(), name));

    // Levenshtein's distance, one row at a time.
    private static int Distance(string from, string to)
    {
        int[] row = [.. Enumerable.Range(0, to.Length + 1)];
        foreach (char letter in from)
        {
            int diagonal = row[0]++;
            for (int i = 1; i <= to.Length; i++)
            {
                (diagonal, row[i]) = (row[i], Math.Min(diagonal + (letter == to[i - 1] ? 0 : 1), 1 + Math.Min(row[i], row[i - 1])));
            }
        }

        return row[^1];
    }
}
