namespace NanoTune.Cli.Serve.Trends;

/// <summary>Thins samples so that a plot of them keeps every peak, and every gap.</summary>
internal static class Envelope
{
    /// <summary>At most two samples for each stretch of <paramref name="seconds"/> between gaps.</summary>
    public static List<Sample> Thin(ReadOnlySpan<Sample> samples, double seconds)
    {
        List<Sample> thinned = [];
        for (int start = 0, end = 1; end <= samples.Length; end++)
        {
            if (end == samples.Length || samples[end].IsGap || samples[start].IsGap || Math.Floor(samples[end].Time / seconds) != Math.Floor(samples[start].Time / seconds))
            {
                thinned.AddRange(Of(samples[start..end]));
                start = end;
            }
        }

        return thinned;
    }

    /// <summary>Two samples at the ends of a stretch with no gap, which hold each signal's extremes in the order that they came.</summary>
    public static Sample[] Of(ReadOnlySpan<Sample> stretch)
    {
        if (stretch.Length <= 2)
        {
            return stretch.ToArray();
        }

        var (first, second) = (Extremes(stretch, 0), Extremes(stretch, 1));
        return [new Sample(stretch[0].Time, first.Earlier, second.Earlier), new Sample(stretch[^1].Time, first.Later, second.Later)];
    }

    private static (Reading Earlier, Reading Later) Extremes(ReadOnlySpan<Sample> stretch, int loop)
    {
        var measurement = Extremes(stretch, loop, reading => reading.Measurement);
        var setpoint = Extremes(stretch, loop, reading => reading.Setpoint);
        var output = Extremes(stretch, loop, reading => reading.Output);
        return (
            new Reading(measurement.Earlier, setpoint.Earlier, output.Earlier, stretch[0][loop].State),
            new Reading(measurement.Later, setpoint.Later, output.Later, stretch[^1][loop].State));
    }

    private static (double Earlier, double Later) Extremes(ReadOnlySpan<Sample> stretch, int loop, Func<Reading, double> signal)
    {
        double low = signal(stretch[0][loop]), high = low;
        bool endsHigh = true;
        foreach (ref readonly Sample sample in stretch)
        {
            double value = signal(sample[loop]);
            endsHigh = value > high || (endsHigh && !(value < low));
            (low, high) = (Math.Min(low, value), Math.Max(high, value));
        }

        return endsHigh ? (low, high) : (high, low);
    }
}
