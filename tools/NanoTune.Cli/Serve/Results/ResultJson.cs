using System.Text.Json;
using System.Text.Json.Nodes;
using NanoTune.Control;
using NanoTune.Plants;

namespace NanoTune.Cli.Serve.Results;

/// <summary>Reads the reply to <c>result N</c>. Methods differ in what they report, so any member may be missing.</summary>
internal static class ResultJson
{
    private const int HighestOrder = 8;

    /// <exception cref="JsonException">It is not a JSON object.</exception>
    public static JsonObject Parse(string json) =>
        JsonNode.Parse(json, documentOptions: new JsonDocumentOptions { AllowDuplicateProperties = false }) as JsonObject ?? throw new JsonException();

    public static JsonNode? Member(this JsonNode? node, string name) => (node as JsonObject)?[name];

    public static JsonNode? Item(this JsonNode? node, int index) => (node as JsonArray)?.ElementAtOrDefault(index);

    /// <summary>Empty if there is no such text.</summary>
    public static string Text(this JsonNode? node, string name) => node.Member(name) is JsonValue value && value.TryGetValue(out string? text) ? text : "";

    /// <summary>NaN if there is no such number.</summary>
    public static double Number(this JsonNode? node, string name) => AsNumber(node.Member(name));

    /// <summary>The gains that <paramref name="read"/> gives by name; null if any is missing.</summary>
    public static PidGains? Gains(Func<string, double> read) =>
        new PidGains { Kp = read("kp"), Ti = read("ti"), Td = read("td"), Tf = read("tf"), Ty = read("ty"), B = read("b"), C = read("c") } is var gains && gains.Values().All(double.IsFinite)
            ? gains
            : null;

    /// <summary>kp, ti, td, tf, ty, b and c.</summary>
    public static double[] Values(this PidGains gains) => [gains.Kp, gains.Ti, gains.Td, gains.Tf, gains.Ty, gains.B, gains.C];

    /// <summary>Null if the member is not a model.</summary>
    public static TransferFunction? Model(this JsonNode? node, string name)
    {
        JsonNode? model = node.Member(name);
        return (model.Member("num"), model.Member("den")) is (JsonArray { Count: > 0 and <= HighestOrder } numerator, JsonArray { Count: > 0 and <= HighestOrder } denominator)
            ? Create([.. numerator.Select(AsNumber)], [.. denominator.Select(AsNumber)], model.Number("delay"))
            : null;
    }

    /// <summary>The paths from each loop's output (column) to each measurement (row); null unless a tune of the pair has found them.</summary>
    public static TransferFunction[,]? PairModel(this JsonObject result)
    {
        TransferFunction? Path(int index) =>
            result.Member("details").Member("paths").Item(index) is { } path ? Create([path.Number("gain")], [path.Number("a2"), path.Number("a1"), 1], path.Number("delay")) : null;
        return (Path(0), Path(1), Path(2), Path(3)) is ({ } first, { } toFirst, { } toSecond, { } second) ? new[,] { { first, toFirst }, { toSecond, second } } : null;
    }

    private static TransferFunction? Create(double[] numerator, double[] denominator, double delay)
    {
        try
        {
            return new TransferFunction(numerator, denominator, delay);
        }
        catch (ArgumentException)
        {
            return null;
        }
    }

    private static double AsNumber(JsonNode? node) => node is JsonValue value && value.TryGetValue(out double number) && double.IsFinite(number) ? number : double.NaN;
}
