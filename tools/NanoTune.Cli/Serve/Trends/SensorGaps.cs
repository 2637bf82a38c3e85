namespace NanoTune.Cli.Serve.Trends;

/// <summary>Blanks the measurements of a failed sensor. The device repeats the last good one, and only its status says so.</summary>
internal sealed class SensorGaps(int loop)
{
    private double _last = double.NaN;
    private bool _hadFailed;

    /// <summary>Takes the scans between two statuses, and whether the sensor worked at the second.</summary>
    public void Blank(List<Sample> samples, bool hasReading)
    {
        double[] values = [.. samples.Select(sample => sample[loop].Measurement)];
        int recoveredAt = !_hadFailed ? 0 : hasReading ? values.TakeWhile(value => value.Equals(_last)).Count() : values.Length;
        int failedAt = hasReading ? values.Length : FirstRepeat(values);
        foreach (int scan in Enumerable.Range(0, values.Length).Where(scan => scan < recoveredAt || scan >= failedAt))
        {
            samples[scan] = samples[scan].With(loop, samples[scan][loop] with { Measurement = double.NaN });
        }

        (_last, _hadFailed) = (values.LastOrDefault(_last), !hasReading);
    }

    // Where the closing run of repeats begins.
    private int FirstRepeat(double[] values)
    {
        int first = values.Length;
        while (first > 0 && values[first - 1].Equals(first > 1 ? values[first - 2] : _last))
        {
            first--;
        }

        return first;
    }
}
