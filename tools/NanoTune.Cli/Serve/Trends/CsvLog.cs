using System.Globalization;
using System.Text.RegularExpressions;

namespace NanoTune.Cli.Serve.Trends;

/// <summary>The lines of a log, as spreadsheets and <c>nanotune fit</c> read them.</summary>
internal static partial class CsvLog
{
    // Where a spreadsheet would start a formula: at the head of a cell, also if it takes the semicolon for the separator.
    [GeneratedRegex("""(?<=^|;)(?=[\s"]*[=+\-@])""")]
    private static partial Regex FormulaStart { get; }

    public static string Header(IReadOnlyList<Units> loops) =>
        string.Join(',', loops.SelectMany((units, loop) => Names(units, loop + 1)).Prepend("time (s)").Select(Text)) + "\n";

    public static string Row(Sample sample, int loops) =>
        string.Join(',', Enumerable.Range(0, loops).SelectMany(loop => Cells(sample[loop])).Prepend(Number(sample.Time))) + "\n";

    private static string[] Names(Units units, int loop)
    {
        string span = units == new Units("%", 0, 100) ? "" : $" [{Number(units.Low)}..{Number(units.High)}]";
        return [$"measurement {loop} ({units.Name}){span}", $"setpoint {loop} ({units.Name})", $"output {loop} (%)", $"state {loop}"];
    }

    private static string[] Cells(Reading reading) => [Number(reading.Measurement), Number(reading.Setpoint), Number(reading.Output), Text(reading.State)];

    private static string Number(double value) => double.IsNaN(value) ? "" : value.ToString("0.######", CultureInfo.InvariantCulture);

    private static string Text(string text)
    {
        text = FormulaStart.Replace(text, "'");
        return text.AsSpan().ContainsAny(",\";") ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
    }
}
