using System;
using NanoTune.Numerics;
using NanoTune.Text;

namespace NanoTune.Identification;

/// <summary>
/// The process (1 + zero·s)·exp(−deadTime·s)/(a0 + a1·s + a2·s² + a3·s³), in %/% and seconds, taken as direct acting.
/// It is stable for a0 above 0, integrating for a0 = 0, and has one unstable pole for a0 below 0.
/// </summary>
public sealed class ProcessModel
{
    /// <summary>Creates a model. A negative <paramref name="zero"/> gives an inverse response.</summary>
    /// <exception cref="ArgumentException">The numbers describe no such process.</exception>
    public ProcessModel(double a0, double a1, double a2, double a3, double zero, double deadTime)
    {
        if (!IsAdmissible(a0, a1, a2, a3) || !Elementary.IsFinite(zero + deadTime) || deadTime < 0)
        {
            throw new ArgumentException("a model needs a positive gain, no negative lag or dead time, and at most one unstable pole");
        }

        A0 = a0;
        A1 = a1;
        A2 = a2;
        A3 = a3;
        Zero = zero;
        DeadTime = deadTime;
    }

    /// <summary>The denominator's constant: the reciprocal of a stable process's gain.</summary>
    public double A0 { get; }

    /// <summary>The denominator's coefficient of s.</summary>
    public double A1 { get; }

    /// <summary>The denominator's coefficient of s².</summary>
    public double A2 { get; }

    /// <summary>The denominator's coefficient of s³.</summary>
    public double A3 { get; }

    /// <summary>The zero's time constant.</summary>
    public double Zero { get; }

    /// <summary>The dead time, without the half scan that sampling adds.</summary>
    public double DeadTime { get; }

    /// <summary>How far the true response may lie from this one; null for a model that is taken as exact.</summary>
    internal ModelUncertainty? Uncertainty { get; set; }

    /// <summary>gain·exp(−deadTime·s)/((1 + lag1·s)(1 + lag2·s)). Either lag may be 0.</summary>
    /// <exception cref="ArgumentException">The gain is not positive, or a time is negative.</exception>
    public static ProcessModel Stable(double gain, double lag1, double lag2, double deadTime) =>
        new(Inverse(gain), (lag1 + lag2) * Inverse(gain), lag1 * lag2 * Inverse(gain), 0, 0, deadTime);

    /// <summary>gain·exp(−deadTime·s)/(s·(1 + lag·s)), with the gain per second.</summary>
    /// <exception cref="ArgumentException">The gain is not positive, or a time is negative.</exception>
    public static ProcessModel Integrating(double gain, double lag, double deadTime) => new(0, Inverse(gain), lag * Inverse(gain), 0, 0, deadTime);

    /// <summary>gain·exp(−deadTime·s)/(lag·s − 1).</summary>
    /// <exception cref="ArgumentException">The gain or the lag is not positive, or the dead time is negative.</exception>
    public static ProcessModel Unstable(double gain, double lag, double deadTime) => new(-Inverse(gain), lag * Inverse(gain), 0, 0, 0, deadTime);

    /// <summary>The gain at a frequency in radians a second.</summary>
    public double Magnitude(double frequency)
    {
        double square = frequency * frequency;
        double re = A0 - (A2 * square), im = frequency * (A1 - (A3 * square));
        return Elementary.Sqrt((1 + (Zero * Zero * square)) / Elementary.Max((re * re) + (im * im), 1e-100));
    }

    /// <summary>The phase in radians, unwrapped. Towards zero frequency it is 0, −π/2 for an integrator, or −π for an unstable process.</summary>
    public double Phase(double frequency)
    {
        double square = frequency * frequency;
        double lag = Elementary.Atan2(frequency * (A1 - (A3 * square)), A0 - (A2 * square));
        double lead = Zero == 0 ? 0 : Elementary.Atan2(Zero * frequency, 1);
        return lead - (lag < 0 ? lag + Elementary.TwoPi : lag) - (DeadTime * frequency);
    }

    /// <summary>The model as JSON: its kind, its gain (per second for an integrator), its polynomials with the highest power first, and its delay.</summary>
    public JsonObjectText ToJson()
    {
        double scale = 1 / (A0 != 0 ? Elementary.Abs(A0) : A1 != 0 ? A1 : A2);
        string numerator = Term(Zero * scale, Zero != 0) + NumberText.Format(scale);
        string denominator = Term(A3 * scale, A3 != 0) + Term(A2 * scale, A3 + A2 != 0) + Term(A1 * scale, A3 + A2 + A1 != 0) + NumberText.Format(A0 * scale);
        return new JsonObjectText().Add("kind", A0 < 0 ? "unstable" : A0 == 0 ? "integrating" : "stable").Add("gain", scale)
            .AddJson("num", "[" + numerator + "]").AddJson("den", "[" + denominator + "]").Add("delay", DeadTime);
    }

    internal static bool IsAdmissible(double a0, double a1, double a2, double a3) =>
        Elementary.IsFinite(a0 + a1 + a2 + a3) && 0 <= a1 && 0 <= a2 && 0 <= a3 && (0 < a0 || 0 < a1 + a2) && a0 * a3 <= a1 * a2;

    internal double RelativeError(double frequency) => Uncertainty == null ? 0 : Uncertainty.At(frequency);

    private static double Inverse(double gain) => 0 < gain ? 1 / gain : double.NaN;

    private static string Term(double coefficient, bool isShown) => isShown ? NumberText.Format(coefficient) + "," : "";
}
