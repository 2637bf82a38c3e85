namespace NanoTune.Firmware;

/// <summary>The classes of <see cref="Refusal"/>. Each has a console code and a Modbus exception.</summary>
internal enum RefusalKind
{
    UnknownCommand,
    UnknownKey,
    Usage,
    TooLong,
    Value,
    Range,
    Busy,
    Fault,
    Stopped,
    Storage,
    State,
}
