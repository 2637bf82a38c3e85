namespace NanoTune.Firmware;

/// <summary>The register of methods that tune both loops as an interacting pair.</summary>
internal static class PairMethods
{
    /// <summary>Builds the pair's tune, or says why the settings allow none.</summary>
    public static Refusal? Prepare(SettingValues values, Loop[] loops, out TuneRun? run)
    {
        run = null;
        return new Refusal(RefusalKind.State, TuneMethods.NameFor(values, loops[0].Number) + " tunes one loop at a time; send tune 1, then tune 2");
    }
}
