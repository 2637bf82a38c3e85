using System.Globalization;
using System.Text.RegularExpressions;

namespace NanoTune.Cli.Fit.Logs;

/// <summary>A time of day, a date, or both.</summary>
/// <param name="Date">The date as written, or empty. Its meaning matters only in a log that passes midnight.</param>
/// <param name="Seconds">Since midnight, less any zone's offset.</param>
/// <param name="Form">Which fields the clock has.</param>
internal readonly partial record struct ClockCell(string Date, double Seconds, ClockForm Form)
{
    public const string DatePattern = @"(?:\p{L}{2,9}\.?,?\s)?(?:[0-9]{1,4}(?<s>[-/.])[0-9]{1,2}\k<s>[0-9]{1,4}"
        + @"|[0-9]{1,2}\.?[-/\s]\p{L}{3,9}\.?[-/\s][0-9]{2,4}|\p{L}{3,9}\.?\s[0-9]{1,2},?\s[0-9]{4})";

    [GeneratedRegex(
        $@"^'?(?:(?<date>{DatePattern}|[0-9]{{8}})(?:T|_|,?\s+)|(?<days>[0-9]{{1,4}})(?:\.|\sdays?,?\s)(?=[0-9]+:[0-9]+:))?"
            + $@"(?<a>[0-9]{{1,5}}):(?<b>[0-5]?[0-9])(?::(?<c>[0-5]?[0-9]|60))?(?:[.,:](?<fraction>[0-9]{{1,12}})|(?<=:.*:.*);"
            + $@"(?<ms>[0-9]{{1,3}}))?"
        + @"\s?(?:(?<half>[AP])\.?M\.?)?\s?(?:Z|UTC|GMT|[A-Z]{1,3}T)?(?:(?<zone>[-+][0-9]{2}):?(?<minutes>[0-9]{2})?)?$", RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex Clock { get; }

    [GeneratedRegex($"^{DatePattern}$")]
    private static partial Regex DateAlone { get; }

    /// <summary>Null if the cell is none of these.</summary>
    public static ClockCell? Read(string cell)
    {
        if (Clock.Match(cell) is not { Success: true } match)
        {
            return DateAlone.IsMatch(cell) ? new ClockCell(cell, 0, ClockForm.None) : null;
        }

        bool Has(string name) => match.Groups[name].Success;
        int Field(string name) => Has(name) ? int.Parse(match.Groups[name].ValueSpan, CultureInfo.InvariantCulture) : 0;
        double fraction = Has("fraction") ? double.Parse($"0.{match.Groups["fraction"].ValueSpan}", CultureInfo.InvariantCulture)
            : Field("ms") / 1000.0;
        if (!(Has("c") || Has("date") || Has("half")))
        {
            return new ClockCell("", (60 * Field("a")) + Field("b") + fraction, Has("fraction") ? ClockForm.FromMinutes : ClockForm.TwoFields);
        }

        int hours = Has("half") ? (Field("a") % 12) + (match.Groups["half"].Value is "P" or "p" ? 12 : 0) : Field("a");
        int zone = (60 * Field("zone")) + (match.Groups["zone"].ValueSpan is ['-', ..] ? -Field("minutes") : Field("minutes"));
        double minutes = (60.0 * ((24 * Field("days")) + hours)) + Field("b") - zone;
        return new ClockCell(match.Groups["date"].Value, (60 * minutes) + Field("c") + fraction, ClockForm.FromHours);
    }
}
