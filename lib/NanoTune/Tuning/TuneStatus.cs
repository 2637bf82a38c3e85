namespace NanoTune.Tuning;

/// <summary>How a tune stands or ended. The numbers are also its Modbus codes.</summary>
public enum TuneStatus
{
    /// <summary>No tune has been started.</summary>
    None = 0,

    /// <summary>The experiment, the design or the check is under way.</summary>
    Running = 1,

    /// <summary>The new gains passed the check and are in use.</summary>
    Applied = 2,

    /// <summary>Gains were computed but judged unsafe, and are not in use.</summary>
    Rejected = 3,

    /// <summary>The experiment gave no gains.</summary>
    Failed = 4,

    /// <summary>The user or a fault ended the tune.</summary>
    Aborted = 5,
}
