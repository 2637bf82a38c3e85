using System;
using NanoTune.Identification;
using NanoTune.Numerics;

namespace NanoTune.Pairs;

/// <summary>Fits both paths to one measurement at once, in slices.</summary>
/// <remarks>
/// Each path gives (slope·exp(−delay·s)·U + e0 + e1·s)/(pole + s + lag·s²). As in <see cref="SpectrumEquations"/>, e0 and e1 stand for the
/// state at the record's ends, so it need not start from rest. Damped Gauss–Newton steps move the poles, lags and delays, and after each the
/// rest is solved for exactly (variable projection). Several starts compete on the slow lines, and the best then takes in the faster ones.
/// </remarks>
internal sealed class RowFit
{
    /// <summary>Where each parameter of the first path lies. The second path's follows it.</summary>
    public const int Slope = 0, End0 = 2, End1 = 4, Pole = 6, Lag = 8, Delay = 10;

    public readonly double[] Parameters = new double[All];

    /// <summary>By path, once the work is done: the standard deviations of its steady-state gain, and of the sum of its lag and delay, on which the phase margin hangs.</summary>
    public readonly double[] GainErrors = new double[2], TimeErrors = new double[2];

    private const int Linear = Pole, All = 12;
    private const int LinesPerRound = 14;
    private const int TrialsPerRound = 9;
    private const double PoorMisfit = 0.035;

    private readonly PulseSpectrum _spectrum;
    private readonly LeastSquares _squares = new(All);
    private readonly double[] _trial = new double[All], _best = new double[All], _re = new double[All + 1], _im = new double[All + 1];
    private readonly int[] _waitScans;
    private readonly double _period;
    private double _cost = double.MaxValue;
    private double _bestCost = double.MaxValue;
    private double _damping;
    private int _starts;
    private int _exchanges;
    private bool _isStarting = true;
    private int _trials;
    private int _unknowns;
    private int _lines;
    private int _step;
    private int _pinned;
    private bool _isSolved;
    private int _errors;

    public RowFit(PulseTest test, int row, double period, double noise)
    {
        _spectrum = new PulseSpectrum(test, row, period, noise);
        _waitScans = test.WaitScans;
        _period = period;
    }

    /// <summary>Whether the measurement answered the outputs at all.</summary>
    public bool HasResponse => 10 * _spectrum.NoisePower < _spectrum.Power;

    /// <summary>The relative root-mean-square error that noise does not explain.</summary>
    public double Misfit => Elementary.Sqrt((_cost - (1.3 * _spectrum.NoisePower)) / (_spectrum.Power + 1e-30));

    /// <summary>Does one slice. False means that it has finished.</summary>
    public bool Work()
    {
        if (_trials == 0)
        {
            return _spectrum.Work() || BeginRound();
        }

        // A line with all its unknowns takes two slices.
        int step = _step++, line = _unknowns == All ? step / 2 : step;
        if (line < _lines)
        {
            if (_unknowns == Linear || step % 2 == 0)
            {
                SetEquation(_spectrum.Values, line * PulseSpectrum.Stride);
            }

            if (_unknowns == Linear || step % 2 == 1)
            {
                _squares.Add(_re, _im);
            }
        }
        else if (_pinned < 0)
        {
            _pinned = 0;
            _squares.BeginSolving(_unknowns == All ? _damping : 1e-10);
        }
        else if (!_isSolved)
        {
            _isSolved = !_squares.Solve();
        }
        else if (_trials < 0)
        {
            return FindError(_errors++);
        }
        else
        {
            _isSolved = false;
            Conclude();
        }

        return true;
    }

    private bool FindError(int index)
    {
        int path = index / 2;
        double time = 1 / Parameters[Pole + path];
        if (index % 2 == 0)
        {
            GainErrors[path] = Deviation(Slope + path, time, Pole + path, -Parameters[Slope + path] * time * time);
        }
        else
        {
            TimeErrors[path] = Deviation(Lag + path, 1, Delay + path, 1);
        }

        return index < 3;
    }

    private double Deviation(int one, double oneWeight, int other, double otherWeight)
    {
        Array.Clear(_re, 0, All);
        _re[one] = oneWeight;
        _re[other] = otherWeight;
        return Elementary.Sqrt(_squares.Variance(_re) * _cost / Elementary.Max((2 * _lines) - All, 1));
    }

    private bool BeginRound()
    {
        if (_isStarting && _cost < _bestCost)
        {
            _bestCost = _cost;
            Array.Copy(Parameters, _best, All);
        }

        // The weights allow for an error of 1 in each line. The worse the best start is, the more are tried.
        if (_isStarting && _starts < (_bestCost < 0.5 * LinesPerRound ? 0 : _bestCost < 10 * LinesPerRound ? 4 : 9))
        {
            Guess(0, _starts < 4 ? _starts & 1 : _starts < 7 ? 2 : _starts - 7);
            Guess(1, _starts < 4 ? _starts >> 1 : _starts < 7 ? _starts - 4 : 2);
            _starts++;
            _lines = 0;
        }
        else if (_isStarting || _lines < _spectrum.Lines)
        {
            Array.Copy(_isStarting ? _best : Parameters, _trial, All);
            _isStarting = false;
        }
        else if (!TryExchange())
        {
            // One more pass, for the covariance.
            Array.Copy(Parameters, _trial, All);
            _damping = 1e-9;
            _trials = -1;
            BeginPass(All);
            return true;
        }

        _trials = TrialsPerRound;
        _lines = Signal.Clamp(_lines + LinesPerRound, 0, _spectrum.Lines);
        _cost = double.MaxValue;
        _damping = 1e-5;
        BeginPass(Linear);
        return true;
    }

