using System.Text.Json.Nodes;
using NanoTune.Cli.Fit.Logs;
using NanoTune.Cli.Fit.Models;
using NanoTune.Cli.Shell;

namespace NanoTune.Cli.Fit;

/// <summary>What <c>fit --json</c> prints.</summary>
internal static class FitJson
{
    public static JsonObject Of(FitResult result)
    {
        var json = new JsonObject(result.Models.All.Select(model => Member(Name(model), Model(result, model))))
        {
            ["best"] = result.Offers.Count > 0 ? Name(result.Models.Best) : null,
            ["action"] = result.Action,
            ["gains"] = new JsonObject(result.Offers.Select(offer => Member(offer.Rule, Gains(result, offer)))),
            ["warnings"] = new JsonArray([.. result.Warnings.Select(warning => new JsonObject { ["code"] = warning.Code, ["text"] = warning.Text })]),
            ["samples"] = result.Log.SampleCount,
            ["time"] = Described(result.Log.Time, result.Log.TimeUnit.Name),
            ["input"] = Described(result.Log.Input),
            ["output"] = Described(result.Log.Output),
            ["setpoint"] = result.Log.Setpoint is var (column, _) ? Described(column, column.Unit) : null,
            ["closed_loop"] = result.IsClosedLoop,
            ["from"] = Terminal.JsonNumber(result.Log.Recording.Start / result.Log.TimeUnit.Seconds),
            ["to"] = Terminal.JsonNumber(result.Log.Recording.End / result.Log.TimeUnit.Seconds),
        };
        return json;
    }

    private static KeyValuePair<string, JsonNode?> Member(string name, JsonNode? value) => KeyValuePair.Create(name, value);

    private static string Name(FittedModel model) => model.Dynamics.Form switch { ModelForm.FirstOrder => "fopdt", ModelForm.SecondOrder => "sopdt", _ => "integrating" };

    private static JsonObject Model(FitResult result, FittedModel model) =>
        new(result.Parameters(model).Select(parameter => Member(parameter.Name, Terminal.JsonNumber(parameter.Value)))) { ["at_rest"] = model.StartsAtRest };

    private static JsonObject? Gains(FitResult result, Offer offer) => offer is { Gains: { } gains, Margins: { } margins }
        ? new(Offer.Settings.Select(setting => Member(setting.Name, Terminal.JsonNumber(setting.Value(gains)))))
        {
            ["stable"] = margins.IsStable,
            ["ms"] = Terminal.JsonNumber(margins.Ms),
            ["gain_margin"] = Terminal.JsonNumber(margins.GainMargin),
            ["phase_margin"] = Terminal.JsonNumber(margins.PhaseMargin),
            ["console"] = new JsonArray([.. result.Lines(offer).Select(line => JsonValue.Create(line))]),
            ["import"] = result.Import(offer),
        }
        : null;

    private static JsonObject Described(Column? column, string unit) =>
        new() { ["column"] = column?.Index + 1, ["name"] = column?.Name, ["unit"] = unit };

    private static JsonObject Described(LogSignal signal)
    {
        JsonObject json = Described(signal.Column, signal.Unit);
        json["span"] = signal.Span is { } span ? new JsonArray(span.Low, span.High) : null;
        return json;
    }
}
