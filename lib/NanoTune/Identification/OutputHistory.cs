using System;

namespace NanoTune.Identification;

/// <summary>The latest changes of an output that moves in steps. Times are in scans, and levels in percent.</summary>
internal sealed class OutputHistory
{
    private const int MostChanges = 28;

    /// <summary>When each level began, oldest first. The entry after the last is later than any time.</summary>
    public readonly int[] Times = new int[MostChanges + 1];

    public readonly float[] Levels = new float[MostChanges];

    public int Count;

    /// <summary>Appends a change. The oldest level is taken to have held for ever.</summary>
    public void Add(int time, int output)
    {
        if (Count == MostChanges)
        {
            Array.Copy(Times, 1, Times, 0, --Count);
            Array.Copy(Levels, 1, Levels, 0, Count);
        }

        Times[Count] = time;
        Levels[Count] = output / (float)Signal.Percent;
        Times[++Count] = int.MaxValue;
    }

    /// <summary>The change that was in force at a time.</summary>
    public int IndexAt(double time)
    {
        int index = Count - 1;
        while (index > 0 && time < Times[index])
        {
            index--;
        }

        return index;
    }

    /// <summary>The output at a time, as a <see cref="Signal"/>.</summary>
    public int At(double time) => Signal.FromPercent(Levels[IndexAt(time)]);

    /// <summary>The mean output over the last so many scans, as a <see cref="Signal"/>.</summary>
    public int Lately(int now, double scans) => Signal.FromPercent(Mean(now - scans, now));

    /// <summary>The mean output from one time to a later one.</summary>
    public double Mean(double from, double to)
    {
        double area = 0, time = to;
        int index = IndexAt(to);
        for (; index > 0 && from < Times[index]; index--)
        {
            area += Levels[index] * (time - Times[index]);
            time = Times[index];
        }

        return (area + (Levels[index] * (time - from))) / (to - from);
    }
}
