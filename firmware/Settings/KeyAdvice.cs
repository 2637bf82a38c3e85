namespace NanoTune.Firmware;

/// <summary>Points at the mistake in a key that does not exist.</summary>
internal static class KeyAdvice
{
    public static Refusal Unknown(string key) => new(RefusalKind.UnknownKey, "there is no setting '" + key + "'; " + Suggest(key));

    private static string Suggest(string key)
    {
        int loop = SettingsTable.LoopOf(key);
        if (loop > SettingValues.Loops)
        {
            return "the loops are 1 and 2";
        }

        string name = loop == 0 ? key : key.Substring(2);
        string[] deviceNames = SettingsTable.Names(0);
        string? ofLoop = Words.IndexOf(deviceNames, name) < 0 ? Words.Nearest(SettingsTable.Names(1), name) : null;
        string? meant = ofLoop == null ? Words.Nearest(deviceNames, name) : (loop == 2 ? "2." : "1.") + ofLoop;
        return meant == null ? "help keys lists them" : "did you mean " + meant + "?";
    }
}
