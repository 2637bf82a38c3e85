using NanoTune.Cli.Fit.Logs;
using NanoTune.Cli.Fit.Models;

namespace NanoTune.Cli.Fit.Evidence;

/// <summary>Finds the parts of a log in which the input was moved on purpose, and little else moved the measurement.</summary>
internal sealed class PartSearch(Log log, Feedback feedback)
{
    /// <summary>A <see cref="FittedModel.Disturbance"/> that is of no account.</summary>
    public const double Clean = 0.02;

    /// <summary>The most that a closed loop's model may have.</summary>
    public const double Tolerable = 0.12;

    private const int MostEvents = 5;
    private const int FewestSamples = 30;
    private const double Shrink = 0.6;
    private const int MostLengths = 12;

    private readonly Recording _recording = log.Recording;

    /// <summary>
    /// Among many parts, some fit by chance: one too short or noisy to show a disturbance, or one that is already on the move, or rings.
    /// </summary>
    public bool IsBeyondChance(Range samples, FittedModel model)
    {
        // With no direction to check it against, only a delay shows that the input moved first and was not driven into a limit.
        bool isAtOnce = model.Dynamics.DeadTime + model.Dynamics.MinorLag < 1.5 * _recording.Period;
        if (isAtOnce && feedback is { IsContinuous: true, Direction: 0 } && !HasSetpointMove(samples))
        {
            return false;
        }

        double unseen = model.Noise * Math.Sqrt(12.0 / model.Errors.Length) / model.Spread;
        bool isSuspect = model.Rings || (feedback.IsContinuous && !feedback.BeginsQuietly(samples));
        return model.Recording.End - model.Recording.Start > 3 * model.Dynamics.DeadTime && !Doubts.IsNoisy(model)
            && (isSuspect ? model.Disturbance + (unseen / 2) < Clean : unseen < Tolerable / 2);
    }

    /// <summary>The likeliest first: a long response that a model follows closely.</summary>
    /// <param name="isSound">Whether a rough model of a part could be the process's.</param>
    public IEnumerable<Range> Find(Func<Recording, FittedModel, bool> isSound)
    {
        List<(Range Samples, double Worth)> parts = [];
        HashSet<Range> tried = [];
        int count = _recording.Samples.Length;
        foreach ((int start, double[] leads) in Events())
        {
            IEnumerable<int> lengths = Enumerable.Range(0, MostLengths).Select(step => (int)((count - start) * Math.Pow(Shrink, step)));
            foreach (int length in lengths.TakeWhile(length => length >= FewestSamples))
            {
                Range[] ranges =
                    [.. leads.Select(lead => Math.Max(0, start - 4 - (int)(lead * length))..(start + length)).Where(tried.Add)];
                if (ranges.Any(range => Try(range, isSound, parts) <= Clean / 2))
                {
                    break;
                }
            }
        }

        return parts.OrderByDescending(part => part.Worth).Select(part => part.Samples);
    }

    /// <summary>
    /// Whether something moves a controller's output within these samples. The tail of an earlier upset fits many models equally well.
    /// </summary>
    public bool HasCause(Range samples, Recording part)
    {
        if (Feedback.OwnShare(part, feedback.Direction) < Clean)
        {
            return false;
        }

        // A setpoint that is not logged, and gives no kick, still takes the measurement from one rest to another.
        bool isSeen = HasSetpointMove(samples) || feedback.HasKick(samples);
        bool mayBeOpenLoop = feedback.Direction == 0 && part.Samples.Length == _recording.Samples.Length;
        bool mayBeUnseen = (log.Setpoint is null || feedback.Direction == 0) && EndsElsewhere(part) && feedback.StandsOut(samples);
        return isSeen || (feedback.BeginsQuietly(samples) && (mayBeOpenLoop || mayBeUnseen));
    }

