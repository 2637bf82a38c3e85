using System;
using NanoTune.Numerics;

namespace NanoTune.Pairs;

/// <summary>Fits both paths to one measurement at once, in slices.</summary>
/// <remarks>
/// Each path gives (slope·exp(−delay·s)·U + e0 + e1·s)/(pole + s + lag·s²), where e0 and e1 stand for the state at the record's ends, so
/// it need not start from rest. Several starts compete on the slow lines, and the best then takes in the faster ones.
/// </remarks>
internal sealed class RowFit : GaussNewton
{
    /// <summary>Where each parameter of the first path lies. The second path's follows it.</summary>
    public const int Slope = 0, End0 = 2, End1 = 4, Pole = 6, Lag = 8, Delay = 10;

    private const int Linear = Pole, All = 12;
    private const int LinesPerRound = 14, TrialsPerRound = 9;

    // The weights allow for an error of 1 in each line. The worse the best start's error is, the more starts are tried.
    private const double GoodStartError = 0.5, FairStartError = 10;
    private const int FewStarts = 4, AllStarts = 9;

    // A start's lag is this share of the wait after the pulse, and its delay that of the record, for a prompt path and by each grade.
    private const double PromptLag = 0.02, SluggishLag = 0.15, PromptDelay = 0.003, SluggishDelay = 0.03;

    // One step changes a pole or a lag by at most this factor, and lengthens a lag or a delay by at most these shares of the record.
    private const double MostFactor = 3, MostLagStep = 0.01, MostDelayStep = 0.02;

    // The slowest pole, over the record; the fastest, over the scan; and the longest delay, as a share of the record.
    private const double SlowestPole = 0.5, FastestPole = 20, LongestDelay = 0.25;

    // A delay of this many lags is the one to shorten when they are exchanged.
    private const double DominantDelay = 4;
    private const double PoorMisfit = 0.035;
    private const double LeastSignalToNoise = 10;

    // The noise is known only roughly.
    private const double NoiseAllowance = 1.3;

    private readonly PulseRecord _record;
    private readonly double[] _best = new double[All];
    private readonly int[] _waitScans;
    private readonly double _period;
    private double _bestCost;
    private int _starts;
    private int _exchanges;
    private int _lines;

    public RowFit(PulseRecord record, int[] waitScans, double period)
        : base(All)
    {
        _record = record;
        _waitScans = waitScans;
        _period = period;
    }

    /// <summary>Whether the measurement answered the outputs at all.</summary>
    public bool HasResponse => LeastSignalToNoise * _record.NoisePower < _record.Power;

    /// <summary>The relative root-mean-square error that noise does not explain.</summary>
    public double Misfit => Elementary.Sqrt((Cost - (NoiseAllowance * _record.NoisePower)) / (_record.Power + LoopPair.Tiny));

    /// <summary>Begins with a loop's deviation, whose noise is given in percent.</summary>
    public void Begin(int row, double noise)
    {
        _record.BeginSpectrum(row, noise);
        Cost = _bestCost = double.MaxValue;
        _starts = _exchanges = 0;
    }

    /// <summary>Does one slice. False means that it has finished.</summary>
    public bool Work() => Refine() || (_exchanges >= 0 && (_record.Work() || BeginRound()));

    /// <summary>Once it has finished: the standard deviation of a weighted sum of two parameters.</summary>
    public double Deviation(int one, double oneWeight, int other, double otherWeight)
    {
        Array.Clear(Re, 0, All);
        Re[one] = oneWeight;
        Re[other] = otherWeight;
        return Elementary.Sqrt(Squares.Variance(Re) * Cost / Elementary.Max((2 * _lines) - All, 1));
    }

