using System;

namespace NanoTune.Plants;

/// <summary>Arithmetic on polynomials, whose coefficients run from the highest power down.</summary>
public static class Polynomial
{
    /// <summary>The product.</summary>
    public static double[] Multiply(double[] a, double[] b)
    {
        double[] product = new double[a.Length + b.Length - 1];
        for (int i = 0; i < a.Length; i++)
        {
            for (int j = 0; j < b.Length; j++)
            {
                product[i + j] += a[i] * b[j];
            }
        }

        return product;
    }

    /// <summary>The sum.</summary>
    public static double[] Add(double[] a, double[] b)
    {
        if (a.Length < b.Length)
        {
            return Add(b, a);
        }

        double[] sum = new double[a.Length];
        int offset = a.Length - b.Length;
        for (int i = 0; i < a.Length; i++)
        {
            sum[i] = i < offset ? a[i] : a[i] + b[i - offset];
        }

        return Trim(sum);
    }

    /// <summary>A copy without leading zeros. The zero polynomial keeps one.</summary>
    public static double[] Trim(double[] coefficients)
    {
        int first = 0;
        while (first < coefficients.Length && coefficients[first] == 0)
        {
            first++;
        }

        int count = coefficients.Length - first;
        double[] trimmed = new double[count == 0 ? 1 : count];
        Array.Copy(coefficients, count == 0 ? 0 : first, trimmed, 0, count);
        return trimmed;
    }

    internal static void OnImaginaryAxis(double[] coefficients, double frequency, out double real, out double imaginary)
    {
        real = 0;
        imaginary = 0;
        foreach (double coefficient in coefficients)
        {
            double nextReal = coefficient - (imaginary * frequency);
            imaginary = real * frequency;
            real = nextReal;
        }
    }
}
