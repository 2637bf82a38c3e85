using System;
using NanoTune.Numerics;

namespace NanoTune.Plants;

/// <summary>A proper ratio of polynomials in s, times exp(−s·delay). Coefficients run from the highest power down, and times are in seconds.</summary>
public sealed class TransferFunction
{
    /// <summary>Leading zeros are dropped.</summary>
    /// <exception cref="ArgumentException">It is improper, a number is not finite, the denominator is zero or the delay is negative.</exception>
    public TransferFunction(double[] numerator, double[] denominator, double delay = 0)
    {
        Numerator = Trimmed(numerator);
        Denominator = Trimmed(denominator);
        Delay = delay;
        if (Denominator[0] == 0 || Denominator.Length < Numerator.Length)
        {
            throw new ArgumentException("The denominator must not be zero, nor of a lower order than the numerator.");
        }

        if (delay < 0 || !Elementary.IsFinite(delay))
        {
            throw new ArgumentException("The delay must be finite and not negative.");
        }
    }

    /// <summary>The numerator's coefficients.</summary>
    public double[] Numerator { get; }

    /// <summary>The denominator's coefficients.</summary>
    public double[] Denominator { get; }

    /// <summary>The dead time.</summary>
    public double Delay { get; }

    /// <summary>gain·exp(−s·delay)/(lag·s + 1). A lag of 0 gives a pure delay, and a negative one an unstable plant.</summary>
    public static TransferFunction FirstOrder(double gain, double lag, double delay = 0) => new(new[] { gain }, new[] { lag, 1 }, delay);

    /// <summary>gain·exp(−s·delay)/s.</summary>
    public static TransferFunction Integrator(double gain, double delay = 0) => new(new[] { gain }, new double[] { 1, 0 }, delay);

    /// <summary>This and <paramref name="other"/> in series.</summary>
    public TransferFunction Times(TransferFunction other) =>
        new(Polynomial.Multiply(Numerator, other.Numerator), Polynomial.Multiply(Denominator, other.Denominator), Delay + other.Delay);

    /// <summary>This in series with 1/(lag·s + 1), <paramref name="count"/> times over.</summary>
    public TransferFunction WithLag(double lag, int count = 1) => count < 1 ? this : Times(FirstOrder(1, lag)).WithLag(lag, count - 1);

    /// <summary>The frequency response at <paramref name="frequency"/> rad/s, which must not be that of an undamped pole.</summary>
    public void Response(double frequency, out double real, out double imaginary)
    {
        Polynomial.OnImaginaryAxis(Numerator, frequency, out double a, out double b);
        Polynomial.OnImaginaryAxis(Denominator, frequency, out double c, out double d);
        double squared = (c * c) + (d * d);
        double x = ((a * c) + (b * d)) / squared;
        double y = ((b * c) - (a * d)) / squared;
        double cos = Elementary.Cos(frequency * Delay);
        double sin = Elementary.Sin(frequency * Delay);
        real = (x * cos) + (y * sin);
        imaginary = (y * cos) - (x * sin);
    }

    /// <summary>The magnitude of <see cref="Response"/>.</summary>
    public double Magnitude(double frequency)
    {
        Response(frequency, out double real, out double imaginary);
        return Elementary.Sqrt((real * real) + (imaginary * imaginary));
    }

    /// <summary>The angle of <see cref="Response"/> in radians, from −π to π.</summary>
    public double Phase(double frequency)
    {
        Response(frequency, out double real, out double imaginary);
        return Elementary.Atan2(imaginary, real);
    }

    private static double[] Trimmed(double[] coefficients)
    {
        foreach (double coefficient in coefficients)
        {
            if (!Elementary.IsFinite(coefficient))
            {
                throw new ArgumentException("Every coefficient must be finite.");
            }
        }

        return Polynomial.Trim(coefficients);
    }
}
