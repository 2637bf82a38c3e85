using System.Text.Json;
using System.Text.Json.Nodes;
using NanoTune.Cli.Reports;
using NanoTune.Control;
using static NanoTune.Cli.Shell.Figures;

namespace NanoTune.Cli.Serve.Results;

/// <summary>A tune's result in plain words.</summary>
internal static class ResultText
{
    private const double CalmMs = 1.45;
    private const double BriskMs = 1.75;
    private const double FragileMs = 2.2;

    private static readonly (string Member, string Name)[] Findings =
    [
        ("ku", "Relay point: gain, %/%"),
        ("tu", "Relay point: period, s"),
        ("angle", "Relay point: phase, degrees"),
        ("holding", "Output that holds the setpoint, %"),
        ("noise", "Measurement noise, % of span"),
        ("setpoint_lead", "Setpoint filter: lead, s"),
        ("setpoint_lag", "Setpoint filter: lag, s"),
    ];

    public static string Headline(JsonObject result)
    {
        (string method, string time) = (result.Text("method"), Duration(result.Number("duration")));
        return (result.Text("status"), result.Text("reason")) switch
        {
            ("none", _) => "No tune since the device started.",
            ("running", _) => $"Tuning with {method}.",
            ("applied", _) => $"Tuned with {method} in {time}. The new gains were applied.",
            (_, "undone") => "The tune was undone.",
            (_, "rolled-back") => "The new gains were taken back.",
            ("rejected", var reason) => $"The gains from {method} were rejected ({reason}), and the earlier ones stay.",
            ("aborted", _) => $"The tune was aborted after {time}, and the earlier gains stay.",
            (_, var reason) => $"The tune failed after {time} ({reason}), and the earlier gains stay.",
        };
    }

    /// <summary>The device's advice, then what the margins and the fit mean.</summary>
    public static IEnumerable<string> Sentences(JsonObject result)
    {
        if (result.Text("advice") is { Length: > 0 } advice)
        {
            yield return advice;
        }

        JsonNode? margins = result.Member("margins");
        if (margins.Member("stable")?.GetValueKind() == JsonValueKind.False)
        {
            yield return "On the model, the loop with these gains is unstable.";
        }
        else if (margins.Number("ms") is > 0 and double ms)
        {
            string character = ms < CalmMs ? "calm and robust" : ms < BriskMs ? "a balance of speed and robustness" : ms < FragileMs ? "fast, and will ring a little" : "close to oscillating";
            string gain = margins.Number("gain_margin") is > 0 and double factor ? $"The process gain could grow {Format(factor, 2)} times before the loop oscillates" : "No rise in gain makes it oscillate";
            string phase = margins.Number("phase_margin") is > 0 and double degrees ? $", and the phase margin is {degrees:0}°" : "";
            yield return $"On the model, these gains are {character}: Ms is {ms:0.00}. {gain}{phase}.";
        }

        if (result.Number("fit") is > 0 and double fit)
        {
            string worst = margins.Number("worst_ms") is > 0 and double worstMs ? $" Allowing for its uncertainty, Ms could reach {worstMs:0.00}." : "";
            yield return $"The model explains {100 * fit:0.#} % of what was measured.{worst}";
        }
    }

    public static TextTable GainsTable(PidGains? earlier, PidGains tuned, string status)
    {
        static string[] Row(string name, PidGains gains) => [name, .. gains.Values().Select(value => Format(value))];
        var table = new TextTable("Gains", "", "kp", "ti", "td", "tf", "ty", "b", "c");
        return (earlier is null ? table : table.Add(Row("before", earlier))).Add(Row(status, tuned));
    }

    /// <summary>The figures that the experiment gave, with whatever the method adds under <c>details</c>.</summary>
    public static TextTable FindingsTable(JsonObject result)
    {
        var table = new TextTable("Measured", "", "value");
        JsonObject details = result.Member("details") as JsonObject ?? [];
        IEnumerable<(string Name, string Value)> rows = Findings.Where(finding => !double.IsNaN(result.Number(finding.Member)))
            .Select(finding => (finding.Name, Format(result.Number(finding.Member))))
            .Concat(details.Where(detail => detail.Value is JsonValue).Select(detail =>
                (detail.Key.Replace('_', ' '), details.Number(detail.Key) is var number and not double.NaN ? Format(number) : detail.Value!.ToString())));
        return rows.Aggregate(table, (filled, row) => filled.Add(row.Name, row.Value));
    }

    public static string Duration(double seconds) => Math.Round(seconds) switch
    {
        var whole and >= 3600 => $"{Math.Floor(whole / 3600)} h {Math.Floor(whole % 3600 / 60)} min",
        var whole and >= 100 => $"{Math.Floor(whole / 60)} min {whole % 60} s",
        _ => $"{Format(seconds, 2)} s",
    };
}
