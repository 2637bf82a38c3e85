using NanoTune.Numerics;

namespace NanoTune.Plants;

/// <summary>The matrix exponential, by scaling and squaring. Matrices are square and stored row by row.</summary>
internal static class MatrixExponential
{
    private const double LargestSeriesNorm = 0.25;
    private const int SeriesTerms = 12;

    /// <summary>exp(matrix·time) − I. Leaving the identity out keeps slow modes exact beside fast ones.</summary>
    public static double[] LessIdentity(double[] matrix, int size, double time)
    {
        double norm = 0;
        foreach (double element in matrix)
        {
            norm += Elementary.Abs(element);
        }

        int squarings = 0;
        for (; LargestSeriesNorm < norm * time; squarings++)
        {
            time /= 2;
        }

        // Horner's form of the series: E ← (M·t/k)·(I + E).
        double[] result = new double[matrix.Length];
        for (int k = SeriesTerms; k > 0; k--)
        {
            result = TimesShifted(matrix, result, size, 1, time / k);
        }

        // (I + E)² − I = E·(2I + E).
        for (; squarings > 0; squarings--)
        {
            result = TimesShifted(result, result, size, 2, 1);
        }

        return result;
    }

    // factor·a·(shift·I + b)
    private static double[] TimesShifted(double[] a, double[] b, int size, double shift, double factor)
    {
        double[] product = new double[a.Length];
        for (int row = 0; row < a.Length; row += size)
        {
            for (int column = 0; column < size; column++)
            {
                double sum = shift * a[row + column];
                for (int k = 0; k < size; k++)
                {
                    sum += a[row + k] * b[(k * size) + column];
                }

                product[row + column] = factor * sum;
            }
        }

        return product;
    }
}
