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

    /// <summary>The tune took longer than its timeout.</summary>
    Timeout = 6,

    /// <summary>The measurement strayed further from the setpoint than the limit allows.</summary>
    Limit = 7,

    /// <summary>The measurement did not answer the output.</summary>
    NoResponse = 8,

    /// <summary>The measurement moved against the configured action.</summary>
    WrongDirection = 9,

    /// <summary>The setpoint is at or beyond what the actuator can reach.</summary>
    Unreachable = 10,

    /// <summary>The oscillation never repeated itself.</summary>
    Irregular = 11,

    /// <summary>No model explains the experiment, so no gains can be trusted.</summary>
    PoorFit = 12,

    /// <summary>The gains would make the loop unstable.</summary>
    Unstable = 13,

    /// <summary>The gains would leave too small a margin.</summary>
    Fragile = 14,

    /// <summary>The method has no gains for this process.</summary>
    NoDesign = 15,

    /// <summary>Each loop drives the output that suits the other.</summary>
    WrongPairing = 16,

    /// <summary>The reading stopped changing although it must have.</summary>
    StuckReading = 17,
}
