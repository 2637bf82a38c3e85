namespace NanoTune.Tuning;

/// <summary>The words for each <see cref="TunePhase"/>.</summary>
public static class TunePhases
{
    /// <summary>The phase as one word, for progress reports.</summary>
    public static string Name(TunePhase phase) => phase switch
    {
        TunePhase.Listening => "listening",
        TunePhase.Approaching => "approaching",
        TunePhase.Experimenting => "experimenting",
        TunePhase.Identifying => "identifying",
        TunePhase.Designing => "designing",
        TunePhase.Checking => "checking",
        TunePhase.Settling => "settling",
        _ => "idle",
    };
}
