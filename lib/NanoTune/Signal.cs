namespace NanoTune;

/// <summary>The fixed-point format of measurements, setpoints and outputs: percent of span times 65536, in a plain <c>int</c>.</summary>
public static class Signal
{
    /// <summary>One percent of span.</summary>
    public const int Percent = 1 << 16;

    /// <summary>The whole span, 100 %.</summary>
    public const int Span = 100 * Percent;

    /// <summary>The largest magnitude, 256 %. Values saturate here, which keeps every 64-bit product in range.</summary>
    public const int Limit = 256 * Percent;

    /// <summary>Stands for a failed conversion.</summary>
    public const int Invalid = int.MinValue;

    /// <summary>The highest count of a 12-bit converter.</summary>
    public const int FullScaleCounts = 4095;

    /// <summary>Converts percent of span, rounding and saturating. NaN gives 0.</summary>
    public static int FromPercent(double percent)
    {
        double scaled = percent * Percent;

        // Only `<` is used, because on nanoCLR NaN compares as greater than everything.
        if (scaled < 0)
        {
            return scaled < -Limit ? -Limit : (int)(scaled - 0.5);
        }

        if (scaled < Limit)
        {
            return (int)(scaled + 0.5);
        }

        return double.IsNaN(scaled) ? 0 : Limit;
    }

    /// <summary>Converts to percent of span.</summary>
    public static double ToPercent(int signal) => signal / (double)Percent;

    /// <summary>Converts the sum of one or more 12-bit conversions to their mean.</summary>
    public static int FromCounts(int sum, int samples) => (int)((((long)sum * Span / samples) + (FullScaleCounts / 2)) / FullScaleCounts);

    internal static int Least(int one, int other) => one < other ? one : other;

    internal static int Most(int one, int other) => one > other ? one : other;

    /// <summary>Whether a value lies no further than <paramref name="reach"/> from 0.</summary>
    internal static bool IsWithin(int value, int reach) => value <= reach && value >= -reach;

    /// <summary>The nearest value from <paramref name="low"/> to <paramref name="high"/>.</summary>
    public static int Clamp(int signal, int low, int high) => signal < low ? low : signal > high ? high : signal;
}
