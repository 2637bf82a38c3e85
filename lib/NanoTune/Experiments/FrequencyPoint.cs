using NanoTune.Numerics;

namespace NanoTune.Experiments;

/// <summary>A measured point of a process's frequency response, as the controller sees it: half a scan of delay is part of it.</summary>
public sealed class FrequencyPoint
{
    /// <summary>The frequency, in radians a second.</summary>
    public double Frequency { get; internal set; }

    /// <summary>The gain, in %/%.</summary>
    public double Magnitude { get; internal set; }

    /// <summary>The phase in radians, from −3π/2 to π/2.</summary>
    public double Phase { get; internal set; }

    /// <summary>The period, in seconds.</summary>
    public double Period => Frequency == 0 ? 0 : Elementary.TwoPi / Frequency;
}
