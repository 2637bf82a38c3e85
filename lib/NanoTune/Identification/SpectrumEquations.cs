using NanoTune.Numerics;
using static NanoTune.Identification.FitParameter;

namespace NanoTune.Identification;

/// <summary>Turns a line of a <see cref="RecordSpectrum"/> into an equation for the model's parameters.</summary>
/// <remarks>
/// At the harmonics of a record's length, A(s)·Y = (1 + zero·s)·V + E(s) + drift/s holds exactly, with V the delayed input and E a
/// polynomial that depends on the state at both ends (Pintelon and Schoukens' transient term). A constant load has no such harmonics.
/// The record therefore need not be periodic or start from rest, and the holding output need not be known.
/// </remarks>
internal sealed class SpectrumEquations
{
    /// <summary>The coefficients, followed by the right-hand side.</summary>
    public readonly double[] Re = new double[All + 1], Im = new double[All + 1];

    private readonly RecordSpectrum _spectrum;
    private readonly double _lastInput;
    private readonly double _cycleAngle;

    // exp(−s·delay)·(U + last/s): the part of the delayed input that turns with the delay.
    private double _turningRe;
    private double _turningIm;

    public SpectrumEquations(RecordSpectrum spectrum)
    {
        _spectrum = spectrum;
        _lastInput = spectrum.LastInput;
        _cycleAngle = Elementary.TwoPi / spectrum.CycleBlocks;
    }

    /// <summary>A(s)·Y − E(s) = V for a given delay. It is linear, but gives the noise too much say, so it only serves as a start.</summary>
    public void SetLinear(int line, double delay)
    {
        double w = _spectrum.Angle[line];
        double weight = 1 / (1 + (w * w / (_cycleAngle * _cycleAngle)));
        double re = weight * _spectrum.ResponseRe[line], im = weight * _spectrum.ResponseIm[line];
        Turn(line, delay);
        SetPowers(A0, re, im, w);
        Re[Ends0] = -weight;
        Im[Ends0] = Re[Ends1] = 0;
        Im[Ends1] = -weight * w;
        Re[KnownDelay] = weight * _turningRe;
        Im[KnownDelay] = weight * (_turningIm + (_lastInput / w));
    }

    /// <summary>The response's derivative by each parameter, and after the first <paramref name="unknowns"/> of them its error.</summary>
    public void SetLinearised(int line, double[] p, int unknowns)
    {
        double w = _spectrum.Angle[line], square = w * w, lead = p[Zero] * w;
        double aRe = p[A0] - (p[A2] * square), aIm = w * (p[A1] - (p[A3] * square));
        double scale = 1 / ((aRe * aRe) + (aIm * aIm) + 1e-100);
        double gRe = aRe * scale, gIm = -aIm * scale;
        Turn(line, p[Delay]);
        double vRe = _turningRe, vIm = _turningIm + (_lastInput / w);
        double nRe = vRe - (lead * vIm) + p[Ends0] - (p[Ends2] * square), nIm = vIm + (lead * vRe) + (p[Ends1] * w) - (p[Drift] / w);
        double yRe = (nRe * gRe) - (nIm * gIm), yIm = (nRe * gIm) + (nIm * gRe);
        SetPowers(A0, (yIm * gIm) - (yRe * gRe), -(yRe * gIm) - (yIm * gRe), w);
        Re[Ends0] = gRe;
        Im[Ends0] = gIm;
        double sgRe = Re[Ends1] = -w * gIm, sgIm = Im[Ends1] = w * gRe;
        double dRe = (lead * _turningIm) - vRe, dIm = -_turningIm - (lead * vRe);
        Re[Delay] = (dRe * sgRe) - (dIm * sgIm);
        Im[Delay] = (dRe * sgIm) + (dIm * sgRe);
        if (unknowns > SecondOrder)
        {
            Re[A3] = -w * Im[A2];
            Im[A3] = w * Re[A2];
            Re[Ends2] = -square * gRe;
            Im[Ends2] = -square * gIm;
            Re[Zero] = (vRe * sgRe) - (vIm * sgIm);
            Im[Zero] = (vRe * sgIm) + (vIm * sgRe);
            Re[Drift] = gIm / w;
            Im[Drift] = -gRe / w;
        }

        Re[unknowns] = _spectrum.ResponseRe[line] - yRe;
        Im[unknowns] = _spectrum.ResponseIm[line] - yIm;
    }

    /// <summary>The derivative of the model's logarithm by each parameter, at any frequency.</summary>
    public void SetRelative(double w, double[] p)
    {
        double aRe = p[A0] - (p[A2] * w * w), aIm = w * (p[A1] - (p[A3] * w * w)), lead = p[Zero] * w;
        double scale = 1 / ((aRe * aRe) + (aIm * aIm) + 1e-100);
        System.Array.Clear(Re, 0, Re.Length);
        System.Array.Clear(Im, 0, Im.Length);
        SetPowers(A0, -aRe * scale, aIm * scale, w);
        Re[A3] = -w * Im[A2];
        Im[A3] = w * Re[A2];
        Im[Delay] = -w;
        Im[Zero] = w / (1 + (lead * lead));
        Re[Zero] = lead * Im[Zero];
    }

    // x, s·x and s²·x.
    private void SetPowers(int first, double re, double im, double w)
    {
        Re[first] = re;
        Im[first] = im;
        Re[first + 1] = -w * im;
        Im[first + 1] = w * re;
        Re[first + 2] = -w * w * re;
        Im[first + 2] = -w * w * im;
    }

    // The delay moves the input's last stretch out of the record, and the steady input from before it in.
    private void Turn(int line, double delay)
    {
        double w = _spectrum.Angle[line];
        double re = _spectrum.InputRe[line], im = _spectrum.InputIm[line] - (_lastInput / w);
        double cos = Elementary.Cos(w * delay), sin = Elementary.Sin(w * delay);
        _turningRe = (re * cos) + (im * sin);
        _turningIm = (im * cos) - (re * sin);
    }
}