    private static bool EndsElsewhere(Recording part)
    {
        double[] values = [.. part.Samples.Select(sample => sample.Value)];
        int count = Math.Max(3, values.Length / 12);
        return Math.Abs(values[^count..].Average() - values[..count].Average()) > 0.6 * (values.Max() - values.Min());
    }

    // The largest, and no two close together.
    private static List<int> Foremost(IEnumerable<(int Sample, double Size)> events, int apart, int most)
    {
        List<int> taken = [];
        foreach ((int sample, _) in events.OrderByDescending(entry => entry.Size).TakeWhile(_ => taken.Count < most))
        {
            if (taken.TrueForAll(other => Math.Abs(other - sample) > apart))
            {
                taken.Add(sample);
            }
        }

        return taken;
    }

    private bool HasSetpointMove(Range samples) => log.Setpoint?.Values[samples].Skip(1).Distinct().Skip(1).Any() == true;

    // Gives the part's disturbance, or infinity if it is of no use.
    private double Try(Range samples, Func<Recording, FittedModel, bool> isSound, List<(Range, double)> parts)
    {
        Recording part = _recording.Part(samples);
        if (ModelSet.Objection(part) is not null || (feedback.IsContinuous && !HasCause(samples, part)))
        {
            return double.PositiveInfinity;
        }

        FittedModel model = ModelSearch.Probe(part);
        if (!isSound(part, model))
        {
            return double.PositiveInfinity;
        }

        parts.Add((samples, Math.Sqrt(part.End - part.Start) * part.Spread / Math.Pow(Clean + model.Disturbance, 2)));
        return model.Disturbance;
    }

    // Where a test may begin, and how much of the time before it to take along, as shares of the time after it.
    private IEnumerable<(int Sample, double[] Leads)> Events()
    {
        int count = _recording.Samples.Length, apart = Math.Clamp(count / 30, 3, 300);
        double[] setpoints = log.Setpoint?.Values ?? [];
        int[] moves = [.. Enumerable.Range(0, setpoints.Length).Skip(1).Where(i => Math.Abs(setpoints[i] - setpoints[i - 1]) > 0)];

        // A ramp counts once, from its start.
        int[] starts = [.. moves.Where((move, i) => i == 0 || move - moves[i - 1] > 3)];
        int[] ends = [.. moves.Where((move, i) => i == moves.Length - 1 || moves[i + 1] - move > 3)];
        int[] steps =
            [.. Foremost(starts.Zip(ends, (start, end) => (start, Math.Abs(setpoints[end] - setpoints[start - 1]))), apart, MostEvents)];

        // All of a relay's switches are alike, so they are taken from all along the log.
        bool isRelay = feedback.Direction != 0 && !feedback.IsContinuous;
        IEnumerable<int> kicks = Foremost(feedback.Kicks, isRelay ? count / (MostEvents + 2) : apart, MostEvents)
            .Where(kick => steps.All(step => Math.Abs(step - kick) > apart));
        int[] exact = [.. steps.Concat(kicks).Take(MostEvents + 1)];
        IEnumerable<int> shifts = steps.Length == 0 && feedback.IsContinuous ? Shifts(0, count, depth: 2) : [];
        return exact.Select(sample => (sample, (double[])[0.25, 0.05])).Concat(shifts.Select(sample => (sample, (double[])[0.8, 0.3])));
    }

    // A controller may take a new setpoint without a kick. It still leaves the measurement at another level.
    private IEnumerable<int> Shifts(int from, int to, int depth)
    {
        if (depth == 0 || to - from < 2 * FewestSamples)
        {
            return [];
        }

        ArraySegment<(double Time, double Value)> samples = new(_recording.Samples, from, to - from);
        double mean = samples.Average(sample => sample.Value), sum = 0;
        int split = from + 1 + samples.Select(sample => Math.Abs(sum += sample.Value - mean)).Index().MaxBy(entry => entry.Item).Index;
        return [split, .. Shifts(from, split, depth - 1), .. Shifts(split, to, depth - 1)];
    }
}
