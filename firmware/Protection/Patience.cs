using NanoTune.Numerics;

namespace NanoTune.Firmware;

/// <summary>How many scans a guard waits before it trips; 0 when it is off.</summary>
internal static class Patience
{
    private const double MostScans = 1e9;
    private const double FewestAnswerScans = 10;

    // Noise of about one sensor step repeats a reading ten times by chance, but not this often.
    private const double FewestStillScans = 60;

    // Where dead time dominates, ti is as little as a third of it, and kp is low.
    private const double LowestGain = 0.25;
    private const double ShareOfTimeout = 0.1;

    public static int ScansStill(SettingValues values, int loop) => ToScans(values, values[loop, LoopKey.TripFrozen], 0, FewestStillScans);

    /// <summary>Longer than the limit where the settings show that the process is slow: by its gains, or by the time a tune is allowed.</summary>
    public static int ScansForAnswer(SettingValues values, int loop, LoopKey limit, bool tuning)
    {
        double slowness = tuning ? ShareOfTimeout * values[loop, LoopKey.TuneTimeout] : values[loop, LoopKey.Ti] / Elementary.Clamp(values[loop, LoopKey.Kp], LowestGain, 1);
        return ToScans(values, values[loop, limit], slowness, FewestAnswerScans);
    }

    private static int ToScans(SettingValues values, double seconds, double atLeast, double fewestScans) =>
        seconds == Setting.Off ? 0 : (int)Elementary.Clamp(Elementary.Max(seconds, atLeast) / values.Period, fewestScans, MostScans);
}
