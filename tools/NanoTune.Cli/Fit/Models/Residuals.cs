using System.Numerics.Tensors;

namespace NanoTune.Cli.Fit.Models;

/// <summary>Parts a series of errors into noise and the rest.</summary>
internal static class Residuals
{
    private const int FewestBlocks = 6;

    /// <summary>The part that changes from one sample to the next, as a standard deviation.</summary>
    public static double Noise(double[] errors)
    {
        double sum = 0;
        for (int i = 1; i < errors.Length; i++)
        {
            sum += (errors[i] - errors[i - 1]) * (errors[i] - errors[i - 1]);
        }

        return Math.Sqrt(sum / (errors.Length - 1) / 2);
    }

    /// <summary>The part that outlasts averaging by more than noise would by chance, as a standard deviation.</summary>
    public static double Lasting(double[] errors)
    {
        double noise = Noise(errors), most = 0;
        for (int length = 1; length * FewestBlocks <= errors.Length; length *= 2)
        {
            int blocks = errors.Length / length;
            double squares = 0;
            for (int block = 1; block <= blocks; block++)
            {
                squares += Math.Pow(TensorPrimitives.Sum<double>(errors.AsSpan(errors.Length - (block * length), length)) / length, 2);
            }

            most = Math.Max(most, (squares / blocks) - (noise * noise / length * (1 + (2 * Math.Sqrt(2.0 / blocks)))));
        }

        return Math.Sqrt(most);
    }
}
