using System.Text.Json.Nodes;
using NanoTune.Boards.Virtual;
using NanoTune.Control;
using NanoTune.Firmware;

namespace NanoTune.Cli.Simulation;

/// <summary>The model and the closed-loop time constant of a loop's Smith predictor.</summary>
internal sealed record PredictorDesign(FirstOrderModel Model, double To)
{
    /// <summary>Null if the loop runs the PID.</summary>
    public static PredictorDesign? InUse(VirtualRig rig, Loop loop)
    {
        double Get(string name) => rig.Get($"{loop.Number}.model.{name}");
        return rig.Command($"get {loop.Number}.controller") == "predictor"
            ? Of(rig.Command($"get {loop.Number}.model.kind"), Get("gain"), Get("lag"), Get("delay"), Get("to"))
            : null;
    }

    /// <summary>That of the loop's last result; null if it designed a PID.</summary>
    public static PredictorDesign? Tuned(VirtualRig rig, Loop loop) => Of(JsonNode.Parse(rig.Command($"result {loop.Number}"))!);

    /// <summary>That of a result; null if it designed a PID.</summary>
    public static PredictorDesign? Of(JsonNode result) => result["details"] is { } details && (string?)details["controller"] == "predictor"
        ? Of((string)details["kind"]!, (double)details["k"]!, (double)details["t"]!, (double)details["l"]!, (double)details["to"]!)
        : null;

    private static PredictorDesign Of(string kind, double gain, double lag, double deadTime, double to) =>
        new(new FirstOrderModel(Enum.Parse<ModelKind>(kind, ignoreCase: true), gain, lag, deadTime), to);
}
