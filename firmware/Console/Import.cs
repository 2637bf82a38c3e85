namespace NanoTune.Firmware;

/// <summary>The KEY=VALUE pairs of an <c>import</c> line. All take effect, or none does.</summary>
internal sealed class Import
{
    private readonly Change _change;
    private Refusal? _refusal;

    public Import(DeviceCommands commands) => _change = new Change(commands);

    public void Add(string pair)
    {
        int equals = pair.IndexOf('=');
        _refusal ??= equals < 1 || equals == pair.Length - 1
            ? new Refusal(RefusalKind.Usage, "'" + pair + "' is not KEY=VALUE; write each pair without blanks")
            : _change.Edit.Set(pair.Substring(0, equals), pair.Substring(equals + 1));
    }

    /// <summary>Takes the pairs that follow the command word, and commits.</summary>
    public Refusal? Finish(string[] words)
    {
        for (int i = 1; i < words.Length; i++)
        {
            Add(words[i]);
        }

        return _refusal ?? _change.Commit();
    }
}
