using MathNet.Numerics.Statistics;
using NanoTune.Cli.Fit.Logs;
using NanoTune.Cli.Fit.Models;

namespace NanoTune.Cli.Fit.Evidence;

/// <summary>Decides which part of a log to take the models from, and whether they can be trusted with a loop.</summary>
internal sealed class Study
{
    private const int MostPartsFitted = 3;

    // An input that no feedback was seen in, and that is mostly its own, may be fitted worse than a closed loop's.
    private const double OpenLoopShare = 0.5;
    private const double TolerableInOpenLoop = 0.25;

    private const string Repeat = "Log a setpoint step, or a step in manual, while nothing else disturbs the process.";

    private static readonly Warning ControllersInverse = new(
        "direction",
        "The direction is in doubt: "
            + "the input answers the measurement, and the best model has the sign of that answer's inverse, as after a disturbance.");

    private readonly Log _whole;
    private readonly Feedback _feedback;
    private readonly PartSearch _search;
    private readonly HeadStart _headStart;

    /// <param name="log">The log.</param>
    /// <param name="request">A part that the user chose is not cut further.</param>
    /// <exception cref="Shell.CommandException">The input or the measurement never moves.</exception>
    public Study(Log log, LogRequest request)
    {
        (Log, _whole) = (log, log);
        Models = ModelsOf(log);
        _feedback = new Feedback(log);
        _search = new PartSearch(log, _feedback);
        _headStart = new HeadStart(log);
        IsClosedLoop = _feedback.Direction != 0;
        bool mayBeClosed = IsClosedLoop || _feedback.IsContinuous || _headStart.SuggestsThermostat;
        if (request.From is null && StartUp.LeaveOut(log, Models.Best) is var (later, models)
            && (!mayBeClosed || (Objection(later.Recording, models.Best) is null && models.Best.Disturbance <= 2 * PartSearch.Clean)))
        {
            (Log, Models) = (later, models);
        }

        if (mayBeClosed)
        {
            JudgeClosedLoop(mayCut: request.From is null && request.To is null);
        }
        else
        {
            JudgeOpenLoop();
        }
    }

    /// <summary>The part that the models are of.</summary>
    public Log Log { get; private set; }

    public ModelSet Models { get; private set; }

    /// <summary>Whether the input was seen to answer the measurement.</summary>
    public bool IsClosedLoop { get; }

    /// <summary>Whether the input jumps of its own accord in the part fitted, which a measurement does not.</summary>
    public bool HasKick => _feedback.HasKick(SamplesOf(Log.Recording));

    /// <summary>Why no gains can be offered, or null.</summary>
    public Warning? Fatal { get; private set; }

    /// <summary>Other models that the log allows, which the gains must hold as well.</summary>
    public IReadOnlyList<FittedModel> Rivals { get; private set; } = [];

    /// <summary>The longest dead time that the log allows, where feedback blurs it; otherwise 0.</summary>
    public double LongestDeadTime { get; private set; }

    /// <summary>A sentence that names a cleaner part than the one fitted, or null.</summary>
    public string? Advice { get; private set; }

    private static ModelSet ModelsOf(Log log) => new(log.Recording, [.. log.OtherInputs.Select(other => other.Values)]);

    private static bool HasSettled(Recording part)
    {
        double[] tail = [.. part.Samples.Skip(part.Samples.Length * 3 / 4).Select(sample => sample.Value)];
        return Math.Abs(tail[..(tail.Length / 2)].Average() - tail[(tail.Length / 2)..].Average()) < 0.1 * part.Spread;
    }

    private static Warning? Contradiction(FittedModel whole, FittedModel part)
    {
        if (whole.Gain * part.Gain < 0)
        {
            return new Warning("direction", "The direction is in doubt: the whole log and its cleanest part give gains of opposite signs.");
        }

        return whole.Dynamics.DeadTime > (3 * (part.Dynamics.DeadTime + part.Dynamics.MinorLag)) + part.Dynamics.Lag
            ? new Warning("disturbed", "The model is in doubt: the measurement answers well before the dead time that fits the whole log.")
            : null;
    }

