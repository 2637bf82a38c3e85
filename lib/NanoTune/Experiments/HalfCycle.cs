namespace NanoTune.Experiments;

/// <summary>What happened between two switches of a relay. Distances count towards the side that the relay is pulling back from.</summary>
internal sealed class HalfCycle
{
    public int Scans;

    /// <summary>The furthest that the deviation went on before it turned.</summary>
    public int Peak;

    /// <summary>The scans from the switch to the peak.</summary>
    public int PeakScans;

    /// <summary>The relay's amplitude at the end.</summary>
    public int Amplitude;

    public long OutputSum;

    /// <summary>The sum of the deviation's magnitude.</summary>
    public long Area;

    public void Clear()
    {
        Scans = Peak = PeakScans = Amplitude = 0;
        OutputSum = Area = 0;
    }
}