    protected override void SetEquation(int equation, int unknowns)
    {
        float[] lines = _record.Spectrum;
        double[] p = Trial, re = Re, im = Im;
        int line = equation * PulseRecord.LineSize;
        double w = lines[line + PulseRecord.Frequency], weight = lines[line + PulseRecord.Weight];
        double errorRe = weight * lines[line + PulseRecord.Response], errorIm = weight * lines[line + PulseRecord.Response + 1];
        for (int i = 0, input = line + PulseRecord.Outputs; i < 2; i++, input += 2)
        {
            double real = p[Pole + i] - (p[Lag + i] * w * w), size = (real * real) + (w * w), gRe = real / size, gIm = -w / size;
            double cos = weight * Elementary.Cos(w * p[Delay + i]), sin = weight * Elementary.Sin(w * p[Delay + i]);
            double uRe = (lines[input] * cos) + (lines[input + 1] * sin), uIm = (lines[input + 1] * cos) - (lines[input] * sin);
            double vRe = re[Slope + i] = (uRe * gRe) - (uIm * gIm), vIm = im[Slope + i] = (uRe * gIm) + (uIm * gRe);
            double eRe = re[End0 + i] = weight * gRe, eIm = im[End0 + i] = weight * gIm;
            double yRe = (p[Slope + i] * vRe) + (p[End0 + i] * eRe) + (p[End1 + i] * (re[End1 + i] = -w * eIm));
            double yIm = (p[Slope + i] * vIm) + (p[End0 + i] * eIm) + (p[End1 + i] * (im[End1 + i] = w * eRe));
            re[Lag + i] = -w * w * (re[Pole + i] = (yIm * gIm) - (yRe * gRe));
            im[Lag + i] = -w * w * (im[Pole + i] = -(yRe * gIm) - (yIm * gRe));
            re[Delay + i] = w * p[Slope + i] * vIm;
            im[Delay + i] = -w * p[Slope + i] * vRe;
            errorRe -= yRe;
            errorIm -= yIm;
        }

        re[unknowns] = errorRe;
        im[unknowns] = errorIm;
    }

    // A path stays stable and does not ring, and one step changes its pace only so much.
    protected override double Allowed(int parameter, double wanted)
    {
        double now = Parameters[parameter], duration = _record.Duration;
        double least = parameter < Lag ? Elementary.Max(now / MostFactor, SlowestPole / duration) : parameter < Delay ? 0 : _period / 2;
        double most = parameter < Lag ? Elementary.Min(MostFactor * now, FastestPole / _period)
            : parameter < Delay ? Elementary.Min((MostFactor * now) + (MostLagStep * duration), 1 / Trial[parameter - Lag + Pole])
            : Elementary.Min(now + (MostDelayStep * duration), LongestDelay * duration);
        return Elementary.Clamp(wanted, least, most);
    }

    // The starts are over when their count is negative, and likewise the exchanges.
    private bool BeginRound()
    {
        bool isStarting = _starts >= 0;
        if (isStarting && Cost < _bestCost)
        {
            _bestCost = Cost;
            Array.Copy(Parameters, _best, All);
        }

        double error = _bestCost / LinesPerRound;
        if (isStarting && _starts < (error < GoodStartError ? 0 : error < FairStartError ? FewStarts : AllStarts))
        {
            // Each pair of grades up to 1, and then those with a 2.
            int late = _starts - FewStarts;
            Guess(0, late < 0 ? _starts & 1 : late < 3 ? 2 : late - 3);
            Guess(1, late < 0 ? _starts >> 1 : late < 3 ? late : 2);
            _starts++;
            _lines = 0;
        }
        else if (isStarting || _lines < _record.Lines)
        {
            Array.Copy(isStarting ? _best : Parameters, Trial, All);
            _starts = -1;
        }
        else if (!TryExchange())
        {
            _exchanges = -1;
            BeginCovariance();
            return true;
        }

        _lines = Signal.Clamp(_lines + LinesPerRound, 0, _record.Lines);
        BeginFit(_lines, All, Linear, 0, TrialsPerRound);
        return true;
    }

    // The slow lines cannot tell a lag from a dead time, and the fast ones do not undo a wrong choice. So a poor fit tries each path the
    // other way.
    private bool TryExchange()
    {
        bool isBetter = _exchanges == 0 || Cost < _bestCost;
        Array.Copy(isBetter ? Parameters : _best, isBetter ? _best : Parameters, All);
        _bestCost = Cost = isBetter ? Cost : _bestCost;
        int path = _exchanges++;
        if (path == 2 || Misfit < PoorMisfit)
        {
            return false;
        }

        Array.Copy(Parameters, Trial, All);
        double moved = Trial[Delay + path] < DominantDelay * Trial[Lag + path] ? Trial[Lag + path] : -Trial[Delay + path] / 2;
        Trial[Lag + path] -= moved;
        Trial[Delay + path] += moved;
        return true;
    }

    // A path's grade is prompt (0), sluggish (1), or late (2).
    private void Guess(int path, int grade)
    {
        double wait = _waitScans[path] * _period;
        Trial[Pole + path] = 1 / wait;
        Trial[Lag + path] = wait * (PromptLag + (SluggishLag * (grade & 1)));
        Trial[Delay + path] = (_period / 2) + (_record.Duration * (PromptDelay + (SluggishDelay * grade * grade)));
    }
}
