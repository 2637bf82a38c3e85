using NanoTune.Numerics;

namespace NanoTune.Firmware;

/// <summary>How many scans a guard waits before it trips; 0 when it is off.</summary>
internal static class Patience
{
    private const double MostScans = 1e9;
    private const double FewestScans = 10;
    private const double ShareOfTimeout = 0.1;

    public static int Scans(SettingValues values, int loop, LoopKey limit) => ToScans(values, values[loop, limit], 0);

    /// <summary>The same, but longer where the settings show that the process is slow: by its integral time, or by the time a tune is allowed.</summary>
    public static int ScansForAnswer(SettingValues values, int loop, LoopKey limit, bool tuning)
    {
        double slowness = tuning ? ShareOfTimeout * values[loop, LoopKey.TuneTimeout] : values[loop, LoopKey.Ti];
        return ToScans(values, values[loop, limit], slowness);
    }

    private static int ToScans(SettingValues values, double seconds, double atLeast) =>
        seconds == Setting.Off ? 0 : (int)Elementary.Clamp(Elementary.Max(seconds, atLeast) / values.Period, FewestScans, MostScans);
}
