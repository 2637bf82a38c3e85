using NanoTune.Cli.Fit.Logs;
using NanoTune.Cli.Fit.Models;
using NanoTune.Cli.Reports;
using NanoTune.Control;
using NanoTune.Design;
using static NanoTune.Cli.Shell.Figures;

namespace NanoTune.Cli.Fit;

/// <summary>A fit in words and tables, for the terminal and the report alike.</summary>
internal static class FitText
{
    public const string AsOneLine = "Or as one line, so that they take effect together:";

    public static string Name(FittedModel model) => model.Dynamics.Form switch { ModelForm.FirstOrder => "first order", ModelForm.SecondOrder => "second order", _ => "integrating" };

    /// <summary>What was read.</summary>
    public static IEnumerable<string> Source(FitResult result)
    {
        Log log = result.Log;
        string Spanned(LogSignal signal) => signal.Span is { } span ? $"{signal.Column}, spanning {span.Low} to {span.High}" : $"{signal.Column}";
        yield return $"{log.SampleCount} samples over {log.Show(log.Recording.End - log.Recording.Start)}, one every "
            + $"{log.Show(log.Recording.Period)}.";
        yield return $"Time is {log.Time?.ToString() ?? "counted in rows"}; the input is {Spanned(log.Input)}; the measurement is "
            + $"{Spanned(log.Output)}.";
        if (result.IsClosedLoop)
        {
            string setpoint = log.Setpoint is var (column, _) ? $"; the setpoint is {column}" : "";
            yield return $"The input answers the measurement, as in a closed loop{setpoint}.";
        }

        if (result.Models.AllowsForOthers)
        {
            yield return $"The effect of {string.Join(" and ", log.OtherInputs.Select(other => other.Column))} was fitted alongside, and is not in the models.";
        }

        if (!result.Models.Best.StartsAtRest)
        {
            yield return "The process was already moving at the start, so its initial state was fitted too.";
        }
    }

    public static IEnumerable<TextTable> Tables(FitResult result) => result.Offers.Count > 0 ? [Models(result), Gains(result)] : [Models(result)];

    private static TextTable Models(FitResult result)
    {
        var table = new TextTable($"Models, in the log's units, with time in {result.Log.TimeUnit.Name}", "", "transfer function", "rms", "R²");
        foreach (FittedModel model in result.Models.All)
        {
            string mark = model == result.Models.Best && result.Offers.Count > 0 ? " (best)" : "";
            table.Add(Name(model) + mark, Expression(model, result.Parameters(model).ToDictionary()), Format(model.Rms), $"{model.Explained:0.0000}");
        }

        return table;
    }

    // As --plant takes it.
    private static string Expression(FittedModel model, Dictionary<string, double> p) => $"{Format(p["k"])}exp(-{Format(p["l"])}s)/" + model.Dynamics.Form switch
    {
        ModelForm.FirstOrder => $"({Format(p["t"])}s+1)",
        ModelForm.Integrating => $"(s({Format(p["t"])}s+1))",
        _ when double.IsNaN(p["t1"]) => $"({Format(p["tau"] * p["tau"])}s^2+{Format(2 * p["zeta"] * p["tau"])}s+1)",
        _ => $"(({Format(p["t1"])}s+1)({Format(p["t2"])}s+1))",
    };

    private static TextTable Gains(FitResult result)
    {
        var table = new TextTable($"Gains in %/% and s, for {result.Action} action and a scan of {result.Goal.Period} s; margins on the best model", ["", .. result.Offers.Select(offer => offer.Rule)]);
        void Row(string name, Func<PidGains, LoopMargins, string> cell) =>
            table.Add([name, .. result.Offers.Select(offer => offer is { Gains: { } gains, Margins: { } margins } ? cell(gains, margins) : "-")]);
        foreach ((string name, Func<PidGains, double> value) in Offer.Settings.Where(setting => result.Offers.Any(offer => offer.Gains is { } gains && setting.Value(gains) != 0)))
        {
            Row(name, (gains, _) => Format(value(gains)));
        }

        Row("Ms", (_, margins) => margins.IsStable ? $"{margins.Ms:0.00}" : "unstable");
        Row("gain margin", (_, margins) => Format(margins.GainMargin));
        Row("phase margin, °", (_, margins) => Format(margins.PhaseMargin));
        return table;
    }
}
