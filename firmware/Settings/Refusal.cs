namespace NanoTune.Firmware;

/// <summary>Why a request changed nothing. A method that can refuse returns one of these, or null when it has done its job.</summary>
internal sealed class Refusal
{
    public Refusal(RefusalKind kind, string message)
    {
        Kind = kind;
        Message = message;
    }

    public RefusalKind Kind { get; }

    /// <summary>What is wrong, and what would be right.</summary>
    public string Message { get; }

    public string Code => Kind switch
    {
        RefusalKind.UnknownCommand => "unknown-command",
        RefusalKind.UnknownKey => "unknown-key",
        RefusalKind.Usage => "usage",
        RefusalKind.TooLong => "too-long",
        RefusalKind.Value => "value",
        RefusalKind.Range => "range",
        RefusalKind.Busy => "busy",
        RefusalKind.Fault => "fault",
        RefusalKind.Stopped => "stopped",
        RefusalKind.Storage => "storage",
        _ => "state",
    };
}
