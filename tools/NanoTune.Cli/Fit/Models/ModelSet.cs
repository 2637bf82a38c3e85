using MathNet.Numerics.Statistics;
using NanoTune.Cli.Shell;

namespace NanoTune.Cli.Fit.Models;

/// <summary>The three models of a recording, and the simplest that no other clearly beats.</summary>
internal sealed class ModelSet
{
    private const double MostMisfitAtRest = 0.1;
    private const double LeadPerLag = 0.2;

    /// <param name="recording">The test.</param>
    /// <param name="otherInputs">Each further actuator that moves, at every sample.</param>
    /// <exception cref="CommandException">The input or the output never moves.</exception>
    public ModelSet(Recording recording, double[][] otherInputs)
    {
        if (Objection(recording) is { } objection)
        {
            throw CommandException.Failed(objection);
        }

        recording = CrossEffects.Add(recording, otherInputs);

        // The first-order model would use an initial state to mimic a second lag, so the second-order one decides for both.
        var search = new ModelSearch(recording);
        bool looksAtRest = LooksAtRest(recording);
        SecondOrder = FromLikelierStart(search, ModelForm.SecondOrder, looksAtRest);
        Integrating = FromLikelierStart(search, ModelForm.Integrating, looksAtRest);
        FirstOrder = search.Find(ModelForm.FirstOrder, SecondOrder.StartsAtRest);
        Stable = SecondOrder.ClearlyBeats(OnSamplesOf(SecondOrder, FirstOrder)) ? SecondOrder : FirstOrder;
        Best = IsIntegrator() ? Integrating : Stable;

        // A fitted drift that the step cancels mimics a settling response closely, with a gain of the wrong sign.
        if (Best.StartsAtRest && !Integrating.StartsAtRest && Integrating.Gain * Best.Gain < 0)
        {
            Integrating = search.Find(ModelForm.Integrating, startsAtRest: true);
        }
    }

    /// <summary>Whether the effects of other actuators were fitted alongside.</summary>
    public bool AllowsForOthers => Best.Recording.CrossEffects.Length > 0;

    public FittedModel FirstOrder { get; }

    public FittedModel SecondOrder { get; }

    public FittedModel Integrating { get; }

    /// <summary>The better of the first two.</summary>
    public FittedModel Stable { get; }

    public FittedModel Best { get; }

    public FittedModel[] All => [FirstOrder, SecondOrder, Integrating];

    /// <summary>Why a recording cannot be fitted at all, or null.</summary>
    public static string? Objection(Recording recording)
    {
        if (recording.Changes.Length == 0 || recording.Changes[0].Time >= recording.Samples[^3].Time)
        {
            return "The input does not change in time for a response to show, so the data cannot support a model. If the log starts with its step, give the earlier input with --input-before; otherwise check --input and --loop.";
        }

        return Array.TrueForAll(recording.Samples, sample => sample.Value == recording.Samples[0].Value)
            ? "The measurement never changes, so the data cannot support a model. Check the sensor, and --measurement."
            : null;
    }

    // A fitted initial state also soaks up a process's nonlinearity, at the cost of a wrong gain. It must earn its place.
    private static FittedModel FromLikelierStart(ModelSearch search, ModelForm form, bool looksAtRest)
    {
        FittedModel resting = search.Find(form, startsAtRest: true);
        if (looksAtRest && (IsAdequate(resting) || WouldShowMotion(resting)))
        {
            return resting;
        }

        // A moving start excuses the first samples, but not if they show a process at rest.
        FittedModel moving = search.Find(form, startsAtRest: false);
        FittedModel judged = looksAtRest ? new Projection(resting.Recording, startsAtRest: false).Fit(moving.Dynamics) : moving;
        return judged.ClearlyBeats(resting) && (!looksAtRest || IsDriven(judged)) ? moving : resting;
    }

    // Whether the time before the first change is long enough to rule out a decay. An integrator's slow ramp can hide in any.
    private static bool WouldShowMotion(FittedModel model) =>
        model.Dynamics.Form != ModelForm.Integrating && model.Recording.Changes[0].Time - model.Recording.Start > LeadPerLag * model.Dynamics.Lag;

    // A model with a moving start is excused its dead time's samples, and must not win by claiming a long one.
    private static FittedModel OnSamplesOf(FittedModel rival, FittedModel model) =>
        rival.Recording.Start < model.Recording.Start ? new Projection(rival.Recording, model.StartsAtRest).Fit(model.Dynamics) : model;

    private static bool IsDriven(FittedModel model) => model.InputShare > model.Explained / 2;

    private static bool IsAdequate(FittedModel model) => model.Misfit < MostMisfitAtRest * model.Recording.Spread;

    // Whether the output, before any actuator moves, drifts by no more than its noise explains.
    private static bool LooksAtRest(Recording recording)
    {
        double[] lead = [.. recording.Samples
            .TakeWhile((sample, i) => sample.Time <= recording.Changes[0].Time && recording.CrossEffects.All(curve => curve[i] == 0))
            .Select(sample => sample.Value)];
        if (lead.Length < 4)
        {
            // A log that opens with a step cannot tell its response from an initial state, so it is taken at its word.
            return recording.OpensWithStep;
        }

        double noise = lead.Zip(lead.Skip(1), (earlier, later) => later - earlier).StandardDeviation() / Math.Sqrt(2);
        double drift = lead[(lead.Length / 2)..].Average() - lead[..(lead.Length / 2)].Average();
        return Math.Abs(drift) <= Math.Max(6 * noise / Math.Sqrt(lead.Length), 0.01 * recording.Spread);
    }

    private bool IsIntegrator()
    {
        // With its initial state fitted, an integrator can mimic any step response.
        if (Stable.StartsAtRest && !Integrating.StartsAtRest)
        {
            return !IsAdequate(Stable) && IsDriven(Integrating) && OnSamplesOf(Stable, Integrating).ClearlyBeats(Stable);
        }

        bool isLagUnseen = Stable.Dynamics.Lag > (Stable.Recording.End - Stable.Recording.Start) / 2;
        return Integrating.ClearlyBeats(Stable) || (isLagUnseen && !Stable.ClearlyBeats(Integrating));
    }
}
