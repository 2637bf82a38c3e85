using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using NanoTune.Cli.Analysis;
using NanoTune.Cli.Reports;
using NanoTune.Plants;

namespace NanoTune.Cli.Serve.Results;

/// <summary>One loop's last tune, as the page and the report show it.</summary>
internal sealed class ResultView
{
    private readonly JsonObject _result;
    private readonly TransferFunction[,]? _pair;
    private readonly Controller? _tuned;

    // Known only if the dashboard saw the settings before the tune changed them.
    private readonly Controller? _earlier;

    private ResultView(string json, int loop, DeviceView? earlier)
    {
        _result = ResultJson.Parse(json);
        _pair = _result.PairModel();
        _tuned = Controller.Of(_result, loop);
        Json = json;

        // A hand-over, an undo or a roll-back changes the settings, and not the tune that the result is about.
        ResultView? last = earlier?.Results[loop];
        bool isSameTune = (last is { Status: "running", _earlier: not null }) || (_tuned is not null && last is { HasEnded: true } && last._tuned?.Gains.Values().SequenceEqual(_tuned.Gains.Values()) == true);
        _earlier = isSameTune ? last!._earlier : earlier is null ? null : Controller.Of(earlier.Settings, loop);
        Schedule = TunedSchedule.Of(_result);
        Sentences = [.. ResultText.Sentences(_result)];
        Gains = Schedule is not null ? [Schedule.Table()] : _tuned is null ? []
            : ResultTables.Gains(("before", _earlier), (GainsName, _tuned));
        Findings = ResultTables.Findings(_result);
        Models = _pair is not null ? [ModelText.Of("From its own output", _pair[loop, loop]), ModelText.Of("From the other loop's output", _pair[loop, 1 - loop])]
            : _result.Model("model") is { } model ? [ModelText.Of(Schedule is null ? "Model" : "Model near the setpoint", model)]
            : [];
    }

    /// <summary>The device's own words.</summary>
    [JsonIgnore]
    public string Json { get; }

    /// <summary>Null unless the tune was of several points.</summary>
    [JsonIgnore]
    public TunedSchedule? Schedule { get; }

    public string Status => _result.Text("status");

    public bool HasEnded => Status is not ("none" or "running");

    public bool IsBadNews => Status is "failed" or "rejected";

    public string Headline => ResultText.Headline(_result);

    /// <summary>How far the tune of a schedule or a cascade has come; empty for any other.</summary>
    public string Progress => _result.Member("details") switch
    {
        var details when details.Number("point") > 0 => $"Point {details.Number("point")} of {details.Number("points")}.",
        var details when details.Text("stage") is { Length: > 0 } stage => $"The {stage} loop.",
        _ => "",
    };

    /// <summary>What the device warns of, though it has applied the gains; or empty.</summary>
    public string Warning => _result.Member("details").Text("warning");

    public IReadOnlyList<string> Sentences { get; }

    public IReadOnlyList<TextTable> Gains { get; }

    public TextTable Findings { get; }

    public IReadOnlyList<ModelText> Models { get; }

    public NyquistView? Nyquist { get; private set; }

    private string GainsName => Status switch { "applied" => "tuned", "running" => "so far", _ => "not in use" };

    private string? Paths => _result.Member("details").Member("paths")?.ToJsonString();

    /// <summary>The views of every loop's result. One that has not changed is kept, with the settings that held when it was new.</summary>
    /// <exception cref="System.Text.Json.JsonException">A result is not a JSON object.</exception>
    public static ResultView[] Of(string[] results, DeviceSettings settings, DeviceView? earlier)
    {
        ResultView[] views = [.. results.Select((json, loop) => earlier?.Results[loop] is { } last && last.Json == json ? last : new ResultView(json, loop, earlier))];
        ResultView[] news = [.. views.Except(earlier?.Results ?? [])];
        double period = settings.Number("period");
        if (news.Length == 0 || !(period > 0))
        {
            return views;
        }

        // A pair's tune can end between the readings of its two results, so news of either is news of both.
        if (views is [{ HasEnded: true, _pair: { } paths } first, { HasEnded: true } second] && first.Paths == second.Paths)
        {
            Trace(views, paths, period);
        }

        foreach (ResultView view in news.Where(view => view.HasEnded && view._pair is null))
        {
            if (view._result.Model("model") is { } model)
            {
                Trace([view], new[,] { { model } }, period);
            }
        }

        return views;
    }

    /// <summary>Whether these are the gains that the tune computed.</summary>
    public bool Gave(Controller controller) => _tuned is not null && _tuned.IsLike(controller);

    private static void Trace(ResultView[] loops, TransferFunction[,] model, double period)
    {
        // A schedule's gains are those at the setpoint, and its model is that of a point near by.
        if (loops[0].Schedule is not null || Controller.Analyse([.. loops.Select(view => view._tuned)], model, period) is not { } tuned)
        {
            return;
        }

        LoopAnalysis? earlier = Controller.Analyse([.. loops.Select(view => view._earlier)], model, period);
        foreach ((int loop, ResultView view) in loops.Index())
        {
            view.Nyquist = NyquistView.Of(loop, loops.Length > 1, view.GainsName, tuned, earlier);
        }
    }
}
