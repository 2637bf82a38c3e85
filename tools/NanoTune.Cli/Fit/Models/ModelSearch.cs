using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;

namespace NanoTune.Cli.Fit.Models;

/// <summary>
/// Finds the lags and dead time of least squared output error: on a grid over short sketches of the recording, then by
/// Levenberg and Marquardt's method on all of it, in as much detail as the process has. The passes over a long recording are bounded, so time grows linearly.
/// </summary>
internal sealed class ModelSearch
{
    private const int SketchLength = 800;
    private const int SketchIterations = 30;
    private const int FinalIterations = 15;

    // A long recording is averaged down, but keeps at least this many samples in all, and this many within its dead time and minor lag.
    private const int CondensedLength = 20_000;
    private const int SamplesPerDetail = 20;

    private const int ProbeLength = 150;
    private const int ProbeIterations = 10;

    private readonly Recording _recording;
    private readonly Recording[] _sketches;
    private Recording? _condensed;

    public ModelSearch(Recording recording)
    {
        _recording = recording;
        _sketches = [.. recording.Sketches(SketchLength).Where((sketch, index) => index == 0 || (sketch.Spread > 0 && sketch.Period > 0))];
    }

    /// <summary>A quick second-order model of a process that may have been moving, to judge a part of a log by.</summary>
    public static FittedModel Probe(Recording recording)
    {
        var sketch = new Projection(recording.Averaged(0, recording.Samples.Length, ProbeLength), startsAtRest: false);
        Dynamics first = Explore(sketch, ModelForm.FirstOrder, ProbeIterations);
        double minorLag = Math.Max(first.DeadTime / 2, sketch.Recording.Period / 2);
        Dynamics start = Bounded(new Dynamics(ModelForm.SecondOrder, first.Lag, minorLag, first.DeadTime / 2), sketch);
        Dynamics second = Refine(KnownPart(sketch, first), start, 2 * ProbeIterations).Dynamics;
        Projection whole = KnownPart(new Projection(recording, startsAtRest: false), first);
        return ((FittedModel[])[whole.Fit(first), whole.Fit(second)]).MinBy(fit => fit.Rms)!;
    }

    /// <summary>Of the models of this form that miss by little more than this one, the one with the longest dead time.</summary>
    public static FittedModel WithLongestDeadTime(FittedModel model)
    {
        const double Growth = 1.3, NoiseAllowed = 12;
        Recording recording = model.Recording;
        int count = recording.Samples.Length;
        var projection =
            new Projection(count > 4 * SketchLength ? recording.Averaged(0, count, 4 * SketchLength) : recording, model.StartsAtRest);
        FittedModel longest = projection.Fit(model.Dynamics);

        // What the fit took for the process may be as much of a disturbance as what it left over.
        double allowed = Math.Pow(longest.Rms, 2) + Math.Pow(model.Disturbance * model.Spread, 2)
            + (NoiseAllowed * Math.Pow(longest.Noise, 2) / longest.Errors.Length);
        double delay = Math.Max(model.Dynamics.DeadTime, (recording.Period / 2) + (model.Dynamics.MinorLag / 10));
        while ((delay *= Growth) < (recording.End - recording.Start) / 4
            && Refine(projection, longest.Dynamics with { DeadTime = delay }, ProbeIterations, holdsDeadTime: true) is var fit
            && fit.Rms * fit.Rms <= allowed && fit.Gain * model.Gain > 0)
        {
            longest = fit;
        }

        return longest;
    }

    public FittedModel Find(ModelForm form, bool startsAtRest)
    {
        _condensed ??= Condensed();
        Dynamics rough = Roughly(form, startsAtRest);
        FittedModel fit = Refine(KnownPart(new Projection(_condensed, startsAtRest), rough), rough, FinalIterations);
        return _condensed == _recording ? fit : KnownPart(new Projection(_recording, startsAtRest), fit.Dynamics).Fit(fit.Dynamics);
    }

    /// <summary>The best that the sketches give.</summary>
    public Dynamics Roughly(ModelForm form, bool startsAtRest) => Likeliest(
        new Projection(_condensed ?? _recording, startsAtRest),
        [.. _sketches.Select((sketch, index) => Explore(new Projection(sketch, startsAtRest && index == 0), form, SketchIterations))]);

    private Recording Condensed()
    {
        int count = _recording.Samples.Length;
        if (count < 2 * CondensedLength)
        {
            return _recording;
        }

        double detail = ((bool[])[true, false]).Select(startsAtRest => Roughly(ModelForm.SecondOrder, startsAtRest)).Min(dynamics => dynamics.DeadTime + dynamics.MinorLag);
        double length = Math.Max(CondensedLength, SamplesPerDetail * (_recording.End - _recording.Start) / detail);
        if (length < count / 2)
        {
            return _recording.Averaged(0, count, (int)length);
        }

        // A log that was thinned out in reading still has every change of its input.
        bool hasSpareChanges = _recording.Changes.Length > 2 * count && length < count * SamplesPerDetail / 4.0;
        return hasSpareChanges ? _recording.Averaged(0, count, count) : _recording;
    }

    // For one dead time, a process that was already moving answers inputs from before the log.
    private static Projection KnownPart(Projection whole, Dynamics dynamics)
    {
        if (whole.StartsAtRest)
        {
            return whole;
        }

        Recording recording = whole.Recording;
        Recording known = recording.From(Math.Min(recording.Start + (1.3 * dynamics.DeadTime), recording.Samples[recording.Samples.Length / 5].Time));
        return known.Spread > 0 && known.Period > 0 ? new Projection(known, startsAtRest: false) : whole;
    }