    // A model may take the noise in the input's first reading for a step, which a huge gain turns into any response.
    private static bool RestsOnFirstReading(FittedModel model)
    {
        Recording recording = model.Recording;
        double[] lead = [.. recording.Samples.Take(12).Select(sample => recording.InputAt(sample.Time))];
        double step = Math.Abs(lead.Median() - recording.FirstInput);
        return model is { StartsAtRest: true, Dynamics.Form: not ModelForm.Integrating } && lead.Distinct().Count() > 2
            && step < 2.5 * Residuals.Noise(lead)
            && Math.Abs(model.Gain) * step * Math.Min(1, (recording.End - recording.Start) / model.Dynamics.Lag) > model.Spread;
    }

    private void JudgeOpenLoop()
    {
        Fatal = Doubts.Fatal(Models.Best) ?? HeadStartObjection(Log.Recording, Models.Best);
        Fatal ??= _feedback.Leaning * Models.Best.Gain < 0 && Models.Best.Disturbance > 2 * PartSearch.Clean ? ControllersInverse : null;
        if ((Fatal is null && Models.Best.Disturbance <= PartSearch.Clean) || Log.OtherInputs.Count > 0
            || BestPart(HasSettled) is not var (part, models) || (Fatal is null && models.Best.Disturbance > Models.Best.Disturbance / 2))
        {
            return;
        }

        Advice = Try(part);
        Rivals = [models.Best];
        Fatal ??= Contradiction(Models.Best, models.Best);
    }

    private void JudgeClosedLoop(bool mayCut)
    {
        Fatal = Objection(Log.Recording, Models.Best);
        double bound = Fatal is null ? Models.Best.Disturbance / 2 : double.PositiveInfinity;

        // Without a sign of feedback, a fair fit of the whole is worth more than a good one of a part.
        bool isGoodEnough = Fatal is null && Models.Best.Disturbance <= (IsClosedLoop ? PartSearch.Clean : 3 * PartSearch.Clean);
        if (!isGoodEnough && BestPart(_ => true) is var (part, models) && models.Best.Disturbance < bound)
        {
            if (mayCut)
            {
                var note = new Warning(
                    "part",
                    $"A disturbance or a limit spoils the log as a whole, so the models are of one part: {Options(part)}. "
                    + "To fit all of it, give --from 0.");
                (Log, Models, Fatal) = (part with { Warnings = [.. part.Warnings, note] }, models, null);
            }
            else
            {
                Advice = Try(part);
                Rivals = [models.Best];
            }
        }
        else if (Fatal?.Code == "disturbed" && !IsClosedLoop && !_headStart.SuggestsThermostat
            && Models.Best.Disturbance < TolerableInOpenLoop && Feedback.OwnShare(Log.Recording, 0) > OpenLoopShare)
        {
            Fatal = null;
        }
        else if (Fatal is not null)
        {
            Advice = $"No part of it shows a clean test. {Repeat}";
        }

        if (Fatal is null)
        {
            FittedModel best = Models.Best;
            FittedModel[] fair =
                [.. Models.All.Where(model => model == best || (model.Gain * best.Gain > 0 && model.Disturbance < PartSearch.Tolerable))];
            FittedModel[] latest =
                [.. fair.Where(model => model == best || model.Rms < 1.1 * best.Rms).Select(ModelSearch.WithLongestDeadTime)];
            LongestDeadTime = latest.Max(model => model.Dynamics.DeadTime);
            Rivals = [.. Rivals, .. latest, .. fair.Where(model => model == Models.FirstOrder)];
        }
    }

    private (Log Log, ModelSet Models)? BestPart(Func<Recording, bool> isWanted)
    {
        // A relay's own cycle is its test, and a few switches may be a disturbance's doing.
        int fewestChanges = (IsClosedLoop && !_feedback.IsContinuous) || _headStart.SuggestsThermostat ? 4 : 1;

        bool IsSound(Recording part, FittedModel model) =>
            part.Changes.Length >= fewestChanges && isWanted(part) && _search.IsBeyondChance(SamplesOf(part), model)
                && Objection(part, model) is null;
        return _search.Find(IsSound).Take(MostPartsFitted)
            .Select(samples => _whole.Part(samples))
            .Select(part => (Log: part, Models: ModelsOf(part)))
            .Where(fit => IsSound(fit.Log.Recording, fit.Models.Best))
            .Cast<(Log, ModelSet)?>()
            .FirstOrDefault();
    }

