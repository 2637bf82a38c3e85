using System;

namespace NanoTune.Numerics;

/// <summary>
/// Elementary functions built from IEEE double arithmetic alone, so that every runtime gives the same bits.
/// The ESP32's own <c>System.Math</c> rounds through <c>float</c>. None of them allocates or throws.
/// </summary>
public static class Elementary
{
    /// <summary>The circle constant.</summary>
    public const double Pi = 3.141592653589793;

    /// <summary>One turn, in radians.</summary>
    public const double TwoPi = 2 * Pi;

    private const double HalfPi = Pi / 2;
    private const double Ln2 = 0.6931471805599453;
    private const double Sqrt2 = 1.4142135623730951;
    private const double SmallestNormal = 2.2250738585072014e-308;
    private const double LargestWithFraction = 4503599627370496.0;
    private const int MantissaBits = 52;
    private const int ExponentBias = 1023;

    /// <summary>Whether <paramref name="x"/> is neither NaN nor infinite.</summary>
    public static bool IsFinite(double x) => x * 0 == 0;

    /// <summary>The magnitude.</summary>
    public static double Abs(double x) => x < 0 ? -x : x;

    /// <summary>The smaller of two numbers.</summary>
    public static double Min(double a, double b) => a < b ? a : b;

    /// <summary>The larger of two numbers.</summary>
    public static double Max(double a, double b) => b < a ? a : b;

    /// <summary>The nearest value from <paramref name="low"/> to <paramref name="high"/>. NaN gives <paramref name="low"/> on every runtime.</summary>
    public static double Clamp(double x, double low, double high) => high < x ? high : low < x ? x : low;

    /// <summary>The largest whole number not above <paramref name="x"/>.</summary>
    public static double Floor(double x)
    {
        if (Abs(x) < LargestWithFraction)
        {
            double whole = (long)x;
            return x < whole ? whole - 1 : whole;
        }

        return x;
    }

    /// <summary>The nearest whole number; halves go up.</summary>
    public static double Round(double x) => Floor(x + 0.5);

    /// <summary>The square root. Negative numbers, as rounding may produce, give 0.</summary>
    public static double Sqrt(double x)
    {
        if (x < SmallestNormal)
        {
            return 0;
        }

        // Halving the exponent field starts Newton's method within 6 %.
        double root = BitConverter.Int64BitsToDouble((BitConverter.DoubleToInt64Bits(x) >> 1) + ((long)ExponentBias << (MantissaBits - 1)));
        root = 0.5 * (root + (x / root));
        root = 0.5 * (root + (x / root));
        root = 0.5 * (root + (x / root));
        return 0.5 * (root + (x / root));
    }

    /// <summary>The exponential. The argument saturates at ±700, so the result is always finite and positive.</summary>
    public static double Exp(double x)
    {
        x = Clamp(x, -700, 700);
        long twos = Nearest(x / Ln2);
        double r = x - (twos * Ln2);

        // The (6, 6) Padé approximant.
        double square = r * r;
        double even = 665280 + (square * (75600 + (square * (840 + square))));
        double odd = r * (332640 + (square * (10080 + (square * 42))));
        return (even + odd) / (even - odd) * PowerOfTwo(twos);
    }

    /// <summary>The natural logarithm. Zero and negative numbers give about −708, that of the smallest normal double.</summary>
    public static double Log(double x)
    {
        long bits = BitConverter.DoubleToInt64Bits(Max(x, SmallestNormal));
        long twos = (bits >> MantissaBits) - ExponentBias;
        double mantissa = BitConverter.Int64BitsToDouble(bits - (twos << MantissaBits));
        if (Sqrt2 < mantissa)
        {
            mantissa *= 0.5;
            twos++;
        }

        double z = (mantissa - 1) / (mantissa + 1);
        return (twos * Ln2) + (2 * z * OddReciprocalSeries(z * z));
    }

    /// <summary>A positive <paramref name="x"/> to any power.</summary>
    public static double Pow(double x, double exponent) => Exp(exponent * Log(x));

    /// <summary>The sine of an angle in radians, up to about 1e15 in magnitude.</summary>
    public static double Sin(double x)
    {
        long halfTurns = Nearest(x / Pi);
        double r = x - (halfTurns * Pi);
        double q = r * r;
        double tail = (1 / 362880.0) - (q * ((1 / 39916800.0) - (q * ((1 / 6227020800.0) - (q * ((1 / 1307674368000.0) - (q / 355687428096000.0)))))));
        double sine = r * (1 - (q * ((1 / 6.0) - (q * ((1 / 120.0) - (q * ((1 / 5040.0) - (q * tail))))))));
        return (halfTurns & 1) == 0 ? sine : -sine;
    }

    /// <summary>The cosine of an angle in radians.</summary>
    public static double Cos(double x) => Sin(x + HalfPi);

    /// <summary>The angle of the point (x, y), from −π to π. The origin gives 0.</summary>
    public static double Atan2(double y, double x)
    {
        double across = Abs(x);
        double up = Abs(y);
        if (across == 0 && up == 0)
        {
            return 0;
        }

        double angle = up < across ? AtanUpToOne(up / across) : HalfPi - AtanUpToOne(across / up);
        if (x < 0)
        {
            angle = Pi - angle;
        }

        return y < 0 ? -angle : angle;
    }

    /// <summary>The nearest fixed-point number with so many fraction bits, which must fit. It rounds as <see cref="Round"/> does, in a third of the time.</summary>
    internal static long ToFixed(double x, int bits)
    {
        x = (x * (1L << bits)) + 0.5;
        long whole = (long)x;
        return x < whole ? whole - 1 : whole;
    }

    private static long Nearest(double x) => (long)(x < 0 ? x - 0.5 : x + 0.5);

    private static double PowerOfTwo(long exponent) => BitConverter.Int64BitsToDouble((exponent + ExponentBias) << MantissaBits);

    private static double AtanUpToOne(double x)
    {
        const double Sqrt3 = 1.7320508075688772;
        const double TanOf15Degrees = 2 - Sqrt3;
        if (x < TanOf15Degrees)
        {
            return x * OddReciprocalSeries(-x * x);
        }

        double rotated = ((x * Sqrt3) - 1) / (x + Sqrt3);
        return (Pi / 6) + (rotated * OddReciprocalSeries(-rotated * rotated));
    }

    // 1 + q/3 + q²/5 + …, the series of both atan and artanh.
    private static double OddReciprocalSeries(double q)
    {
        double tail = (1 / 11.0) + (q * ((1 / 13.0) + (q * ((1 / 15.0) + (q * ((1 / 17.0) + (q / 19)))))));
        return 1 + (q * ((1 / 3.0) + (q * ((1 / 5.0) + (q * ((1 / 7.0) + (q * ((1 / 9.0) + (q * tail)))))))));
    }
}
