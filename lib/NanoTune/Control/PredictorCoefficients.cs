using NanoTune.Numerics;
using NanoTune.Text;

namespace NanoTune.Control;

/// <summary>A <see cref="SmithPredictor"/>'s design in discrete time, for the sampled model x′ = a·x + b·u and the closed-loop pole λ.</summary>
internal sealed class PredictorCoefficients
{
    /// <summary>The most samples of dead time. A longer one stretches the samples over several scans.</summary>
    public const int MostDelay = 64;

    private const double MostStride = 1e6;
    private const double MostGain = PidRange.MaxKp;
    private const double LeastRate = 1 / PidRange.MaxFilterScans;

    public PredictorCoefficients(FirstOrderModel model, double closedLoopTime, double period)
    {
        Stride = (int)Elementary.Clamp(1 + (model.DeadTime / (period * (MostDelay - 1))), 1, MostStride);
        double sample = Stride * period;

        // The mean over a sample is older than its last scan.
        Delay = (int)Elementary.Clamp(0.5 + ((model.DeadTime + ((sample - period) / 2)) / sample), 0, MostDelay);
        double a = model.Kind == ModelKind.Integrating ? 1 : model.Lag == 0 ? 0 : Elementary.Exp((model.Kind == ModelKind.Stable ? -sample : sample) / model.Lag);
        double b = Elementary.Max(model.Gain * (a == 1 ? sample : Elementary.Abs(a - 1)), 1e-100);
        double lambda = Elementary.Exp(-sample / closedLoopTime);
        double weights = Delay == 0 ? 0 : a == 1 ? Delay : (Elementary.Pow(a, Delay) - 1) / (a - 1);

        Growth = a - 1;
        NewestWeight = weights == 0 ? 0 : Elementary.Min(1 / weights, 1);
        Rate = 1 - lambda;
        ErrorGain = (1 - lambda) / b;
        SlopeGain = (a - lambda) / b;
        PendingGain = (a - lambda) * weights;
    }

    /// <summary>The scans in a sample.</summary>
    public int Stride { get; }

    /// <summary>The dead time, in samples.</summary>
    public int Delay { get; }

    /// <summary>a − 1.</summary>
    public double Growth { get; }

    /// <summary>The newest output's share in the weighted mean of those that the dead time still hides.</summary>
    public double NewestWeight { get; }

    /// <summary>1 − λ.</summary>
    public double Rate { get; }

    /// <summary>The output for each unit of error.</summary>
    public double ErrorGain { get; }

    /// <summary>The holding output's fall for each unit that the measurement rises in a sample.</summary>
    public double SlopeGain { get; }

    /// <summary>The output's fall for each unit by which the hidden outputs exceed the holding one.</summary>
    public double PendingGain { get; }

    /// <summary>The design, if the fixed-point format can hold it; otherwise null, and what to change.</summary>
    public static PredictorCoefficients? Design(FirstOrderModel model, double closedLoopTime, double period, out string? problem)
    {
        problem = CheckTimes(model, closedLoopTime, period);
        PredictorCoefficients? design = problem == null ? new(model, closedLoopTime, period) : null;
        problem ??= design!.CheckRange();
        return problem == null ? design : null;
    }

    private static string? CheckTimes(FirstOrderModel model, double closedLoopTime, double period)
    {
        if (!(Elementary.IsFinite(closedLoopTime + period) && 0 < period && 0 < closedLoopTime && closedLoopTime <= period / LeastRate))
        {
            return "the predictor's To must be above 0, and at most " + NumberText.Format(PidRange.MaxFilterScans) + " periods";
        }

        return model.Kind == ModelKind.Unstable && (2 * model.Lag <= model.DeadTime || model.Lag < 2 * period)
            ? "an unstable model's dead time L must be below twice its lag T, and T at least two periods: the least error would let it run away"
            : null;
    }

    private string? CheckRange()
    {
        if (Stride == MostStride)
        {
            return "the model's dead time is too long for this period";
        }

        double largest = Elementary.Max(Elementary.Max(ErrorGain, Elementary.Abs(SlopeGain)), PendingGain);
        return largest < MostGain && PidRange.MinKp / 10 < ErrorGain
            ? null
            : "this model and To need a gain outside " + NumberText.Format(PidRange.MinKp / 10) + " to " + NumberText.Format(MostGain) + "; check the model's gain and lag, or change To";
    }
}
