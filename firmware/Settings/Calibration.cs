using NanoTune.Numerics;

namespace NanoTune.Firmware;

/// <summary>The calibration points that a loop's settings hold, in order of raw reading. Both coordinates are in percent.</summary>
internal sealed class Calibration
{
    public const int MaxPoints = 8;

    /// <summary>Points closer than this would turn the converter's noise into a slope.</summary>
    public const double LeastRawGap = 1;

    public Calibration(SettingValues values, int loop)
    {
        for (int slot = 0; slot < MaxPoints; slot++)
        {
            double raw = values[loop, RawKey(slot)];
            if (raw != Setting.Off)
            {
                Insert(raw, values[loop, ValueKey(slot)]);
            }
        }
    }

    public int Count { get; private set; }

    public double[] Raw { get; } = new double[MaxPoints];

    public double[] Value { get; } = new double[MaxPoints];

    public static LoopKey RawKey(int slot) => LoopKey.FirstCalibration + (2 * slot);

    public static LoopKey ValueKey(int slot) => RawKey(slot) + 1;

    /// <summary>The slot for a new point: that of the same true value, or else a free one; −1 if all are taken.</summary>
    public static int SlotFor(SettingValues values, int loop, double value)
    {
        int free = -1;
        for (int slot = MaxPoints - 1; slot >= 0; slot--)
        {
            if (values[loop, RawKey(slot)] == Setting.Off)
            {
                free = slot;
            }
            else if (Elementary.Abs(values[loop, ValueKey(slot)] - value) < 1e-6)
            {
                return slot;
            }
        }

        return free;
    }

    /// <summary>Null if the points make a usable curve.</summary>
    public string? Problem()
    {
        for (int i = 1; i < Count; i++)
        {
            if (Raw[i] - Raw[i - 1] < LeastRawGap)
            {
                return "two calibration points have nearly the same raw reading; they must be at least 1 % apart";
            }

            if ((Value[i] - Value[i - 1]) * (Value[1] - Value[0]) <= 0)
            {
                return "the calibration values must all rise, or all fall, with the raw reading";
            }
        }

        return null;
    }

    private void Insert(double raw, double value)
    {
        int at = Count++;
        for (; at > 0 && raw < Raw[at - 1]; at--)
        {
            Raw[at] = Raw[at - 1];
            Value[at] = Value[at - 1];
        }

        Raw[at] = raw;
        Value[at] = value;
    }
}
