using System;
using NanoTune.Numerics;
using static NanoTune.Identification.FitParameter;

namespace NanoTune.Identification;

/// <summary>Fits one model structure to the weighted lines of a <see cref="RecordSpectrum"/>, in slices.</summary>
/// <remarks>
/// At the harmonics of a record's length, A(s)·Y = (1 + zero·s)·V + E(s) + drift/s holds exactly, with V the delayed input and E a
/// polynomial that depends on the state at both ends (Pintelon and Schoukens' transient term). A constant load has no such harmonics.
/// The record therefore need not be periodic or start from rest, and the holding output need not be known.
/// </remarks>
internal sealed class ModelRefinement : GaussNewton
{
    /// <summary>A fit that does not promise to get near this cost after a few steps is given up.</summary>
    public double CostToBeat = double.MaxValue;

    private const double WorthwhileGain = 0.03;

    // The share of the predicted cost that further steps may yet reach, after the first step and after later ones.
    private const double FirstPromise = 0.75, LaterPromise = 0.9;

    private readonly RecordSpectrum _spectrum;
    private readonly double _leastDelay;
    private readonly bool _mayBeUnstable;
    private bool _isLinear;
    private int _steps;

    /// <summary>Prepares for a spectrum. The delay is at least the half scan that sampling adds.</summary>
    public ModelRefinement(RecordSpectrum spectrum, double leastDelay, bool mayBeUnstable)
        : base(All)
    {
        _spectrum = spectrum;
        _leastDelay = leastDelay;
        _mayBeUnstable = mayBeUnstable;
    }

    /// <summary>The parameters that the next fit starts from.</summary>
    public double[] First => Trial;

    /// <summary>Starts the linear estimate of a second-order model with the given delay.</summary>
    public void StartLinear(double delay)
    {
        Array.Clear(Trial, 0, All);
        Trial[Delay] = delay;
        Start(KnownDelay, 0, 2);
        _isLinear = true;
    }

    /// <summary>Varies the first so many parameters, except those whose bits are set in <paramref name="frozen"/>.</summary>
    /// <remarks>With no passes it only finds their covariance.</remarks>
    public void Start(int unknowns, int frozen, int mostPasses)
    {
        Trial[Delay] = Elementary.Max(Trial[Delay], _leastDelay);
        _isLinear = false;
        _steps = 0;
        BeginFit(_spectrum.Lines, unknowns, 0, frozen, mostPasses);
        if (mostPasses == 0)
        {
            BeginCovariance();
        }
    }

    /// <summary>Does one slice. False means that there was nothing left to do.</summary>
    public bool Work() => Refine();

    /// <summary>From the covariance: the variance of the model's relative error at a frequency, for errors of variance 1.</summary>
    public double RelativeVariance(double w)
    {
        double[] p = Parameters;
        double aRe = p[A0] - (p[A2] * w * w), aIm = w * (p[A1] - (p[A3] * w * w)), lead = p[Zero] * w;
        double scale = 1 / ((aRe * aRe) + (aIm * aIm) + 1e-100);
        Array.Clear(Re, 0, Re.Length);
        Array.Clear(Im, 0, Im.Length);
        SetPowers(-aRe * scale, aIm * scale, w);
        Re[A3] = -w * Im[A2];
        Im[A3] = w * Re[A2];
        Im[Delay] = -w;
        Im[Zero] = w / (1 + (lead * lead));
        Re[Zero] = lead * Im[Zero];
        return Squares.Variance(Re) + Squares.Variance(Im);
    }

    /// <summary>From the covariance: one parameter's variance, for errors of variance 1.</summary>
    public double Variance(int parameter)
    {
        Array.Clear(Re, 0, All);
        Re[parameter] = 1;
        return Squares.Variance(Re);
    }

    protected override double Allowed(int parameter, double wanted) => parameter switch
    {
        Delay => Elementary.Max(wanted, _leastDelay),
        A1 or A2 or A3 or Play => Elementary.Max(wanted, 0),
        A0 when !_mayBeUnstable => Elementary.Max(wanted, 0),
        _ => wanted,
    };

    protected override bool TakesTwoAtOnce(int unknowns) => unknowns <= WithDrift;

