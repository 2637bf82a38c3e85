using NanoTune.Cli.Fit.Evidence;
using NanoTune.Cli.Fit.Logs;
using NanoTune.Cli.Fit.Models;
using NanoTune.Design;

namespace NanoTune.Cli.Fit;

/// <summary>All that <c>fit</c> makes of a log.</summary>
internal sealed class FitResult
{
    private readonly List<Warning> _warnings;
    private readonly int _loop;

    public FitResult(LogRequest request, DesignGoal goal)
    {
        FileName = Path.GetFileName(request.Path);
        Goal = goal;
        Study study = Orientation.Choose(LogReader.Read(request), request);
        (Log, Models, IsClosedLoop) = (study.Log, study.Models, study.IsClosedLoop);
        _loop = request.Loop;
        _warnings = [.. Log.Warnings];
        if (study.Fatal is { } fatal)
        {
            _warnings.Add(study.Advice is null ? fatal : fatal with { Text = $"{fatal.Text} {study.Advice}" });
            if (Log.Swapped is not null)
            {
                _warnings.Add(new Warning(
                    "columns", $"The input was taken to be {Log.Input.Column}. If that is wrong, give --input and --measurement."));
            }

            return;
        }

        _warnings.AddRange(Doubts.About(study));
        var designer = new Designer(study, goal);
        Action = designer.IsReverse ? "reverse" : "direct";
        Offers = [.. Designer.Rules.Select(designer.Design)];
        WarnOfSpan(Log.Input, "--input-span", "of the device's output");
        WarnOfSpan(Log.Output, "--measurement-span (or --output-span)", "of the sensor's span");
        _warnings.AddRange(Offers.Where(offer => offer.Objection is not null).Select(offer => new Warning("withheld", $"There are no console lines for {offer.Rule}: {offer.Objection}.")));
        if (Models.Best.Dynamics is var best && best.DeadTime + best.MinorLag + best.Lag < 5 * goal.Period && Log.Recording.Period < goal.Period)
        {
            _warnings.Add(new Warning("slow-scan", $"A scan of {goal.Period} s is slow for this process. Shorten the device's period, and give it with --period."));
        }
    }

    public string FileName { get; }

    public DesignGoal Goal { get; }

    public Log Log { get; }

    public ModelSet Models { get; }

    public bool IsClosedLoop { get; }

    /// <summary>Null if the data supports no model.</summary>
    public string? Action { get; }

    /// <summary>Empty if the data supports no model.</summary>
    public IReadOnlyList<Offer> Offers { get; } = [];

    public IReadOnlyList<Warning> Warnings => _warnings;

    public string[] Lines(Offer offer) => [.. offer.Lines(_loop, Action!)];

    public string? Import(Offer offer) => offer.Import(_loop, Action!);

    /// <summary>A model's figures in the log's units, under their JSON names.</summary>
    public (string Name, double Value)[] Parameters(FittedModel model)
    {
        (Dynamics dynamics, double unit) = (model.Dynamics, Log.TimeUnit.Seconds);
        (string, double)[] own = dynamics.Form switch
        {
            ModelForm.FirstOrder => [("k", model.Gain), ("t", dynamics.Lag / unit)],
            ModelForm.Integrating => [("k", model.Gain * unit), ("t", dynamics.MinorLag / unit)],
            _ =>
            [
                ("k", model.Gain), ("t1", dynamics.TimeConstants.Longer / unit), ("t2", dynamics.TimeConstants.Shorter / unit),
                ("tau", dynamics.NaturalTime / unit), ("zeta", dynamics.Damping),
            ],
        };
        return [.. own, ("l", dynamics.DeadTime / unit), ("rms", model.Rms), ("r2", model.Explained)];
    }

    private void WarnOfSpan(LogSignal signal, string option, string whose)
    {
        if (signal.Span is null)
        {
            _warnings.Add(
                new Warning(
                    "span", $"kp holds only if 0 to 100 in {signal.Column} is 0 to 100 % {whose}. Otherwise give {option} as LOW..HIGH."));
        }
    }
}
