namespace NanoTune.Tuning;

/// <summary>Why a tune's gains are not in use. The numbers are also its Modbus codes, and never change.</summary>
public enum TuneReason
{
    /// <summary>Nothing went wrong.</summary>
    None = 0,

    /// <summary>The user ended the tune.</summary>
    User = 1,

    /// <summary>A protection tripped during the tune.</summary>
    Fault = 2,

    /// <summary>The user took the gains back.</summary>
    Undone = 3,

    /// <summary>The loop oscillated with the new gains, and the earlier ones returned.</summary>
    RolledBack = 4,

    /// <summary>The controller's fixed-point format cannot hold the gains.</summary>
    GainsOutOfRange = 5,
}
