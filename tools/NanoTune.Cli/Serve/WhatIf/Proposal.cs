using NanoTune.Cli.Serve.Results;
using NanoTune.Control;
using NanoTune.Design;
using NanoTune.Identification;
using NanoTune.Plants;

namespace NanoTune.Cli.Serve.WhatIf;

/// <summary>Other gains for a loop: designed for an <paramref name="Ms"/>, or else those in use with the given ones changed.</summary>
/// <param name="Loop">1 or 2.</param>
internal sealed record Proposal(
    int Loop = 1,
    double? Ms = null,
    string? Structure = null,
    double? Kp = null,
    double? Ti = null,
    double? Td = null,
    double? Tf = null,
    double? Ty = null,
    double? B = null,
    double? C = null)
{
    // A typed derivative with no filter would pass the noise straight to the pump.
    private const double UsualFilterShare = 0.1;

    // The pictures' length in settling times, of the slower loop but not so long that it squeezes the faster into the edge.
    private const double OfSlower = 1.3;
    private const double OfFaster = 4;
    private const double ScansIfUnsettled = 1000;

    /// <summary>The gains in use beside these, on the model of the loop's last tune.</summary>
    public Outcome Predict(DeviceView view)
    {
        if (Obstacle(view) is { } obstacle)
        {
            return new Outcome(obstacle);
        }

        LoopModel model = view.Models[Loop - 1]!;
        (TransferFunction process, Controller present) = (model.Paths[0, 0], view.ControllerOf(Loop - 1)!);
        double period = view.Settings.Number("period");
        var inUse = new Prediction(process, model.Noise, present, period);
        (PidGains? gains, string? problem) = Ms is { } ms ? Design(view.Settings, model, ms) : Typed(present.Gains, period);
        Prediction? proposed = gains is null ? null : new Prediction(process, model.Noise, new Controller(gains, default, null), period);
        Prediction[] both = proposed is null ? [inUse] : [inUse, proposed];
        double[] times = [.. both.Select(one => Math.Max(one.SettlingTime ?? 0, one.LoadSettlingTime ?? 0)).Where(time => time > 0)];
        double seconds = times.Length > 0
            ? Math.Min(OfSlower * times.Max(), OfFaster * times.Min())
            : Math.Max(ScansIfUnsettled * period, 20 * process.Delay);
        Array.ForEach(both, one => one.Draw(seconds));
        return new Outcome(problem, inUse, proposed);
    }

    private static ProcessModel ForDesign(TransferFunction process)
    {
        double Term(double[] polynomial, int power) => power < polynomial.Length ? polynomial[^(power + 1)] / process.Numerator[^1] : 0;
        double[] poles = process.Denominator;
        return new ProcessModel(Term(poles, 0), Term(poles, 1), Term(poles, 2), Term(poles, 3), Term(process.Numerator, 1), process.Delay);
    }

    private string? Obstacle(DeviceView view) => Loop < 1 || Loop > view.Status.Loops.Count ? $"This device has no loop {Loop}."
        : view.Models.ElementAtOrDefault(Loop - 1) is not { } model
            ? "There is no model of this loop. Tune it once, alone and at one point, and come back."
        : model.IsPair ? "The last tune was of the pair, whose loops cannot be tried one at a time. Tune this loop alone first."
        : !model.Suits(view.Settings, Loop - 1) ? "The direction, pairing or cascade has changed since the last tune. Tune again."
        : view.ControllerOf(Loop - 1) is not { } present || PidRange.Check(present.Gains, view.Settings.Number("period")) is not null
            ? "The device has not given its gains."
        : null;

    private (PidGains?, string?) Design(DeviceSettings settings, LoopModel model, double ms)
    {
        var goal = new DesignGoal
        {
            Ms = ms,
            Structure = (Structure ?? settings.Text($"{Loop}.tune.structure")) == "pid" ? ControllerStructure.Pid : ControllerStructure.Pi,
            Period = settings.Number("period"),
            MeasurementNoise = model.Noise > 0 ? model.Noise : 0,
            NoiseLimit = settings.Number($"{Loop}.tune.noise"),
        };
        try
        {
            return new GainDesign(ForDesign(model.Paths[0, 0]), goal).Run() is { } gains
                ? Checked(gains, goal.Period)
                : (null, "No gains meet that on this model. Try a PID, or a higher Ms.");
        }
        catch (ArgumentException refusal)
        {
            return (null, $"Nothing can be designed: {refusal.Message}.");
        }
    }

    private (PidGains?, string?) Typed(PidGains present, double period)
    {
        PidGains gains = present.Copy();
        (gains.Kp, gains.Ti, gains.Td) = (Kp ?? gains.Kp, Ti ?? gains.Ti, Td ?? gains.Td);
        gains.Tf = Tf ?? (present.Td > 0 ? gains.Td * present.Tf / present.Td : gains.Td * UsualFilterShare);
        (gains.Ty, gains.B, gains.C) = (Ty ?? gains.Ty, B ?? gains.B, C ?? gains.C);
        return Checked(gains, period);
    }

    private static (PidGains?, string?) Checked(PidGains gains, double period) =>
        PidRange.Check(gains, period) is { } problem ? (null, $"The device cannot hold these gains: {problem}.") : (gains, null);

    /// <param name="Problem">Why a prediction is missing.</param>
    internal sealed record Outcome(string? Problem, Prediction? InUse = null, Prediction? Proposed = null);
}
