using System;
using NanoTune.Numerics;
using static NanoTune.Identification.FitParameter;

namespace NanoTune.Identification;

/// <summary>Gauss–Newton steps on the error in the response, in slices, with lags and dead time kept from going negative.</summary>
internal sealed class ModelRefinement
{
    private const double Damping = 1e-7;
    private const double WorthwhileGain = 0.03;
    private const double Retreat = 0.3;

    private readonly RecordSpectrum _spectrum;
    private readonly SpectrumEquations _equations;
    private readonly LeastSquares _squares = new(All);
    private readonly double[] _trial = new double[All];
    private readonly double[] _least = new double[All];
    private int _unknowns;
    private int _frozen;
    private int _pinned;
    private int _passesLeft;
    private int _line;
    private bool _isLinear;
    private Stage _stage;

    /// <summary>Prepares for a spectrum. The delay is at least the half scan that sampling adds.</summary>
    public ModelRefinement(RecordSpectrum spectrum, double leastDelay, bool mayBeUnstable)
    {
        _spectrum = spectrum;
        _equations = new SpectrumEquations(spectrum);
        _least[Delay] = leastDelay;
        _least[Ends0] = _least[Ends1] = _least[Ends2] = _least[Zero] = _least[Drift] = double.MinValue;
        _least[A0] = mayBeUnstable ? double.MinValue : 0;
    }

    private enum Stage
    {
        Done,
        Summing,
        Solving,
        Stepping,
    }

    /// <summary>The best parameters so far.</summary>
    public double[] Parameters { get; } = new double[All];

    /// <summary>Their summed squared error.</summary>
    public double Cost { get; private set; }

    /// <summary>Starts the linear estimate of a second-order model with the given delay.</summary>
    public void StartLinear(double delay)
    {
        Array.Clear(Parameters, 0, All);
        Parameters[Delay] = Elementary.Max(delay, _least[Delay]);
        Start(Parameters, KnownDelay, 0, 1);
        _isLinear = true;
    }

    /// <summary>Starts from some parameters, and varies the first so many, except those whose bits are set in <paramref name="frozen"/>.</summary>
    public void Start(double[] parameters, int unknowns, int frozen, int mostPasses)
    {
        Array.Copy(parameters, _trial, All);
        _trial[Delay] = Elementary.Max(_trial[Delay], _least[Delay]);
        Array.Copy(_trial, Parameters, All);
        _unknowns = unknowns;
        _frozen = frozen;
        _passesLeft = mostPasses;
        _isLinear = false;
        Cost = double.MaxValue;
        BeginPass();
    }

    /// <summary>Does one slice. False means that there was nothing left to do.</summary>
    public bool Work()
    {
        switch (_stage)
        {
            case Stage.Summing when _line < _spectrum.Lines:
                SumLines();
                break;
            case Stage.Summing:
                JudgePass();
                break;
            case Stage.Solving:
                _stage = _squares.Solve() ? Stage.Solving : Stage.Stepping;
                break;
            case Stage.Stepping:
                TakeStep();
                break;
            default:
                return false;
        }

        return true;
    }

    /// <summary>After a run of one pass: the variance of the model's relative error at a frequency, for errors of variance 1.</summary>
    public double RelativeVariance(double angle)
    {
        _equations.SetRelative(angle, Parameters);
        return _squares.Variance(_equations.Re) + _squares.Variance(_equations.Im);
    }

    /// <summary>After a run of one pass: one parameter's variance, for errors of variance 1.</summary>
    public double Variance(int parameter)
    {
        Array.Clear(_equations.Re, 0, All);
        _equations.Re[parameter] = 1;
        return _squares.Variance(_equations.Re);
    }

    private void BeginPass()
    {
        _squares.Clear(_unknowns);
        _line = _pinned = 0;
        _passesLeft--;
        _stage = Stage.Summing;
    }

    private void SumLines()
    {
        for (int count = _unknowns <= SecondOrder ? 2 : 1; count > 0 && _line < _spectrum.Lines; count--, _line++)
        {
            if (_isLinear)
            {
                _equations.SetLinear(_line, _trial[Delay]);
            }
            else
            {
                _equations.SetLinearised(_line, _trial, _unknowns);
            }

            _squares.Add(_equations.Re, _equations.Im);
        }
    }

    private void JudgePass()
    {
        if (_squares.Cost < Cost)
        {
            Cost = _squares.Cost;
            Array.Copy(_trial, Parameters, All);
            for (int i = 0; i < _unknowns; i++)
            {
                if ((_frozen >> i & 1) != 0)
                {
                    _squares.Pin(i, 0);
                }
            }

            BeginSolving();
            return;
        }

        for (int i = 0; i < _unknowns; i++)
        {
            _trial[i] = Parameters[i] + (Retreat * (_trial[i] - Parameters[i]));
        }

        NextPass();
    }

    private void BeginSolving()
    {
        _squares.BeginSolving(Damping);
        _stage = Stage.Solving;
    }

    private void TakeStep()
    {
        int blocked = FirstBoundMet();
        if (blocked >= 0)
        {
            _pinned |= 1 << blocked;
            _squares.Pin(blocked, _least[blocked] - Parameters[blocked]);
            BeginSolving();
            return;
        }

        for (int i = 0; i < _unknowns; i++)
        {
            _trial[i] = (_pinned >> i & 1) != 0 ? _least[i] : (_frozen >> i & 1) != 0 ? Parameters[i] : Parameters[i] + _squares.Solution[i];
        }

        if (_isLinear)
        {
            Array.Copy(_trial, Parameters, All);
            Cost = _squares.RemainingCost;
        }

        _passesLeft = (1 - WorthwhileGain) * Cost < _squares.RemainingCost ? 0 : _passesLeft;
        NextPass();
    }

    // The free parameter that the step takes past its bound soonest, or −1.
    private int FirstBoundMet()
    {
        int first = -1;
        double soonest = 1;
        for (int i = 0; i < _unknowns; i++)
        {
            double step = _squares.Solution[i], room = Parameters[i] - _least[i];
            if (((_pinned | _frozen) >> i & 1) == 0 && step < 0 && room < -step * soonest)
            {
                first = i;
                soonest = room / -step;
            }
        }

        return first;
    }

    private void NextPass()
    {
        _stage = Stage.Done;
        if (_passesLeft > 0)
        {
            BeginPass();
        }
    }
}
