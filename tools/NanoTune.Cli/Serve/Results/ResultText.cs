using System.Text.Json;
using System.Text.Json.Nodes;
using static NanoTune.Cli.Shell.Figures;

namespace NanoTune.Cli.Serve.Results;

/// <summary>A tune's result in plain words.</summary>
internal static class ResultText
{
    public static string Headline(JsonObject result)
    {
        (string method, string time) = (Method(result), Duration(result.Number("duration")));
        return (result.Text("status"), result.Text("reason")) switch
        {
            ("none", _) => "No tune since the device started.",
            ("applied", _) when method == "redesign" => "Redesigned from the model, with no experiment. The new gains were applied.",
            ("running", _) => $"Tuning with {method}.",
            ("applied", _) => $"Tuned with {method} in {time}. The new gains were applied.",
            (_, "undone") => "The tune was undone.",
            (_, "rolled-back") => "The new gains were taken back.",
            ("rejected", var reason) => $"The gains from {method} were rejected ({reason}), and the earlier ones stay.",
            ("aborted", _) => $"The tune was aborted after {time}, and the earlier gains stay.",
            (_, var reason) => $"The tune failed after {time} ({reason}), and the earlier gains stay.",
        };
    }

    /// <summary>A redesign reports as <c>auto</c>, with gains that took no time to find.</summary>
    public static string Method(JsonObject result) =>
        result.Text("status") != "running" && result.Number("duration") == 0 && result.Number("kp") > 0 && result.Text("method") == "auto"
            ? "redesign"
            : result.Text("method");

    /// <summary>The device's advice, then what the margins and the fit mean.</summary>
    public static IEnumerable<string> Sentences(JsonObject result)
    {
        if (result.Text("advice") is { Length: > 0 } advice)
        {
            yield return advice;
        }

        if (TunedSchedule.Of(result) is { } schedule)
        {
            if (schedule.Verdict.Length > 0)
            {
                yield return schedule.Verdict;
            }

            yield break;
        }

        JsonNode? margins = result.Member("margins");
        double relativeGain = result.Member("details").Number("relative_gain");
        bool isPair = !double.IsNaN(relativeGain);
        string where = isPair ? "On the model, with the other loop closed," : "On the model,";
        if (margins.Member("stable")?.GetValueKind() == JsonValueKind.False)
        {
            yield return $"{where} the loop with these gains is unstable.";
        }
        else if (margins.Number("ms") is > 0 and double ms)
        {
            // A pair's check does not look for the gain and phase margins, so there a missing one is not an infinite one.
            string gain = margins.Number("gain_margin") is > 0 and double factor ? $" The process gain could grow {Format(factor, 2)} times before the loop oscillates."
                : isPair ? "" : " No rise in gain makes it oscillate.";
            string phase = margins.Number("phase_margin") is > 0 and double degrees ? $" The phase margin is {degrees:0}°." : "";
            yield return $"{where} these gains are {Robustness.Character(ms)}: Ms is {ms:0.00}.{gain}{phase}";
        }

        if (isPair)
        {
            yield return $"The relative gain is {relativeGain:0.00}, where 1 would mean that the loops do not interact.";
        }

        if (result.Number("fit") is > 0 and double fit)
        {
            string worst = margins.Number("worst_ms") is > 0 and double worstMs ? $" Allowing for its uncertainty, Ms could reach {worstMs:0.00}." : "";
            yield return $"The model explains {Math.Floor(1000 * fit) / 10:0.#} % of what was measured{(isPair ? ", noise aside" : "")}.{worst}";
        }
    }

    public static string Duration(double seconds) => Math.Round(seconds) switch
    {
        var whole and >= 3600 => $"{Math.Floor(whole / 3600)} h {Math.Floor(whole % 3600 / 60)} min",
        var whole and >= 100 => $"{Math.Floor(whole / 60)} min {whole % 60} s",
        _ => $"{Format(seconds, 2)} s",
    };
}
