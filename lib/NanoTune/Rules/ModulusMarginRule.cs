using System;
using NanoTune.Control;
using NanoTune.Numerics;

namespace NanoTune.Rules;

/// <summary>
/// The PID that makes the Nyquist curve touch a circle about −1, from section 3 and the appendix of Ionescu, Maxim, Copot and De Keyser,
/// "Robust PID auto-tuning for the quadruple tank system".
/// </summary>
/// <remarks>
/// The paper takes the process's phase in the relay test to be −180°. Hysteresis and the scan move it, so here the controller makes up the
/// difference. The margin is set at that one frequency: elsewhere the curve may come closer, or encircle −1.
/// </remarks>
public sealed class ModulusMarginRule
{
    // Halving tan(α/2) this often finds α to a hundredth of a degree.
    private const int Bisections = 13;

    // The cosine of the most phase that the PID may add or take, about 84°.
    private const double LeastCosine = 0.1;

    private readonly double _frequency;
    private readonly double _magnitude;
    private readonly double _shortfallCos;
    private readonly double _shortfallSin;

    // The process's d(ln M)/d(ln ω) and dφ/d(ln ω): equations 27 and 28, made dimensionless.
    private readonly double _magnitudeSlope;
    private readonly double _phaseSlope;

    // The search takes most of a slice, so its last answer is kept.
    private double _margin;
    private double _halfTangent;

    /// <summary>Takes the relay test's point, and then the relay-plus-delay test's: frequency in rad/s, gain in %/%, phase in radians.</summary>
    /// <exception cref="ArgumentException">A number is out of range, or the second frequency is not the lower.</exception>
    public ModulusMarginRule(double frequency, double magnitude, double phase, double delayedFrequency, double delayedMagnitude, double delayedPhase)
    {
        if (!(Elementary.IsFinite(frequency + magnitude + phase + delayedFrequency + delayedMagnitude + delayedPhase)
            && 0 < delayedFrequency && delayedFrequency < frequency && 0 < magnitude && 0 < delayedMagnitude))
        {
            throw new ArgumentException("both gains must be above 0, and the delayed test must oscillate more slowly than the plain one");
        }

        double step = 1 - (delayedFrequency / frequency);
        double turn = phase - delayedPhase;
        _frequency = frequency;
        _magnitude = magnitude;
        _shortfallCos = -Elementary.Cos(phase);
        _shortfallSin = Elementary.Sin(phase);
        _magnitudeSlope = (1 - (delayedMagnitude / magnitude)) / step;
        _phaseSlope = (turn - (Elementary.TwoPi * Elementary.Round(turn / Elementary.TwoPi))) / step;
    }

    /// <summary>The gains for a modulus margin between 0 and 1. The derivative filter is td/10.</summary>
    /// <exception cref="ArgumentException">The margin is out of range.</exception>
    public PidGains Gains(double margin)
    {
        double magnitude = Touch(margin, FindHalfTangent(margin), out double cos, out double sin, out _);
        cos = Elementary.Max(cos, LeastCosine);

        // Equation 17.
        double td = (1 + Elementary.Max(sin, LeastCosine - 1)) / (2 * _frequency * cos);
        return new PidGains { Kp = magnitude * cos / _magnitude, Ti = 4 * td, Td = td, Tf = td / 10 };
    }

    /// <summary>The paper's α, in radians: where on the circle the curve touches it.</summary>
    /// <exception cref="ArgumentException">The margin is out of range.</exception>
    public double Angle(double margin) => 2 * Elementary.Atan2(FindHalfTangent(margin), 1);

    // The paper steps α from 0 to 90°. Bisection needs a hundredth of the steps, and tan(α/2) needs no trigonometry.
    private double FindHalfTangent(double margin)
    {
        if (!(0 < margin && margin < 1))
        {
            throw new ArgumentException("the modulus margin must be between 0 and 1");
        }

        if (margin == _margin)
        {
            return _halfTangent;
        }

        // Where cos α = r the circle's tangent passes through the origin. A curve whose phase falls touches it before there.
        double radial = Elementary.Sqrt((1 - margin) / (1 + margin));
        Touch(margin, radial, out _, out _, out double mismatch);
        double low = 0 < mismatch ? 0 : radial;
        double high = 0 < mismatch ? radial : 1;
        for (int i = 0; i < Bisections; i++)
        {
            double middle = (low + high) / 2;
            Touch(margin, middle, out _, out _, out mismatch);
            low = mismatch < 0 ? middle : low;
            high = mismatch < 0 ? high : middle;
        }

        _margin = margin;
        return _halfTangent = (low + high) / 2;
    }

    // Gives the loop's magnitude at the point of the circle, and the controller's phase there (equations 18 and 19).
    // The mismatch is equation 26 less equation 29, with the denominators multiplied out, because 29 has a pole at cos α = r.
    private double Touch(double margin, double halfTangent, out double cos, out double sin, out double mismatch)
    {
        double sinAlpha = 2 * halfTangent / (1 + (halfTangent * halfTangent));
        double cosAlpha = 1 - (halfTangent * sinAlpha);
        double across = 1 - (margin * cosAlpha);
        double down = margin * sinAlpha;
        double magnitude = Elementary.Sqrt((across * across) + (down * down));
        cos = ((across * _shortfallCos) - (down * _shortfallSin)) / magnitude;
        sin = ((down * _shortfallCos) + (across * _shortfallSin)) / magnitude;
        mismatch = ((sin + _magnitudeSlope) * (cosAlpha - margin)) - ((cos + _phaseSlope) * sinAlpha);
        return magnitude;
    }
}
