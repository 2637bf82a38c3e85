using System;
using NanoTune.Numerics;

namespace NanoTune.Text;

/// <summary>Decimal text that is the same on every runtime. nanoCLR's own formatting and parsing are not.</summary>
public static class NumberText
{
    /// <summary>Any number written with up to this many significant digits is given back as written.</summary>
    public const int ExactDigits = 15;

    private const int LargestExactPower = 22;
    private const int MostCharacters = 30;
    private const long MantissaLimit = 100_000_000_000_000_000;

    /// <summary>Formats to six significant digits.</summary>
    public static string Format(double value) => Format(value, 6);

    /// <summary>Formats as a JSON number of 1 to 15 significant digits, without trailing zeros. NaN and infinities give <c>null</c> as text.</summary>
    public static string Format(double value, int digits)
    {
        if (!Elementary.IsFinite(value))
        {
            return "null";
        }

        double magnitude = Elementary.Abs(value);
        if (magnitude < 1e-290)
        {
            return "0";
        }

        int exponent = LastDigitExponent(magnitude, digits);
        long mantissa = (long)(Scale(magnitude, -exponent) + 0.5);
        while (mantissa % 10 == 0)
        {
            mantissa /= 10;
            exponent++;
        }

        string text = exponent is < -18 or > 9 ? mantissa.ToString() + "e" + exponent.ToString() : PlacePoint(mantissa, exponent);
        return value < 0 ? "-" + text : text;
    }

    /// <summary>Formats a value below a billion in magnitude with a fixed number of decimals, up to nine.</summary>
    public static string Fixed(double value, int decimals)
    {
        long scaled = (long)(Scale(Elementary.Clamp(Elementary.Abs(value), 0, 1e9), decimals) + 0.5);
        string text = PlacePoint(scaled, -decimals);
        return value < 0 && scaled != 0 ? "-" + text : text;
    }

    /// <summary>Rounds to 1 to 15 significant digits, giving the number that <see cref="Format(double, int)"/> prints.</summary>
    public static double Round(double value, int digits)
    {
        double magnitude = Elementary.Abs(value);
        if (magnitude < 1e-290 || !Elementary.IsFinite(value))
        {
            return value;
        }

        int exponent = LastDigitExponent(magnitude, digits);
        double rounded = Scale((long)(Scale(magnitude, -exponent) + 0.5), exponent);
        return value < 0 ? -rounded : rounded;
    }

    /// <summary>Reads a finite decimal number such as <c>-1.5</c>, <c>.5</c> or <c>2e-3</c>, and nothing else.</summary>
    public static bool TryParse(string text, out double value)
    {
        value = 0;
        int at = 0;
        bool negative = ReadSign(text, ref at);
        if (!ReadMantissa(text, ref at, out long mantissa, out int exponent) || !ReadExponent(text, at, ref exponent))
        {
            return false;
        }

        double magnitude = Scale(mantissa, exponent);
        if (!Elementary.IsFinite(magnitude))
        {
            return false;
        }

        value = negative && mantissa != 0 ? -magnitude : magnitude;
        return true;
    }

    private static bool ReadSign(string text, ref int at) => at < text.Length && text[at] is '-' or '+' && text[at++] == '-';

    private static bool ReadMantissa(string text, ref int at, out long mantissa, out int exponent)
    {
        mantissa = 0;
        exponent = 0;
        bool anyDigit = false;
        bool afterPoint = false;
        for (; at < text.Length; at++)
        {
            char c = text[at];
            if (c == '.' && !afterPoint)
            {
                afterPoint = true;
                continue;
            }

            if (c is < '0' or > '9')
            {
                break;
            }

            anyDigit = true;
            if (mantissa < MantissaLimit)
            {
                mantissa = (mantissa * 10) + (c - '0');
                exponent -= afterPoint ? 1 : 0;
            }
            else
            {
                exponent += afterPoint ? 0 : 1;
            }
        }

        return anyDigit;
    }

    private static bool ReadExponent(string text, int at, ref int exponent)
    {
        if (at == text.Length)
        {
            return true;
        }

        if (text[at++] is not ('e' or 'E'))
        {
            return false;
        }

        bool negative = ReadSign(text, ref at);
        if (at == text.Length || text.Length - at > 3)
        {
            return false;
        }

        int written = 0;
        for (; at < text.Length; at++)
        {
            if (text[at] is < '0' or > '9')
            {
                return false;
            }

            written = (written * 10) + (text[at] - '0');
        }

        exponent += negative ? -written : written;
        return true;
    }

    private static int LastDigitExponent(double magnitude, int digits)
    {
        // The highest power of ten below the next power of two. The fraction is log10(2).
        int bits = (int)(BitConverter.DoubleToInt64Bits(magnitude) >> 52) - 1022;
        int leading = (bits * 78913) >> 18;
        return (Scale(magnitude, -leading) < 1 ? leading : leading + 1) - digits;
    }

    // On nanoCLR this is quicker than ToString, and goes four calls less deep.
    private static string PlacePoint(long mantissa, int exponent)
    {
        char[] text = new char[MostCharacters];
        int at = MostCharacters;
        for (; exponent > 0; exponent--)
        {
            text[--at] = '0';
        }

        for (int place = exponent; mantissa > 0 || place <= 0; place++, mantissa /= 10)
        {
            if (place == 0 && exponent < 0)
            {
                text[--at] = '.';
            }

            text[--at] = (char)('0' + (int)(mantissa % 10));
        }

        return new string(text, at, MostCharacters - at);
    }

    // Powers of ten up to 1e22 are exact, so one multiplication or division by them rounds correctly.
    private static double Scale(double value, int exponent)
    {
        for (; exponent > LargestExactPower; exponent -= LargestExactPower)
        {
            value *= 1e22;
        }

        for (; exponent < -LargestExactPower; exponent += LargestExactPower)
        {
            value /= 1e22;
        }

        double power = 1;
        for (int left = exponent < 0 ? -exponent : exponent; left > 0; left--)
        {
            power *= 10;
        }

        return exponent < 0 ? value / power : value * power;
    }
}
