using System.Globalization;

namespace NanoTune.Cli.Shell;

/// <summary>Numbers as people read them.</summary>
internal static class Figures
{
    /// <summary>Rounds to significant digits. Infinity is "inf", and NaN a dash.</summary>
    public static string Format(double value, int digits = 3) => value switch
    {
        double.NaN => "-",
        double.PositiveInfinity => "inf",
        _ when Math.Abs(value) >= Math.Pow(10, digits) - 0.5 && Math.Abs(value) < 1e7 => value.ToString("F0", CultureInfo.InvariantCulture),
        _ => value.ToString("g" + digits, CultureInfo.InvariantCulture),
    };
}
