using System.Text.Json.Nodes;
using NanoTune.Cli.Analysis;
using NanoTune.Plants;

namespace NanoTune.Cli.Serve.Results;

/// <summary>What a loop's last tune learnt of its process.</summary>
/// <param name="Paths">One path, which leads to the loop's deviation; or the four of a pair, which lead to the measurements.</param>
/// <param name="Noise">The measurement's, in percent of span (σ).</param>
/// <param name="At">The measurement at which it holds, in engineering units; NaN if the device does not say.</param>
/// <param name="Basis">The settings that the model is void without.</param>
internal sealed record LoopModel(TransferFunction[,] Paths, double Noise, double At, string Basis)
{
    private volatile Tuple<string, LoopAnalysis?>? _lastAnalysis;

    public bool IsPair => Paths.Length > 1;

    /// <summary>Reads the reply to <c>model N</c>, or a result; null if it holds no model. One that is not new keeps its basis.</summary>
    /// <exception cref="System.Text.Json.JsonException">It is not a JSON object.</exception>
    public static LoopModel? Of(string json, DeviceSettings settings, int loop, LoopModel? earlier)
    {
        JsonObject found = ResultJson.Parse(json);
        TransferFunction[,]? paths = found.PairModel() ?? (found.Model("model") is { } own ? new[,] { { own } } : null);
        bool isKnown = paths is not null && earlier?.Paths.Length == paths.Length
            && Coefficients(earlier.Paths).SequenceEqual(Coefficients(paths));
        string basis = isKnown ? earlier!.Basis : BasisOf(settings, loop);
        return paths is null ? null : new LoopModel(paths, found.Number("noise"), found.Number("at"), basis);
    }

    /// <summary>The loop with these controllers; null if one is missing. Each status asks again, so the last answer is kept.</summary>
    public LoopAnalysis? Analyse(Controller?[] controllers, double period)
    {
        string question = string.Join(' ', controllers.SelectMany(controller => controller?.FeedbackFigures() ?? []).Append(period));
        var last = _lastAnalysis;
        _lastAnalysis = last = last?.Item1 == question ? last : Tuple.Create(question, Controller.Analyse(controllers, Paths, period));
        return last.Item2;
    }

    public bool Suits(DeviceSettings settings, int loop) => Basis == BasisOf(settings, loop);

    private static IEnumerable<double> Coefficients(TransferFunction[,] paths) =>
        paths.Cast<TransferFunction>().SelectMany(path => (double[])[.. path.Numerator, .. path.Denominator, path.Delay]);

    private static string BasisOf(DeviceSettings settings, int loop) =>
        string.Join(' ', settings.Text($"{loop + 1}.action"), settings.Text("pairing"), settings.Text("cascade"));
}
