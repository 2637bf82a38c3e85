using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;

namespace NanoTune.Cli.Fit.Evidence;

/// <summary>Linear least squares on a few curves, which may depend on each other or be zero.</summary>
internal static class Regression
{
    /// <summary>The weight of each curve in the mixture that is nearest to <paramref name="target"/>.</summary>
    public static double[] Weights(double[][] curves, double[] target)
    {
        double[] lengths = Array.ConvertAll(curves, curve => TensorPrimitives.Norm<double>(curve) is > 0 and var length ? length : 1);
        double Product(int row, int column) => TensorPrimitives.Dot<double>(curves[row], curves[column]) / lengths[row] / lengths[column];
        Matrix<double> products =
            Matrix<double>.Build.Dense(curves.Length, curves.Length, (row, column) => row == column ? 1 + 1e-11 : Product(row, column));
        Vector<double> weights = products.Solve(
            Vector<double>.Build.Dense(curves.Length, row => TensorPrimitives.Dot<double>(curves[row], target) / lengths[row]));
        return [.. weights.Select((weight, i) => weight / lengths[i])];
    }

    /// <summary>What a mixture leaves of <paramref name="target"/>.</summary>
    public static double[] Errors(double[][] curves, double[] target, double[] weights)
    {
        double[] errors = [.. target];
        for (int i = 0; i < curves.Length; i++)
        {
            TensorPrimitives.MultiplyAdd<double>(curves[i], -weights[i], errors, errors);
        }

        return errors;
    }

    /// <summary>What the nearest mixture leaves of <paramref name="target"/>.</summary>
    public static double[] Errors(double[][] curves, double[] target) => Errors(curves, target, Weights(curves, target));
}
