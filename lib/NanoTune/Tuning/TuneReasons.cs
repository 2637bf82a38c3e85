namespace NanoTune.Tuning;

/// <summary>The words for each <see cref="TuneReason"/>.</summary>
public static class TuneReasons
{
    /// <summary>The reason's code, as results give it.</summary>
    public static string Code(TuneReason reason) => reason switch
    {
        TuneReason.User => "user",
        TuneReason.Fault => "fault",
        TuneReason.Undone => "undone",
        TuneReason.RolledBack => "rolled-back",
        TuneReason.GainsOutOfRange => "gains-out-of-range",
        _ => "",
    };
}
