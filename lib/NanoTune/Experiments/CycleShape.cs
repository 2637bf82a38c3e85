namespace NanoTune.Experiments;

/// <summary>What one relay cycle tells about the process, before there is a model.</summary>
internal sealed class CycleShape
{
    public int Scans;

    /// <summary>The mean of the two peaks.</summary>
    public int Swing;

    /// <summary>The higher of them.</summary>
    public int Peak;

    /// <summary>The mean of the last two peaks, with added delay or without.</summary>
    public int LatestSwing;

    /// <summary>The relay's amplitude.</summary>
    public int Amplitude;

    /// <summary>Whether the response has flat tops, as when dead time dominates.</summary>
    public bool IsSquare;

    /// <summary>Whether the deviation leaves the setpoint clearly faster than it returns. An unstable process's does, and a self-regulating one's does not.</summary>
    public bool ReturnsSlowly;

    public void Describe(HalfCycle one, HalfCycle other, int earlierAmplitude, int hysteresis)
    {
        int rise = one.PeakScans + other.PeakScans;
        Scans = one.Scans + other.Scans;
        Swing = (one.Peak + other.Peak) / 2;
        Peak = one.Peak > other.Peak ? one.Peak : other.Peak;

        // Behind a dead time, a peak is the work of the level before the switch.
        Amplitude = (other.Amplitude + (earlierAmplitude == 0 ? other.Amplitude : earlierAmplitude)) / 2;
        IsSquare = (one.Area + other.Area) / Scans > Swing * 3L / 4;
        ReturnsSlowly = !IsSquare && 8L * rise * (Swing + hysteresis) < 7L * (Scans - rise) * (Swing - hysteresis);
    }
}
