using System.Globalization;

namespace NanoTune.Cli.Serve.Trends;

/// <summary>One scan, or the mark of a stretch in which nothing was heard. A one-loop device's second reading is blank.</summary>
internal readonly record struct Sample(double Time, Reading First, Reading Second)
{
    private const int FieldsOfLoop = 4;
    private const int LongestState = 40;

    public bool IsGap => double.IsNaN(First.Output);

    /// <summary>The reading of loop 0 or 1.</summary>
    public Reading this[int loop] => loop == 0 ? First : Second;

    /// <summary>The same, with another reading for loop 0 or 1.</summary>
    public Sample With(int loop, Reading reading) => loop == 0 ? this with { First = reading } : this with { Second = reading };

    public static Sample Gap(double time) => new(time, Reading.Blank, Reading.Blank);

    /// <summary>Reads a line of <c>stream log</c>; null for any other line, or a damaged one.</summary>
    public static Sample? Parse(string line, int loops)
    {
        string[] fields = line.Split(',');
        if (fields[0] != "log" || fields.Length != 2 + (FieldsOfLoop * loops))
        {
            return null;
        }

        Reading? first = ReadingAt(fields, 2);
        Reading? second = loops == 1 ? Reading.Blank : ReadingAt(fields, 2 + FieldsOfLoop);
        return Number(fields[1]) is { } time && first is not null && second is not null ? new Sample(time, first.Value, second.Value) : null;
    }

    // An empty measurement is a failed sensor's.
    private static Reading? ReadingAt(string[] fields, int start) =>
        (fields[start] == "" ? double.NaN : Number(fields[start]), Number(fields[start + 1]), Number(fields[start + 2]), fields[start + 3])
            is ({ } measurement, { } setpoint, { } output, { Length: <= LongestState } state)
            ? new Reading(measurement, setpoint, output, string.IsInterned(state) ?? state)
            : null;

    private static double? Number(string text) => double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value) ? value : null;
}
