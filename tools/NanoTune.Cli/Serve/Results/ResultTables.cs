using System.Text.Json;
using System.Text.Json.Nodes;
using NanoTune.Cli.Reports;
using NanoTune.Control;
using static NanoTune.Cli.Shell.Figures;

namespace NanoTune.Cli.Serve.Results;

/// <summary>A tune's figures.</summary>
internal static class ResultTables
{
    private static readonly (string Member, string Name)[] CommonFindings =
    [
        ("ku", "Relay point: gain, %/%"),
        ("tu", "Relay point: period, s"),
        ("angle", "Relay point: phase, degrees"),
        ("holding", "Output that holds the setpoint, %"),
        ("noise", "Measurement noise, % of span"),
        ("play", "Play in the actuator, % of output"),
        ("setpoint_lead", "Setpoint filter: lead, s"),
        ("setpoint_lag", "Setpoint filter: lag, s"),
    ];

    // A detail that is not here shows under its own name.
    private static readonly Dictionary<string, string> DetailNames = new()
    {
        ["added_delay"] = "Added delay, s",
        ["delayed_ku"] = "Delayed point: gain, %/%",
        ["delayed_tu"] = "Delayed point: period, s",
        ["delayed_angle"] = "Delayed point: phase, degrees",
        ["alpha"] = "Tangent's angle α, degrees",
        ["beta"] = "Relay's threshold β",
        ["c1"] = "Rule's C1",
        ["c2"] = "Rule's C2",
        ["rule_ku"] = "Gain given to the rule, %/%",
        ["rule_tu"] = "Period given to the rule, s",
        ["kc0"] = "Gain during the step, %/%",
        ["tp"] = "Time to the peak, s",
        ["b"] = "Final change over the step",
        ["kind"] = "Rule's model",
        ["k"] = "Rule's model: gain K",
        ["t"] = "Rule's model: lag T, s",
        ["l"] = "Rule's model: dead time L, s",
        ["to"] = "Closed-loop time To, s",
        ["design_frequency"] = "Design frequency, rad/s",
        ["speed_ratio"] = "Inner loop's speed over the outer's",
        ["rho"] = "Scale ρ",
    };

    /// <summary>A table for each kind of controller among those given, with a row for each that has it.</summary>
    public static TextTable[] Gains(params (string Name, Controller? Controller)[] rows)
    {
        var pid = new TextTable("Gains", "", "kp", "ti", "td", "tf", "ty", "b", "c");
        var cross = new TextTable("From the other loop's error", "", "kp", "ki", "kd");
        var predictor = new TextTable("Smith predictor", "", "model", "K", "T", "L", "To");
        bool hasCross = rows.Any(row => row.Controller is { } controller && controller.Cross != default);
        foreach ((string name, Controller? controller) in rows)
        {
            if (controller?.Smith is ({ } model, double time))
            {
                predictor.Add([name, FirstOrderModel.KindNames()[(int)model.Kind], .. Cells(model.Gain, model.Lag, model.DeadTime, time)]);
            }
            else if (controller is not null)
            {
                pid.Add([name, .. Cells(controller.Gains.Values())]);
            }

            if (controller is not null && hasCross)
            {
                cross.Add([name, .. Cells(controller.Cross.Kp, controller.Cross.Ki, controller.Cross.Kd)]);
            }
        }

        return [.. new[] { pid, cross, predictor }.Where(table => table.Rows.Count > 0)];
    }

    /// <summary>The figures that the experiment gave, with whatever the method adds under <c>details</c>.</summary>
    public static TextTable Findings(JsonObject result)
    {
        JsonObject details = result.Member("details") as JsonObject ?? [];
        IEnumerable<(string Name, string Value)> rows = CommonFindings.Where(finding => !double.IsNaN(result.Number(finding.Member)))
            .Select(finding => (finding.Name, Format(result.Number(finding.Member))))
            .Concat(details.Where(detail => detail.Value is JsonValue
                && detail.Key is not ("warning" or "stage" or "point" or "points" or "at" or "worst_ms"))
                .Select(detail => (NameOf(detail.Key), TextOf(details, detail.Key))));
        return rows.Aggregate(new TextTable("Measured", "", "value"), (filled, row) => filled.Add(row.Name, row.Value));
    }

    private static IEnumerable<string> Cells(params double[] values) => values.Select(value => Format(value));

    private static string NameOf(string detail) =>
        DetailNames.GetValueOrDefault(detail) ?? string.Concat(detail.Replace('_', ' ').Select((letter, place) => place == 0 ? char.ToUpperInvariant(letter) : letter));

    private static string TextOf(JsonObject details, string name) => details[name]!.GetValueKind() switch
    {
        JsonValueKind.Number => Format(details.Number(name)),
        JsonValueKind.True => "yes",
        JsonValueKind.False => "no",
        _ => details.Text(name),
    };
}
