using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using NanoTune.Cli.Analysis;
using NanoTune.Cli.Reports;
using NanoTune.Control;
using NanoTune.Plants;

namespace NanoTune.Cli.Serve.Results;

/// <summary>One loop's last tune, as the page and the report show it.</summary>
internal sealed class ResultView
{
    private readonly JsonObject _result;

    private ResultView(string json, int loop, DeviceView? earlier)
    {
        _result = ResultJson.Parse(json);
        Json = json;
        Tuned = ResultJson.Gains(_result.Number);

        // An undo or a roll-back changes the result, and not the gains that it is about.
        ResultView? last = earlier?.Results[loop];
        bool isSameTune = Tuned is not null && last?.Tuned?.Values().SequenceEqual(Tuned.Values()) == true;
        Earlier = isSameTune ? last!.Earlier : earlier is null ? null : ResultJson.Gains(name => earlier.Settings.Number($"{loop + 1}.{name}"));
        Sentences = [.. ResultText.Sentences(_result)];
        Gains = Tuned is null ? null : ResultText.GainsTable(Earlier, Tuned, GainsName);
        Findings = ResultText.FindingsTable(_result);
        Models = _result.Model("model") is { } model ? [ModelText.Of("Model", model)] : [];
    }

    /// <summary>The device's own words.</summary>
    [JsonIgnore]
    public string Json { get; }

    public string Status => _result.Text("status");

    public bool HasEnded => Status is not ("none" or "running");

    public bool IsBadNews => Status is "failed" or "rejected";

    public string Headline => ResultText.Headline(_result);

    public IReadOnlyList<string> Sentences { get; }

    public TextTable? Gains { get; }

    public TextTable Findings { get; }

    public IReadOnlyList<ModelText> Models { get; }

    public NyquistView? Nyquist { get; private set; }

    private PidGains? Tuned { get; }

    // Known only if the dashboard was watching when the tune began.
    private PidGains? Earlier { get; }

    private string GainsName => Status == "applied" ? "tuned" : "not in use";

    /// <summary>The views of every loop's result. One that has not changed is kept, with the settings that held when it was new.</summary>
    /// <exception cref="System.Text.Json.JsonException">A result is not a JSON object.</exception>
    public static ResultView[] Of(string[] results, DeviceSettings settings, DeviceView? earlier)
    {
        ResultView[] views = [.. results.Select((json, loop) => earlier?.Results[loop] is { } last && last.Json == json ? last : new ResultView(json, loop, earlier))];
        foreach (ResultView view in views.Except(earlier?.Results ?? []))
        {
            view.Nyquist = view.Analyse(settings.Number("period"));
        }

        return views;
    }

    private NyquistView? Analyse(double period) => Tuned is not null && period > 0 && _result.Model("model") is TransferFunction model
        ? NyquistView.Of(0, GainsName, LoopAnalysis.Of(model, Tuned, period), Earlier is null ? null : LoopAnalysis.Of(model, Earlier, period))
        : null;
}