    private static IEnumerable<double> Geometric(double from, double to, int count) => Enumerable.Range(0, count).Select(i => from * Math.Pow(to / from, i / (count - 1.0)));

    private static Dynamics[] Shapes(ModelForm form, double shortest, double longest) => form switch
    {
        ModelForm.FirstOrder => [.. Geometric(shortest, 2 * longest, 8).Select(lag => new Dynamics(form, lag, 0, 0))],
        ModelForm.Integrating => [.. Geometric(shortest, longest / 5, 4).Select(lag => new Dynamics(form, 0, lag, 0))],
        _ => [.. Geometric(shortest, longest / 2, 9).SelectMany(time => ((double[])[0.3, 1, 3]).Select(damping => new Dynamics(form, 2 * damping * time, time / (2 * damping), 0)))],
    };

    // With times as long as the log, a fitted initial state becomes a free curve, which can explain a disturbance with a gain of any sign.
    private static Dynamics Bounded(Dynamics dynamics, Projection projection)
    {
        double duration = projection.Recording.End - projection.Recording.Start;
        double longest = duration * (projection.StartsAtRest ? 1 : 0.25);
        double lag = Math.Min(dynamics.Lag, 100 * duration);
        double minorLag = Math.Min(dynamics.MinorLag, lag == 0 ? longest / 2 : longest * longest / Math.Min(lag, 4 * longest));
        return new Dynamics(dynamics.Form, lag, minorLag, Math.Min(dynamics.DeadTime, longest));
    }

    // A steady oscillation fits as well with half a period more of dead time and the opposite gain, so a longer dead time must be clearly better.
    private static Dynamics Likeliest(Projection projection, Dynamics[] candidates)
    {
        Projection common = KnownPart(projection, candidates.MaxBy(dynamics => dynamics.DeadTime)!);
        FittedModel[] fits = [.. candidates.Select(common.Fit).OrderBy(fit => fit.Rms)];
        bool IsAlias(FittedModel fit) => fits.Any(other => other.Dynamics.DeadTime < fit.Dynamics.DeadTime / 1.5 && other.Dynamics.DeadTime + other.Dynamics.MinorLag < fit.Dynamics.DeadTime && !fit.ClearlyBeats(other));
        return fits.First(fit => !IsAlias(fit)).Dynamics;
    }

    // Goes down each of the first and the deepest valleys that the error has along the dead time.
    private static Dynamics Explore(Projection sketch, ModelForm form, int iterations)
    {
        double period = sketch.Recording.Period, duration = sketch.Recording.End - sketch.Recording.Start;
        Dynamics[] shapes = Shapes(form, period, duration);
        FittedModel[] profile = [.. Geometric(period / 2, 0.7 * duration, 28).Select(delay => shapes.Select(shape => sketch.Fit(Bounded(shape with { DeadTime = delay }, sketch))).MinBy(fit => fit.Rms)!)];
        FittedModel[] valleys = [.. profile.Where((fit, i) => (i == 0 || fit.Rms < profile[i - 1].Rms) && (i == profile.Length - 1 || fit.Rms <= profile[i + 1].Rms))];
        IEnumerable<Dynamics> starts = valleys.Take(2).Union(valleys.OrderBy(fit => fit.Rms).Take(3)).Select(fit => fit.Dynamics);
        return Likeliest(sketch, [.. starts.Select(start => Refine(KnownPart(sketch, start), start, iterations).Dynamics)]);
    }

    private static FittedModel Refine(Projection projection, Dynamics start, int iterations, bool holdsDeadTime = false)
    {
        Recording recording = projection.Recording;
        double duration = recording.End - recording.Start;
        double unit = holdsDeadTime ? 0
            : start.DeadTime + (0.2 * (start.Lag == 0 ? start.MinorLag : Math.Min(start.Lag, duration))) + recording.Period;
        double scale = 1 / (recording.Spread * Math.Sqrt(recording.Samples.Length));

        // The parameters start at 1, where numerical derivatives are well scaled. Lags move by ratios, and the dead time reflects at 0.
        double Stretched(double lag, double parameter) => lag == 0 ? 0 : Math.Max(lag * Math.Exp(parameter - 1), recording.Period / 100);
        Dynamics At(Vector<double> point) =>
            Bounded(new(start.Form, Stretched(start.Lag, point[1]), Stretched(start.MinorLag, point[^1]), Math.Abs(start.DeadTime + (unit * (point[0] - 1)))), projection);

        Vector<double> zeros = Vector<double>.Build.Dense(recording.Samples.Length);
        Vector<double> Errors(Vector<double> point, Vector<double> _)
        {
            Vector<double> errors = Vector<double>.Build.Dense(projection.Fit(At(point)).Errors);
            errors.Multiply(scale, errors);
            return errors;
        }

        var minimizer = new LevenbergMarquardtMinimizer(gradientTolerance: 1e-12, stepTolerance: 1e-5, functionTolerance: 1e-14, maximumIterations: iterations);
        Vector<double> best = minimizer.FindMinimum(ObjectiveFunction.NonlinearModel(Errors, zeros, zeros, accuracyOrder: 1), Vector<double>.Build.Dense(start.Form == ModelForm.SecondOrder ? 3 : 2, 1)).MinimizingPoint;
        return projection.Fit(best.All(double.IsFinite) ? At(best) : start);
    }
}
