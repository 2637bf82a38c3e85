using System;

namespace NanoTune.Numerics;

/// <summary>
/// Fits a model to complex equations by damped Gauss–Newton steps within bounds, in slices. It allocates only when created.
/// </summary>
/// <remarks>
/// A step that raises the cost is drawn back and tried again. If the first few parameters enter linearly, they can be solved for exactly
/// after each step of the others (variable projection), which converges from much further away.
/// </remarks>
internal abstract class GaussNewton
{
    /// <summary>The best so far.</summary>
    public readonly double[] Parameters;

    /// <summary>The summed squared error of the <see cref="Parameters"/>.</summary>
    public double Cost = double.MaxValue;

    /// <summary>The parameters that the equations are wanted for, and those that a fit starts from.</summary>
    protected readonly double[] Trial;

    /// <summary>One equation: the model's derivative by each unknown, and after them its error.</summary>
    protected readonly double[] Re, Im;

    /// <summary>After <see cref="BeginCovariance"/> and its slices, it gives the variances.</summary>
    protected readonly LeastSquares Squares;

    private const double FirstDamping = 1e-5, LeastDamping = 1e-10;
    private const double DampingFall = 4, DampingRise = 30;
    private const double Retreat = 0.3;
    private const double WorthwhileGain = 0.01;

    // With more unknowns, an equation is set in one slice and added in the next.
    private const int MostUnknownsPerSlice = 11;

    private Stage _stage;
    private double _damping;
    private int _unknowns;
    private int _linear;
    private int _frozen;
    private int _pinned;
    private int _equations;
    private int _trialsLeft;
    private int _passUnknowns;
    private int _next;

    protected GaussNewton(int mostUnknowns)
    {
        Parameters = new double[mostUnknowns];
        Trial = new double[mostUnknowns];
        Re = new double[mostUnknowns + 1];
        Im = new double[mostUnknowns + 1];
        Squares = new LeastSquares(mostUnknowns);
    }

    private enum Stage
    {
        Done,
        Setting,
        Adding,
        Solving,
        Solved,
    }

    /// <summary>Whether the equations are so cheap that two fit into a slice.</summary>
    protected virtual bool TakesTwoAtOnce(int unknowns) => false;

    /// <summary>Begins a fit from the <see cref="Trial"/>.</summary>
    /// <param name="equations">How many there are.</param>
    /// <param name="unknowns">How many parameters vary, from the first.</param>
    /// <param name="linear">How many of those to solve for exactly, from the first; may be 0.</param>
    /// <param name="frozen">A bit for each of the others that keeps its value.</param>
    /// <param name="mostTrials">The fit ends sooner once a trial gains little.</param>
    protected void BeginFit(int equations, int unknowns, int linear, int frozen, int mostTrials)
    {
        _equations = equations;
        _unknowns = unknowns;
        _linear = linear;
        _frozen = frozen;
        _trialsLeft = mostTrials;
        _damping = FirstDamping;
        Cost = double.MaxValue;
        Array.Copy(Trial, Parameters, Trial.Length);
        BeginTrial();
    }

    /// <summary>Begins one more pass at the <see cref="Parameters"/>, which leaves their covariance in the <see cref="Squares"/>.</summary>
    protected void BeginCovariance()
    {
        Array.Copy(Parameters, Trial, Trial.Length);
        _trialsLeft = 0;
        _damping = LeastDamping;
        BeginPass(_unknowns);
    }

    /// <summary>Does one slice. False means that there was nothing left to do.</summary>
    protected bool Refine()
    {
        switch (_stage)
        {
            case Stage.Setting when _next < _equations:
                SetEquation(_next++, _passUnknowns);
                _stage = Stage.Adding;
                return _passUnknowns > MostUnknownsPerSlice || Refine();
            case Stage.Adding:
                Squares.Add(Re, Im);
                _stage = Stage.Setting;
                return (_next & 1) == 0 || !TakesTwoAtOnce(_passUnknowns) || Refine();
            case Stage.Setting:
                EndPass();
                break;
            case Stage.Solving:
                _stage = Squares.Solve() ? Stage.Solving : _trialsLeft == 0 ? Stage.Done : Stage.Solved;
                break;
            case Stage.Solved when _passUnknowns == _unknowns:
                TakeStep();
                break;
            case Stage.Solved:
                Array.Copy(Squares.Solution, Trial, _linear);
                if (Judge(Squares.RemainingCost))
                {
                    BeginPass(_unknowns);
                }

                break;
            default:
                return false;
        }

        return true;
    }

    /// <summary>
    /// Fills <see cref="Re"/> and <see cref="Im"/> at the <see cref="Trial"/>, with the error at index <paramref name="unknowns"/>.
    /// </summary>
    protected abstract void SetEquation(int equation, int unknowns);

    /// <summary>
    /// The nearest value that a step may give a parameter. The <see cref="Trial"/> holds the new values of those before it.
    /// </summary>
    protected abstract double Allowed(int parameter, double wanted);

    /// <summary>Whether to end the fit rather than try the step that is now in the <see cref="Trial"/>.</summary>
    protected virtual bool IsLastStep(double predictedCost) => false;

    private void BeginTrial()
    {
        Array.Clear(Trial, 0, _linear);
        BeginPass(_linear == 0 ? _unknowns : _linear);
    }

    private void BeginPass(int unknowns)
    {
        Squares.Clear(_passUnknowns = unknowns);
        _next = 0;
        _stage = Stage.Setting;
    }

    private void EndPass()
    {
        if (_linear == 0 && _trialsLeft > 0 && !Judge(Squares.Cost))
        {
            return;
        }

        _pinned = _frozen;
        for (int i = 0; i < _passUnknowns && _frozen >> i != 0; i++)
        {
            if ((_frozen >> i & 1) != 0)
            {
                Squares.Pin(i, 0);
            }
        }

        Squares.BeginSolving(_passUnknowns == _unknowns ? _damping : LeastDamping);
        _stage = Stage.Solving;
    }

    // True means that the trial is the best so far, and that a step from it is wanted.
    private bool Judge(double cost)
    {
        bool isBetter = cost < Cost;
        _trialsLeft = isBetter && (1 - WorthwhileGain) * Cost < cost ? 0 : _trialsLeft - 1;
        _damping *= isBetter ? 1 / DampingFall : DampingRise;
        if (isBetter)
        {
            Cost = cost;
            Array.Copy(Trial, Parameters, Trial.Length);
        }
        else
        {
            for (int i = _linear; i < _unknowns; i++)
            {
                Trial[i] = Parameters[i] + (Retreat * (Trial[i] - Parameters[i]));
            }

            BeginTrial();
        }

        _stage = _trialsLeft == 0 ? Stage.Done : _stage;
        return isBetter && _trialsLeft > 0;
    }

    // A parameter that meets its bound is pinned there, and the step of the others is solved for again.
    private void TakeStep()
    {
        for (int i = _linear; i < _unknowns; i++)
        {
            double wanted = Parameters[i] + Squares.Solution[i];
            if ((_pinned >> i & 1) == 0 && (Trial[i] = Allowed(i, wanted)) != wanted)
            {
                _pinned |= 1 << i;
                Squares.Pin(i, Trial[i] - Parameters[i]);
                Squares.BeginSolving(_damping);
                _stage = Stage.Solving;
                return;
            }
        }

        _stage = Stage.Done;
        if (!IsLastStep(Squares.RemainingCost))
        {
            BeginTrial();
        }
    }
}
