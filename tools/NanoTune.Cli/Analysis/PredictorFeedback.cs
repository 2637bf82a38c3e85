using System.Numerics;
using NanoTune.Control;

namespace NanoTune.Cli.Analysis;

/// <summary>The frequency response of a <see cref="SmithPredictor"/>'s feedback path: Ceq in section 2.1 of Normey-Rico and Guzmán.</summary>
internal static class PredictorFeedback
{
    /// <summary>The response for a direct-acting loop: F/(G·(1 − F·exp(−L·s))), with F = (1 + β·s)/(1 + To·s)².</summary>
    public static Complex At(FirstOrderModel model, double to, Complex s)
    {
        double delay = model.DeadTime, beta = Beta(model, to);
        Complex pole = model.Kind switch { ModelKind.Stable => (model.Lag * s) + 1, ModelKind.Integrating => s, _ => (model.Lag * s) - 1 };

        // (1 + To·s)² − (1 + β·s)·exp(−L·s), summed so that its leading terms cancel exactly near s = 0.
        Complex x = delay * s;
        Complex tail = x.Magnitude < 1e-3 ? x * x * (0.5 - (x / 6)) : Complex.Exp(-x) - 1 + x;
        Complex shortfall = (((2 * to) + delay - beta) * s) + (((to * to) + (beta * delay)) * s * s) - ((1 + (beta * s)) * tail);
        return (1 + (beta * s)) * pole / (model.Gain * shortfall);
    }

    /// <summary>The response's poles in the right half-plane: a pair for each turn that F·exp(−L·s) makes around 1, as it does for a short To.</summary>
    public static int UnstablePoles(FirstOrderModel model, double to)
    {
        double beta = Beta(model, to);
        double crossover = Math.Sqrt(Math.Max((beta * beta) - (2 * to * to), 0)) / (to * to);
        double lag = (model.DeadTime * crossover) + (2 * Math.Atan(to * crossover)) - Math.Atan(beta * crossover);
        return 2 * (int)(lag / Math.Tau);
    }

    private static double Beta(FirstOrderModel model, double to)
    {
        double lag = model.Kind == ModelKind.Unstable ? -model.Lag : Math.Max(model.Lag, 1e-9 * to);
        return model.Kind == ModelKind.Integrating ? (2 * to) + model.DeadTime : lag * (1 - (Math.Pow(1 - (to / lag), 2) * Math.Exp(-model.DeadTime / lag)));
    }
}
