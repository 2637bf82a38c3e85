using NanoTune.Cli.Tune;
using static NanoTune.Cli.Shell.Figures;

namespace NanoTune.Cli.Compare;

/// <summary>Which method to take: of those that leave the loop robust, the one with the least error after a load.</summary>
/// <param name="Best">Null if no method's gains are in use and stable.</param>
internal sealed record Verdict(string? Best, string Text)
{
    // Above this, a loop rings, and a modest change in the process makes it oscillate.
    private const double RobustMs = 2;
    private const double NotableOvershoot = 10;

    public static Verdict Of(IEnumerable<TuneOutcome> outcomes) => Among(
    [
        .. outcomes.Where(outcome => outcome.Run.IsApplied && outcome.After is [{ Load: not null }, ..])
            .Select(outcome => new Entry(
                outcome.Run.Method,
                outcome.After.Max(score => score.Margins.Ms),
                outcome.After.Where(score => score.Load is not null).Sum(score =>
                    double.IsFinite(score.Load!.Metrics.SettlingTime) ? score.Load.Metrics.Iae : double.PositiveInfinity),
                outcome.Run.Duration,
                outcome.After.Max(score => score.Setpoint?.Metrics.Overshoot ?? 0))),
    ]);

    public static Verdict Among(IReadOnlyList<Entry> entries)
    {
        if (entries.Count == 0)
        {
            return new Verdict(null, "No method gave gains that can be used on this plant.");
        }

        Entry? robust = entries.Where(entry => entry.Ms <= RobustMs && double.IsFinite(entry.LoadError)).MinBy(entry => entry.LoadError);
        Entry best = robust ?? entries.MinBy(entry => entry.Ms)!;
        List<string> sentences =
        [
            robust is null
                ? $"No method gives a loop that settles with an Ms of {RobustMs} or less. "
                    + $"{best.Method} is the most robust, at Ms {best.Ms:0.00}."
                : $"Take {best.Method}: at Ms {best.Ms:0.00}, it has the least error after a load "
                    + $"of the methods with an Ms of {RobustMs} or less.",
        ];
        if (entries.MinBy(entry => entry.Overshoot) is { } gentlest && best.Overshoot > gentlest.Overshoot + NotableOvershoot)
        {
            sentences.Add($"It overshoots a new setpoint by {best.Overshoot:0} %, against {gentlest.Overshoot:0} % for {gentlest.Method}.");
        }

        if (robust is not null && entries.MinBy(entry => entry.LoadError) is { } tightest && tightest.LoadError < best.LoadError)
        {
            double saving = 100 * (1 - (tightest.LoadError / best.LoadError));
            sentences.Add($"{tightest.Method} has {saving:0} % less error, but at Ms {tightest.Ms:0.00} it will ring.");
        }

        if (entries.MinBy(entry => entry.Seconds) is { } quickest && quickest.Seconds < best.Seconds)
        {
            sentences.Add($"{quickest.Method} finished soonest, in {Format(quickest.Seconds)} s against {Format(best.Seconds)} s.");
        }

        return new Verdict(best.Method, string.Join(' ', sentences));
    }

    /// <summary>One method's applied gains: the worse Ms and overshoot of its loops, their summed load IAEs, and its time.</summary>
    internal sealed record Entry(string Method, double Ms, double LoadError, double Seconds, double Overshoot = 0);
}