    // Why a model may not be the process's, if the loop was closed.
    private Warning? Objection(Recording part, FittedModel model)
    {
        if (Doubts.Fatal(model) is { } fatal)
        {
            return fatal;
        }

        if (model.Gain * _feedback.Direction < 0)
        {
            return ControllersInverse;
        }

        // A step at the very start is the input's own, although the log has nothing before it to show that.
        if ((_feedback.IsContinuous && !part.OpensWithStep && !IsMovedOnPurpose(part, model)) || model.RingsByItself)
        {
            return new Warning(
                "feedback",
                "The data cannot support a model: "
                    + "the input does little but answer the measurement, so the log shows the controller and not the process.");
        }

        // A thermostat that has switched only once or twice has shown no direction to check the model against.
        double tolerable = _headStart.SuggestsThermostat && !IsClosedLoop ? 2 * PartSearch.Clean : PartSearch.Tolerable;
        return HeadStartObjection(part, model) ?? (Disturbance(part, model) is var missed && missed > tolerable
            ? new Warning(
                "disturbed",
                "The model is in doubt: "
                + $"it misses by {100 * missed:0} % of the measurement's spread, and in a closed loop a disturbance falsifies it.")
            : null);
    }

    // A model with a moving start is excused its first samples, where a disturbance could hide. With the earlier input known, it is not.
    private double Disturbance(Recording part, FittedModel model)
    {
        Recording whole = _whole.Recording;
        double since = part.Start - model.Dynamics.DeadTime - whole.Period;
        if (model.StartsAtRest || model.Recording.CrossEffects.Length > 0
            || (since < whole.Start && !_feedback.BeginsQuietly(SamplesOf(part))))
        {
            return model.Disturbance;
        }

        var informed = new Recording(
            whole.InputAt(since), whole.Changes[whole.ChangesUntil(since)..whole.ChangesUntil(part.End)], part.Samples, part.Period);
        FittedModel strict = new Projection(informed, startsAtRest: false).Fit(model.Dynamics);
        return strict.Gain / model.Gain is > 0.5 and < 2 ? Math.Max(model.Disturbance, strict.Disturbance) : 1;
    }

    private bool IsMovedOnPurpose(Recording part, FittedModel model)
    {
        double share = Feedback.OwnShare(part, _feedback.Direction);
        return share >= Math.Clamp(2 * model.Disturbance, PartSearch.Clean, OpenLoopShare / 2) && !RestsOnFirstReading(model)
            && (share > OpenLoopShare || _search.HasCause(SamplesOf(part), part));
    }

    private Range SamplesOf(Recording part) =>
        (_whole.Recording.SamplesUntil(part.End) - part.Samples.Length).._whole.Recording.SamplesUntil(part.End);

    private Warning? HeadStartObjection(Recording part, FittedModel model) =>
        _feedback.Direction == 0 && !_feedback.IsContinuous && part.Changes[0] == _whole.Recording.Changes[0]
            && _headStart.Contradicts(model)
            ? new Warning(
                "direction",
                "The direction is in doubt: "
                + $"the measurement was on its way before the input moved at {_whole.Show(part.Changes[0].Time)}, as when a "
                        + "controller answers a disturbance.")
            : null;

    private string Try(Log part) => $"Try the part that shows a clean test: {Options(part)}.";

    private string Options(Log part)
    {
        double unit = _whole.TimeUnit.Seconds;
        int decimals = Math.Clamp(1 - (int)Math.Floor(Math.Log10(part.Recording.Period / unit)), 0, 15);
        decimal At(double seconds) => (decimal)Math.Round(seconds / unit, decimals);
        return $"--from {At(part.Recording.Start)} --to {At(part.Recording.End)}";
    }
}
