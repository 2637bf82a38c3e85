using System;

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
    private IReplyParts? _parts;

    public ConsoleSession(DeviceCommands device, ConsoleCommands commands)
    {
        _device = device;
        _commands = commands;
    }

    /// <summary>Takes a character of the line. True means that it caused work enough for one slice.</summary>
    public bool Add(char character)
    {
        _editor.Add(character);
        // Only a backspace can spoil the start of an import that has begun.
        if (_editor.Length < DrainFrom && (_import == null || _editor.Length > ImportPrefix.Length))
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

        try
        {
            _device.Tunes.Conclude();
            return Run(words, import);
        }
        catch (Exception error)
        {
            return Reply.Of(Fail(error, words[0] is "status" or "result" or "model" or "get" or "help" or "export"));
        }
    }

    /// <summary>The next part of the reply, or null at its end.</summary>
    public string? NextPart()
    {
        string? part = null;
        try
        {
            part = _parts?.Next();
        }
        catch (Exception error)
        {
            Fail(error, true);
        }

        _parts = part == null ? null : _parts;
        return part;
    }

    private string Run(string[] words, Import? import)
    {
        string line = words.Length == 1 ? words[0] : words.Length == 2 ? words[0] + " " + words[1] : "";
        _parts = line switch
        {
            "export" => new SettingsListing(_device.Values),
            "help keys" => new SettingsListing(null),
            "status json" => new StatusJson(_device),
            _ => null,
        };
        return _parts != null ? Reply.With(words[0] == "export" ? "import" : words[0] == "help" ? "device:" : "")
            : words[0] == "import" && words.Length > 1 ? Reply.Of((import ?? new Import(_device)).Finish(words))
            : _commands.Run(words);
    }

    // A question that finds no memory for its answer has harmed nothing. Anything else may have been left half done.
    private Refusal Fail(Exception error, bool onlyAsks)
    {
        if (onlyAsks && error is OutOfMemoryException)
        {
            return new Refusal(RefusalKind.Busy, "the heap is too full for the answer; ask again after the tune");
        }

        _device.System.Crash(error);
        return new Refusal(RefusalKind.Fault, "the command failed, and the loops have tripped; see status");
    }
}
