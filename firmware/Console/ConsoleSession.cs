namespace NanoTune.Firmware;

/// <summary>One user's conversation with the console: characters in, and one reply for each line.</summary>
/// <remarks>
/// An export is longer than the device would care to hold. It leaves in parts, and an import is taken apart while it arrives, so that both are
/// still one line each.
/// </remarks>
internal sealed class ConsoleSession
{
    private const string ImportPrefix = "import ";
    private const int DrainFrom = LineEditor.MaxLength / 2;

    private readonly DeviceCommands _device;
    private readonly ConsoleCommands _commands;
    private readonly LineEditor _editor = new();
    private Import? _import;
    private SettingsListing? _listing;

    public ConsoleSession(DeviceCommands device, ConsoleCommands commands)
    {
        _device = device;
        _commands = commands;
    }

    /// <summary>Takes a character of the line. True means that it caused work enough for one slice.</summary>
    public bool Add(char character)
    {
        _editor.Add(character);
        if (_import == null && _editor.Length < DrainFrom)
        {
            return false;
        }

        if (!_editor.StartsWith(ImportPrefix))
        {
            _import = null;
            return false;
        }

        string? pair = _editor.Length < DrainFrom || _editor.IsTooLong ? null : _editor.TakeWord(ImportPrefix.Length);
        if (pair != null)
        {
            (_import ??= new Import(_device)).Add(pair);
        }

        return pair != null;
    }

    /// <summary>Carries out the line, and gives the start of its reply; null for an empty line.</summary>
    public string? EndLine()
    {
        Import? import = _import;
        _import = null;
        bool tooLong = _editor.IsTooLong;
        string[]? words = _editor.TakeLine();
        if (words == null)
        {
            return null;
        }

        if (tooLong)
        {
            return Reply.Of(new Refusal(RefusalKind.TooLong, "a line may have at most " + LineEditor.MaxLength.ToString() + " characters"));
        }

        _device.Tunes.Conclude();
        if (words[0] == "export" && words.Length == 1)
        {
            _listing = new SettingsListing(_device.Values);
            return Reply.With("import");
        }

        if (words[0] == "help" && words.Length == 2 && words[1] == "keys")
        {
            _listing = new SettingsListing(null);
            return Reply.With("device:");
        }

        return words[0] == "import" && words.Length > 1 ? Reply.Of((import ?? new Import(_device)).Finish(words)) : _commands.Run(words);
    }

    /// <summary>The next part of the reply, or null at its end.</summary>
    public string? NextPart()
    {
        string? part = _listing?.Next();
        _listing = part == null ? null : _listing;
        return part;
    }
}
