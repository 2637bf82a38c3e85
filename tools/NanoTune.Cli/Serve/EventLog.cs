namespace NanoTune.Cli.Serve;

/// <summary>The latest things that happened, in words.</summary>
internal sealed class EventLog
{
    public const int Capacity = 200;

    private const int LongestText = 400;

    private readonly Queue<Entry> _entries = [];

    /// <summary>Oldest first.</summary>
    public IReadOnlyList<Entry> Entries()
    {
        lock (_entries)
        {
            return [.. _entries];
        }
    }

    public void Add(double time, string text, bool isWarning = false)
    {
        lock (_entries)
        {
            _entries.Enqueue(new Entry(time, text.Length > LongestText ? text[..LongestText] + "…" : text, isWarning));
            if (_entries.Count > Capacity)
            {
                _entries.Dequeue();
            }
        }
    }

    /// <param name="Time">On the trend's clock, in seconds.</param>
    internal sealed record Entry(double Time, string Text, bool IsWarning);
}