    // The slow lines cannot tell a lag from a dead time, and the fast ones do not undo a wrong choice. So a poor fit tries each path the other way.
    private bool TryExchange()
    {
        bool isBetter = _exchanges == 0 || _cost < _bestCost;
        Array.Copy(isBetter ? Parameters : _best, isBetter ? _best : Parameters, All);
        _bestCost = _cost = isBetter ? _cost : _bestCost;
        int path = _exchanges++;
        if (path == 2 || Misfit < PoorMisfit)
        {
            return false;
        }

        Array.Copy(Parameters, _trial, All);
        double moved = _trial[Delay + path] < 4 * _trial[Lag + path] ? _trial[Lag + path] : -_trial[Delay + path] / 2;
        _trial[Lag + path] -= moved;
        _trial[Delay + path] += moved;
        return true;
    }

    // A path is prompt (0), sluggish (1), or late (2).
    private void Guess(int path, int sluggishness)
    {
        double wait = _waitScans[path] * _period;
        _trial[Pole + path] = 1 / wait;
        _trial[Lag + path] = wait * (0.02 + (0.15 * (sluggishness & 1)));
        _trial[Delay + path] = (_period / 2) + (_spectrum.Duration * (0.003 + (0.03 * sluggishness * sluggishness)));
    }

    private void BeginPass(int unknowns)
    {
        Array.Clear(_trial, 0, unknowns == Linear ? Linear : 0);
        _squares.Clear(_unknowns = unknowns);
        _step = 0;
        _pinned = -1;
    }

    // The response's derivative by each parameter, and after the unknowns its error.
    private void SetEquation(float[] lines, int line)
    {
        double[] p = _trial, re = _re, im = _im;
        double w = lines[line + PulseSpectrum.Frequency], weight = lines[line + PulseSpectrum.Weight];
        double errorRe = weight * lines[line + PulseSpectrum.Response], errorIm = weight * lines[line + PulseSpectrum.Response + 1];
        for (int i = 0, input = line + PulseSpectrum.Outputs; i < 2; i++, input += 2)
        {
            double real = p[Pole + i] - (p[Lag + i] * w * w), size = (real * real) + (w * w), gRe = real / size, gIm = -w / size;
            double cos = Elementary.Cos(w * p[Delay + i]), sin = Elementary.Sin(w * p[Delay + i]);
            double uRe = weight * ((lines[input] * cos) + (lines[input + 1] * sin)), uIm = weight * ((lines[input + 1] * cos) - (lines[input] * sin));
            double vRe = re[Slope + i] = (uRe * gRe) - (uIm * gIm), vIm = im[Slope + i] = (uRe * gIm) + (uIm * gRe);
            double yRe = (p[Slope + i] * vRe) + (p[End0 + i] * (re[End0 + i] = weight * gRe)) + (p[End1 + i] * (re[End1 + i] = -w * weight * gIm));
            double yIm = (p[Slope + i] * vIm) + (p[End0 + i] * (im[End0 + i] = weight * gIm)) + (p[End1 + i] * (im[End1 + i] = w * weight * gRe));
            re[Lag + i] = -w * w * (re[Pole + i] = (yIm * gIm) - (yRe * gRe));
            im[Lag + i] = -w * w * (im[Pole + i] = -(yRe * gIm) - (yIm * gRe));
            re[Delay + i] = w * p[Slope + i] * vIm;
            im[Delay + i] = -w * p[Slope + i] * vRe;
            errorRe -= yRe;
            errorIm -= yIm;
        }

        re[_unknowns] = errorRe;
        im[_unknowns] = errorIm;
    }

    private void Conclude()
    {
        double cost = _squares.RemainingCost;
        if (_unknowns == All)
        {
            TakeStep();
        }
        else if (cost < _cost)
        {
            _trials = 0.99 * _cost < cost ? 0 : _trials - 1;
            _cost = cost;
            _damping /= 4;
            Array.Copy(_squares.Solution, _trial, Linear);
            Array.Copy(_trial, Parameters, All);
            BeginPass(All);
        }
        else
        {
            for (int i = Linear; i < All; i++)
            {
                _trial[i] = Parameters[i] + (0.3 * (_trial[i] - Parameters[i]));
            }

            _damping *= 30;
            _trials--;
            BeginPass(Linear);
        }
    }

    private void TakeStep()
    {
        for (int i = Linear; i < All; i++)
        {
            double wanted = Parameters[i] + _squares.Solution[i];
            if ((_pinned >> i & 1) == 0 && (_trial[i] = Allowed(i, wanted)) != wanted)
            {
                _pinned |= 1 << i;
                _squares.Pin(i, _trial[i] - Parameters[i]);
                _squares.BeginSolving(_damping);
                return;
            }
        }

        BeginPass(Linear);
    }

    // A path stays stable and does not ring, and one step changes its pace only so much.
    private double Allowed(int index, double wanted)
    {
        double now = Parameters[index], duration = _spectrum.Duration;
        return index < Lag ? Elementary.Clamp(wanted, Elementary.Max(now / 3, 0.5 / duration), Elementary.Min(3 * now, 20 / _period))
            : index < Delay ? Elementary.Clamp(wanted, 0, Elementary.Min((3 * now) + (duration / 100), 1 / _trial[index - 2]))
            : Elementary.Clamp(wanted, _period / 2, Elementary.Min(now + (duration / 50), duration / 4));
    }
}
