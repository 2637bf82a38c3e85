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

        string name = loop == 0 ? key : key.Substring(2), prefix = loop == 2 ? "2." : "1.";
        string? usual = OtherMakersName(name);
        if (usual != null)
        {
            return "did you mean " + prefix + usual;
        }

        Setting? nearest = null;
        int fewestSlips = Words.TooManySlips(name);
        for (int index = 0; index < SettingValues.IndexOf(2, 0) && fewestSlips > 0; index++)
        {
            // The last part of a key, as in ms for tune.ms, is as near as one slip.
            Setting setting = SettingsTable.At(index);
            string known = setting.Name;
            int slips = known.Length > name.Length + 1 && known.EndsWith("." + name) ? 1 : Words.Slips(known, name);
            if (slips < fewestSlips)
            {
                nearest = setting;
                fewestSlips = slips;
            }
        }

        return nearest == null ? "help keys lists them" : "did you mean " + (nearest.Loop == 0 ? "" : prefix) + nearest.Name + "?";
    }

    // Names that are no slips of ours, though the short ones look like one.
    private static string? OtherMakersName(string name) => name switch
    {
        "sp" or "sv" or "set" or "target" => "setpoint?",
        "op" or "out" or "cv" or "mv" or "co" => "output?",
        "p" or "kc" or "gain" => "kp?",
        "i" or "ki" => "ti? It is a time: ti = kp / ki",
        "d" or "kd" => "td? It is a time: td = kd / kp",
        "direction" => "action?",
        _ => null,
    };
}