    protected override bool IsLastStep(double predictedCost)
    {
        if (_isLinear)
        {
            Array.Copy(Trial, Parameters, All);
            Cost = predictedCost;
        }

        return _isLinear || (1 - WorthwhileGain) * Cost < predictedCost
            || CostToBeat < (_steps++ == 0 ? FirstPromise : LaterPromise) * predictedCost;
    }

    protected override void SetEquation(int equation, int unknowns)
    {
        // The delay moves the input's last stretch out of the record, and the steady input from before it in.
        RecordSpectrum spectrum = _spectrum;
        double[] p = Trial;
        double w = spectrum.Angle[equation], last = (spectrum.LastInput - (p[Play] * spectrum.LastSlack)) / w;
        double re = spectrum.InputRe[equation] - (p[Play] * spectrum.SlackRe[equation]);
        double im = spectrum.InputIm[equation] - (p[Play] * spectrum.SlackIm[equation]) - last;
        double cos = Elementary.Cos(w * p[Delay]), sin = Elementary.Sin(w * p[Delay]);
        double turningRe = (re * cos) + (im * sin), turningIm = (im * cos) - (re * sin);
        if (_isLinear)
        {
            SetLinear(equation, turningRe, turningIm + last);
            return;
        }

        double square = w * w, lead = p[Zero] * w, weight = spectrum.Weight[equation];
        double aRe = p[A0] - (p[A2] * square), aIm = w * (p[A1] - (p[A3] * square));
        double scale = 1 / ((aRe * aRe) + (aIm * aIm) + 1e-100), poleRe = aRe * scale, poleIm = -aIm * scale;
        double gRe = Re[Ends0] = weight * poleRe, gIm = Im[Ends0] = weight * poleIm, vRe = turningRe, vIm = turningIm + last;
        double nRe = vRe - (lead * vIm) + p[Ends0] - (p[Ends2] * square), nIm = vIm + (lead * vRe) + (p[Ends1] * w) - (p[Drift] / w);
        double yRe = (nRe * gRe) - (nIm * gIm), yIm = (nRe * gIm) + (nIm * gRe);
        SetPowers((yIm * poleIm) - (yRe * poleRe), -(yRe * poleIm) - (yIm * poleRe), w);
        double sgRe = Re[Ends1] = -w * gIm, sgIm = Im[Ends1] = w * gRe;
        double dRe = (lead * turningIm) - vRe, dIm = -turningIm - (lead * vRe);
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
            SetPlay(equation, cos, sin, gRe - (lead * gIm), gIm + (lead * gRe));
        }

        re = Re[unknowns] = (weight * spectrum.ResponseRe[equation]) - yRe;
        im = Im[unknowns] = (weight * spectrum.ResponseIm[equation]) - yIm;
        spectrum.Error[equation] = (float)(((re * re) + (im * im)) / (weight * weight));
    }

    // A(s)·Y − E(s) = V for a given delay. It is linear, but gives the noise too much say, so it only serves as a start.
    private void SetLinear(int line, double inputRe, double inputIm)
    {
        double w = _spectrum.Angle[line], relative = w * _spectrum.CycleBlocks / Elementary.TwoPi, weight = 1 / (1 + (relative * relative));
        SetPowers(weight * _spectrum.ResponseRe[line], weight * _spectrum.ResponseIm[line], w);
        Re[Ends0] = -weight;
        Im[Ends0] = Re[Ends1] = 0;
        Im[Ends1] = -weight * w;
        Re[KnownDelay] = weight * inputRe;
        Im[KnownDelay] = weight * inputIm;
    }

    private void SetPlay(int line, double cos, double sin, double gRe, double gIm)
    {
        double last = _spectrum.LastSlack / _spectrum.Angle[line], re = _spectrum.SlackRe[line], im = _spectrum.SlackIm[line] - last;
        double slackRe = (re * cos) + (im * sin), slackIm = (im * cos) - (re * sin) + last;
        Re[Play] = (slackIm * gIm) - (slackRe * gRe);
        Im[Play] = -(slackRe * gIm) - (slackIm * gRe);
    }

    // x, s·x and s²·x.
    private void SetPowers(double re, double im, double w)
    {
        Re[A0] = re;
        Im[A0] = im;
        Re[A1] = -w * im;
        Im[A1] = w * re;
        Re[A2] = -w * w * re;
        Im[A2] = -w * w * im;
    }
}
