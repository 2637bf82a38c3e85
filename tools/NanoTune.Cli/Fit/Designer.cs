using NanoTune.Cli.Fit.Evidence;
using NanoTune.Cli.Fit.Logs;
using NanoTune.Cli.Fit.Models;
using NanoTune.Control;
using NanoTune.Design;
using NanoTune.Identification;
using NanoTune.Rules;

namespace NanoTune.Cli.Fit;

/// <summary>Hands a log's models, in percent of span, to the firmware's design and rules.</summary>
internal sealed class Designer
{
    // Beyond this the firmware rejects a tune as fragile.
    private const double HighestMs = 4;

    private readonly DesignGoal _goal;
    private readonly string? _advice;
    private readonly ProcessModel _process;
    private readonly ProcessModel[] _rivals;
    private readonly FirstOrderModel _simple;

    /// <summary>Sets the goal's measurement noise to the log's.</summary>
    public Designer(Study study, DesignGoal goal)
    {
        (Log log, ModelSet models) = (study.Log, study.Models);
        double scale = log.Output.Scale / log.Input.Scale;
        FittedModel best = models.Best;
        IsReverse = best.Gain * scale < 0;
        (_goal, _advice) = (goal, study.Advice);

        // A filtered or averaged log hides the noise, but never that of the device's own converter.
        _goal.MeasurementNoise = Math.Max(best.Noise * Math.Abs(log.Output.Scale), 100.0 / Signal.FullScaleCounts / Math.Sqrt(12));

        // A dead time that the log cannot show is not known to be absent, and may have been fitted as a minor lag.
        double unseen = Doubts.LeastDeadTime(study);
        double gain = Math.Abs(best.Gain * scale);
        (ModelForm form, double lag, double minorLag, double deadTime) = best.Dynamics;
        double hidden = Math.Max(0, unseen - deadTime);
        deadTime += hidden;
        minorLag = best.Dynamics.Damping is > 0 and < 1 ? minorLag : Math.Max(0, minorLag - hidden);
        _process = Process(gain, new Dynamics(form, lag, minorLag, deadTime));
        _rivals = [.. study.Rivals.Select(rival => Process(Math.Abs(rival.Gain * scale), rival.Dynamics))];

        // The rules know one pole and no scan. Half of an integrator's lag counts as dead time, by Skogestad's half rule.
        Dynamics first = models.FirstOrder.Dynamics;
        _simple = form == ModelForm.Integrating
            ? new FirstOrderModel(ModelKind.Integrating, gain, 0, deadTime + (minorLag / 2) + (goal.Period / 2))
            : new FirstOrderModel(ModelKind.Stable, Math.Abs(models.FirstOrder.Gain * scale), first.Lag, Math.Max(first.DeadTime, unseen) + (goal.Period / 2));
    }

    public static string[] Rules => ["auto", "simc", "unified"];

    public bool IsReverse { get; }

    public Offer Design(string rule)
    {
        PidGains? gains = rule switch
        {
            "auto" => new GainDesign(_process, _goal).Run(),
            "simc" => SimcRule.Gains(_simple),
            _ => Unified(UnifiedRule.DefaultClosedLoopTime(_simple)),
        };
        if (gains is null)
        {
            return new Offer(rule, null, null, "it has no gains for this model");
        }

        var margins = LoopMargins.Of(_process, gains, _goal.Period);
        string? objection = !margins.IsStable ? "the loop would be unstable"
            : margins.Ms >= HighestMs ? "the loop would be close to instability"
            : _rivals.Any(rival => LoopMargins.Of(rival, gains, _goal.Period) is not { IsStable: true, Ms: < 2 * HighestMs })
                ? $"the loop could be unstable on another model that fits the log{(_advice is null ? "" : $". {_advice.TrimEnd('.')}")}"
            : PidRange.Check(gains, _goal.Period) is { } problem ? $"the device cannot hold them, as {problem}; check the spans and --period"
            : null;
        return new Offer(rule, gains, margins, objection);
    }

    private static ProcessModel Process(double gain, Dynamics dynamics) => dynamics.Form == ModelForm.Integrating
        ? ProcessModel.Integrating(gain, dynamics.MinorLag, dynamics.DeadTime)
        : new ProcessModel(1 / gain, dynamics.Lag / gain, dynamics.Lag * dynamics.MinorLag / gain, 0, 0, dynamics.DeadTime);

    private PidGains? Unified(double closedLoopTime) => UnifiedRule.Check(_simple, closedLoopTime) is null ? UnifiedRule.For(_simple, closedLoopTime).Gains() : null;
}
