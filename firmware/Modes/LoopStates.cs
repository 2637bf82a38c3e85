namespace NanoTune.Firmware;

/// <summary>The words for each <see cref="LoopState"/>.</summary>
public static class LoopStates
{
    /// <summary>The state's name, as the console gives it.</summary>
    public static string Name(LoopState state) => state switch
    {
        LoopState.Auto => "auto",
        LoopState.Tuning => "tuning",
        LoopState.Fault => "fault",
        _ => "manual",
    };
}
