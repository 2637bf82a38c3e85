using NanoTune.Cli.Fit.Evidence;
using NanoTune.Cli.Fit.Logs;
using NanoTune.Cli.Fit.Models;
using static NanoTune.Cli.Shell.Figures;

namespace NanoTune.Cli.Fit;

/// <summary>Judges how far a log supports its models.</summary>
internal static class Doubts
{
    // Shares of the measurement's variance, and of its standard deviation.
    private const double LeastExplained = 0.5;
    private const double MostMisfit = 0.12;
    private const double MostNoise = 0.3;

    private const int FewSamples = 30;
    private const double FewSamplesPerResponse = 5;
    private const double LagsToSettle = 2;

    // A noisy measurement does not keep one value for this share of a log.
    private const double LongestStandstill = 0.05;

    // Gains that are designed for this share of a dead time have margin enough for all of it.
    private const double TrustedShare = 0.7;
    private const double UsualDeadTimePerLag = 0.2;

    /// <summary>Why no gains can be offered, or null.</summary>
    public static Warning? Fatal(FittedModel best)
    {
        if (best.InputShare < LeastExplained)
        {
            return new Warning(
                "no-model",
                $"The data cannot support a model: the input accounts for only {100 * best.InputShare:0} % of the measurement's variance. "
                + "Check --input and --measurement, or repeat the test with a larger step.");
        }

        return ResponseTime(best) < best.Recording.Period && best.Dynamics.Form != ModelForm.Integrating
            ? new Warning(
                "too-fast",
                "The data cannot support a model: the measurement follows the input within one sample. Either the log is too slow for the process, or it shows a controller answering noise. Log faster, and move the setpoint or the output.")
            : null;
    }

    public static bool FitsPoorly(FittedModel model) => model.Misfit > MostMisfit * model.Spread;

    public static bool IsNoisy(FittedModel model) => model.Noise > MostNoise * model.Spread;

    /// <summary>The dead time that the gains allow for, whatever was fitted.</summary>
    public static double LeastDeadTime(Study study)
    {
        FittedModel best = study.Models.Best;
        double duration = best.Recording.End - best.Recording.Start;
        double lag = best.Dynamics.Form == ModelForm.Integrating ? duration / 3 : Math.Min(best.Dynamics.Lag, duration);
        return Math.Max(
            best.UnseenTime, Math.Max(TrustedShare * study.LongestDeadTime, MissesItsStep(study) ? UsualDeadTimePerLag * lag : 0));
    }

    /// <summary>What makes the models less certain than their digits suggest.</summary>
    public static IEnumerable<Warning> About(Study study)
    {
        (Log log, ModelSet models) = (study.Log, study.Models);
        (FittedModel best, Recording recording) = (models.Best, log.Recording);
        if (log.OtherInputs.Count > 0 && !models.AllowsForOthers)
        {
            yield return new Warning(
                "other-input", $"{string.Join(" or ", log.OtherInputs.Select(other => other.Column))} moves together with the input, so the models hold the effect of both. If it is another actuator, move one at a time.");
        }

        if (FitsPoorly(best))
        {
            yield return new Warning(
                "poor-fit",
                $"Beyond the noise, the best model misses by {100 * best.Misfit / best.Spread:0} % of the measurement's spread. "
                + "A disturbance, a limit, a sticking valve or an unstable process does this. "
                + (study.Advice ?? "Pick a clean part with --from and --to."));
        }

        if (ClippedAt(best) is { } limit)
        {
            yield return new Warning(
                "clipped", $"The measurement stands still at {Format(limit, 5)}, as at the end of a sensor's range, which falsifies the gain. Repeat the test within the range, or pick a part with --from and --to.");
        }

        if (IsNoisy(best))
        {
            yield return new Warning("noisy", "The response is small beside the noise. Repeat the test with a larger step.");
        }

        if (recording.Samples.Length < FewSamples)
        {
            yield return new Warning("few-samples", $"There are only {recording.Samples.Length} samples. Log faster or for longer.");
        }

        double observed = recording.End - recording.Changes[0].Time - models.Stable.Dynamics.DeadTime;
        if (best == models.Integrating || observed < LagsToSettle * Math.Max(best.Dynamics.Lag, best.Dynamics.NaturalTime) || IsNearlyIntegrating(models))
        {
            yield return new Warning(
                "not-settled",
                "The log does not show the measurement levelling off, so it gives the ratio of gain to lag, but neither alone. That is as it should be for an integrator; otherwise log for longer.");
        }

        if (best != models.Integrating && ResponseTime(best) < FewSamplesPerResponse * recording.Period)
        {
            yield return new Warning(
                "slow-log",
                $"A sample every {log.Show(recording.Period)} is too few for a response that takes "
                    + $"{log.Show(ResponseTime(best))}. Log faster.");
        }

        if (LeastDeadTime(study) is var least && best.Dynamics.DeadTime + best.Dynamics.MinorLag < least)
        {
            yield return new Warning("no-dead-time", MissesItsStep(study)
                ? "The response is under way in the first row, so the dead time is not known, and it is what limits the gains. "
                + $"They allow for {log.Show(least)}, which is a guess. Start the log before the step."
                : $"The dead time is too short for this log to show, and it is what limits the gains. They allow for {log.Show(least)}.");
        }
    }

    // A step before the first row takes any share of the dead time with it.
    private static bool MissesItsStep(Study study) => study.Log.Recording is { OpensWithStep: true } recording
        && recording.Changes[0].Time <= recording.Start
        && study.Models.Best.Dynamics.DeadTime < Math.Max(2 * recording.Period, study.Models.Best.UnseenTime);

    // A relay that switches well within the lag sees little but the initial slope.
    private static bool IsNearlyIntegrating(ModelSet models)
    {
        (FittedModel stable, FittedModel integrating) = (models.Stable, models.Integrating);
        double[] times = [.. stable.Recording.Changes.Select(change => change.Time), stable.Recording.End];
        return integrating.StartsAtRest == stable.StartsAtRest && integrating.Rms < 1.25 * stable.Rms && times.Zip(times.Skip(1), (from, to) => to - from).Max() < stable.Dynamics.Lag;
    }

    // The extreme at which a measurement stays, although elsewhere its noise exceeds its resolution.
    private static double? ClippedAt(FittedModel model)
    {
        double[] values = [.. model.Recording.Samples.Select(sample => sample.Value)];
        (double least, double most, double resolution) = (values.Min(), values.Max(), double.PositiveInfinity);
        (double Value, int Length) longest = default;
        for (int i = 1, run = 0; i < values.Length; i++)
        {
            double change = Math.Abs(values[i] - values[i - 1]);
            resolution = change > 0 ? Math.Min(resolution, change) : resolution;
            run = change == 0 && (values[i] == least || values[i] == most) ? run + 1 : 0;
            longest = run > longest.Length ? (values[i], run) : longest;
        }

        int[] moves = [.. values.Zip(values.Skip(1), (earlier, later) => Math.Sign(later - earlier)).Where(sign => sign != 0)];
        bool isNoisy = model.Noise > resolution && moves.Zip(moves.Skip(1)).Count(pair => pair.First != pair.Second) > moves.Length / 10;
        return isNoisy && longest.Length > Math.Max(FewSamples, LongestStandstill * values.Length) ? longest.Value : null;
    }

    private static double ResponseTime(FittedModel model) => model.Dynamics.DeadTime + Math.Max(model.Dynamics.Lag, model.Dynamics.NaturalTime);
}
