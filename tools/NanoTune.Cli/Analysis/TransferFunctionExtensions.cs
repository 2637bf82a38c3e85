using System.Numerics;
using MathNet.Numerics;
using NanoTune.Plants;

namespace NanoTune.Cli.Analysis;

/// <summary>What the desktop needs to know about a transfer function.</summary>
internal static class TransferFunctionExtensions
{
    /// <summary>The value anywhere in the complex plane.</summary>
    public static Complex At(this TransferFunction model, Complex s) =>
        Horner(model.Numerator, s) / Horner(model.Denominator, s) * Complex.Exp(-s * model.Delay);

    /// <summary>The poles that are not at the origin.</summary>
    public static Complex[] Poles(this TransferFunction model) => Roots(model.Denominator);

    /// <summary>The zeros that are not at the origin.</summary>
    public static Complex[] Zeros(this TransferFunction model) => Roots(model.Numerator);

    /// <summary>Poles less zeros at the origin.</summary>
    public static int Integrators(this TransferFunction model) => RootsAtOrigin(model.Denominator) - RootsAtOrigin(model.Numerator);

    /// <summary>The static gain, with any integrators left out.</summary>
    public static double LowFrequencyGain(this TransferFunction model) =>
        model.Numerator[^(1 + RootsAtOrigin(model.Numerator))] / model.Denominator[^(1 + RootsAtOrigin(model.Denominator))];

    /// <summary>How many poles have a positive real part.</summary>
    public static int UnstablePoles(this TransferFunction model) => model.Poles().Count(pole => pole.Real > 1e-9 * pole.Magnitude);

    /// <summary>Whether the loop needs reverse action. Each unstable real pole turns the static gain's sign, but not the plant's direction.</summary>
    public static bool IsReverseActing(this TransferFunction model) => model.LowFrequencyGain() < 0 == (model.UnstablePoles() % 2 == 0);

    /// <summary>The frequencies of the poles, the zeros and the delay, in rad/s.</summary>
    public static IEnumerable<double> Corners(this TransferFunction model) =>
        model.Poles().Concat(model.Zeros()).Select(root => root.Magnitude).Concat(model.Delay > 0 ? [1 / model.Delay] : []);

    /// <summary>The same model with more dead time.</summary>
    public static TransferFunction Delayed(this TransferFunction model, double seconds) => model.Times(TransferFunction.FirstOrder(1, 0, seconds));

    private static int RootsAtOrigin(double[] coefficients) => coefficients.Skip(1).Reverse().TakeWhile(coefficient => coefficient == 0).Count();

    private static Complex Horner(double[] coefficients, Complex s)
    {
        Complex sum = 0;
        foreach (double coefficient in coefficients)
        {
            sum = (sum * s) + coefficient;
        }

        return sum;
    }

    private static Complex[] Roots(double[] coefficients)
    {
        int order = coefficients.Length - 1 - RootsAtOrigin(coefficients);
        if (order == 0)
        {
            return [];
        }

        // The companion matrix is well conditioned only if the roots lie around the unit circle.
        double scale = Math.Pow(Math.Abs(coefficients[order] / coefficients[0]), 1.0 / order);
        double[] ascending = [.. Enumerable.Range(0, order + 1).Select(power => coefficients[order - power] * Math.Pow(scale, power))];
        return [.. FindRoots.Polynomial(ascending).Select(root => root * scale)];
    }
}
