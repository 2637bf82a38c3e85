using MathNet.Numerics.Statistics;
using NanoTune.Cli.Fit.Logs;
using NanoTune.Cli.Fit.Models;
using static NanoTune.Cli.Shell.Figures;

namespace NanoTune.Cli.Fit.Evidence;

/// <summary>Leaves out the way to the operating point, such as the filling of a tank. It is nonlinear, and would outweigh the test that follows.</summary>
internal static class StartUp
{
    // The way is this many standard deviations of the rest, which fits this many times better alone.
    private const double LeastDistance = 5;
    private const double LeastImprovement = 3;

    private const double LeastInputShare = 0.8;
    private const int FewestSamples = 100;

    /// <summary>The log from its arrival on, and its models; null if there is no such way, or no test after it.</summary>
    public static (Log Log, ModelSet Models)? LeaveOut(Log log, FittedModel whole)
    {
        (double Time, double Value)[] samples = log.Recording.Samples;
        double start = samples[0].Value, level = samples[(samples.Length * 2 / 3)..].Select(sample => sample.Value).Median();
        int arrival = Array.FindIndex(samples, sample => (sample.Value - level) * (start - level) <= 0), count = samples.Length - arrival;
        if (count < FewestSamples)
        {
            return null;
        }

        Recording rest = log.Recording.Part(arrival..);
        double missed = whole.Errors.TakeLast(count).RootMeanSquare();
        if (Math.Abs(level - start) < LeastDistance * rest.Spread || missed < LeastImprovement * whole.Noise || ModelSet.Objection(rest) is not null)
        {
            return null;
        }

        var note = new Warning(
            "start-up",
            $"The first {Format(rest.Start / log.TimeUnit.Seconds)} {log.TimeUnit.Name} lead to the operating point and do not fit the rest, so they were left out. To keep them, give --from 0.");
        Log later = log.Part(arrival.., note);
        var models = new ModelSet(rest, [.. later.OtherInputs.Select(other => other.Values)]);
        return Doubts.Fatal(models.Best) is null && models.Best.InputShare > LeastInputShare && LeastImprovement * models.Best.Rms < missed ? (later, models) : null;
    }
}
