using NanoTune.Control;
using NanoTune.Numerics;

namespace NanoTune.Design;

/// <summary>How <see cref="Pid"/>, with its backward differences, answers the measurement.</summary>
internal static class ControllerResponse
{
    /// <summary>The response at the frequency where the backward difference has 1/s = period/2 + j·<paramref name="integratorIm"/>.</summary>
    public static void Of(PidGains gains, double period, double integratorIm, out double re, out double im)
    {
        double half = period / 2, square = integratorIm * integratorIm;
        double integral = gains.Ti == 0 ? 0 : 1 / gains.Ti;
        double derivative = gains.Td / (((gains.Tf + half) * (gains.Tf + half)) + square);
        double pidRe = 1 + (integral * half) + (derivative * (gains.Tf + half)), pidIm = (integral - derivative) * integratorIm;
        double scale = gains.Kp / (((gains.Ty + half) * (gains.Ty + half)) + square);
        double filterRe = scale * ((half * (gains.Ty + half)) + square), filterIm = scale * gains.Ty * integratorIm;
        re = (pidRe * filterRe) - (pidIm * filterIm);
        im = (pidRe * filterIm) + (pidIm * filterRe);
    }

    /// <summary>The output's σ for white measurement noise of σ = 1 and kp = 1: the variance of the filters' ARMA(2, 1) process.</summary>
    public static double NoiseGain(double td, double tf, double ty, double period)
    {
        double a = ty / (ty + period), p = tf / (tf + period), derivative = td / (tf + period);
        double b0 = 1 + derivative, b1 = -(p + derivative);
        double numerator = (((b0 * b0) + (b1 * b1)) * (1 + (a * p))) + (2 * b0 * b1 * (a + p));
        return Elementary.Sqrt((1 - a) * numerator / ((1 - (a * p)) * (1 + a) * (1 - (p * p))));
    }
}
