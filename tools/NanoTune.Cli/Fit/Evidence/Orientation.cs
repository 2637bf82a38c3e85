using MathNet.Numerics.Statistics;
using NanoTune.Cli.Fit.Logs;
using NanoTune.Cli.Fit.Models;
using NanoTune.Cli.Shell;

namespace NanoTune.Cli.Fit.Evidence;

/// <summary>Lets the data say which of two columns drives the other, where their names do not.</summary>
internal static class Orientation
{
    // One way round must leave this many times less of the variance unexplained.
    private const double ClearlyBetter = 4;

    /// <exception cref="CommandException">Both ways round give a model, or nothing moves.</exception>
    public static Study Choose(Log log, LogRequest request)
    {
        var first = new Study(log, request);
        if (log.Swapped is not { } swapped || ModelSet.Objection(swapped.Recording) is not null)
        {
            return first;
        }

        var second = new Study(swapped, request);
        static double Unexplained(Study study) => 1 - study.Models.Best.Explained;
        return (IsProcess(first), IsProcess(second)) switch
        {
            (true, false) => first,
            (false, true) => second,
            (true, true) when ClearlyBetter * Unexplained(first) < Unexplained(second) => first,
            (true, true) when ClearlyBetter * Unexplained(second) < Unexplained(first) => second,
            (false, false) when first.Fatal is not null => first,
            _ => throw CommandException.WrongUsage(
                $"Neither the names nor the data tell whether {log.Input.Column} drives {log.Output.Column} or follows it. "
                    + "Give --input and --measurement."),
        };
    }

    // Some part of a loop's log fits either way round, and a slow controller fits as well as a process does: it smooths a signal, at once.
    private static bool IsProcess(Study study)
    {
        (FittedModel best, Recording recording) = (study.Models.Best, study.Log.Recording);
        bool isWhole = study.Log.Warnings.All(warning => warning.Code != "part");
        double[] inputs = Array.ConvertAll(recording.Samples, sample => recording.InputAt(sample.Time));
        bool isInputNoisier = Residuals.Noise(inputs) / inputs.StandardDeviation() > best.Noise / best.Spread;
        return study.Fatal is null && (study.HasKick || (isWhole && (!isInputNoisier || best.Dynamics.DeadTime > recording.Period)));
    }
}
