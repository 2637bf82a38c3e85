using NanoTune.Numerics;

namespace NanoTune.Firmware;

/// <summary>How often the slow guards run, and how many of those checks each waits before it trips; 0 when it is off.</summary>
internal static class TripDelay
{
    private const int MostScansPerCheck = 8;
    private const double MostChecks = 1e9;
    private const double FewestAnswerScans = 10;

    // Noise of about one sensor step repeats a reading ten times by chance, but not this often.
    private const double FewestStillReadings = 60;

    // Where dead time dominates, ti is as little as a third of it, and kp is low.
    private const double LowestGain = 0.25;

    // A tune knows what it expects of the reading, and ends itself with better advice. These guards only stand behind it.
    private const double SecondsInATune = 3600;

    /// <summary>A power of two. These guards wait for minutes, so a check every second or so is enough, and keeps the scan short.</summary>
    public static int ScansPerCheck(SettingValues values)
    {
        int scans = MostScansPerCheck;
        while (scans > 1 && 1 < scans * values.Period)
        {
            scans >>= 1;
        }

        return scans;
    }

    public static int ForStillness(SettingValues values, int loop, double scansPerReading) =>
        ToChecks(values, values[loop, LoopKey.TripFrozen], 0, FewestStillReadings * scansPerReading);

    /// <summary>The time that the setting gives.</summary>
    public static int AsSet(SettingValues values, int loop, LoopKey limit) => ToChecks(values, values[loop, limit], 0, FewestAnswerScans);

    /// <summary>Longer than that where the gains show that the process is slow, and in a tune.</summary>
    public static int ForAnswer(SettingValues values, int loop, LoopKey limit, bool tuning)
    {
        double slowness = tuning
            ? SecondsInATune * Elementary.Max(values.Period, 1)
            : values[loop, LoopKey.Ti] / Elementary.Clamp(values[loop, LoopKey.Kp], LowestGain, 1);
        return ToChecks(values, values[loop, limit], slowness, FewestAnswerScans);
    }

    private static int ToChecks(SettingValues values, double seconds, double atLeast, double fewestScans)
    {
        double scans = Elementary.Max(Elementary.Max(seconds, atLeast) / values.Period, fewestScans);
        return seconds == Setting.Off ? 0 : (int)Elementary.Min(0.5 + (scans / ScansPerCheck(values)), MostChecks);
    }
}
