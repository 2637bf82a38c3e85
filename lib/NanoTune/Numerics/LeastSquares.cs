using System;

namespace NanoTune.Numerics;

/// <summary>Real unknowns from complex equations, by the normal equations, solved in slices. An unknown can be pinned to a value.</summary>
internal sealed class LeastSquares
{
    private const int ProductsPerSlice = 90;
    private const double PinWeight = 1e12;
    private const double SmallestPivot = 1e-100;

    // Upper triangles, row by row, with the right-hand side as the last column.
    private readonly double[] _sums;
    private readonly double[] _factors;
    private int _unknowns;
    private int _pivot;

    public LeastSquares(int mostUnknowns)
    {
        _sums = new double[(mostUnknowns + 1) * (mostUnknowns + 2) / 2];
        _factors = new double[_sums.Length];
        Solution = new double[mostUnknowns];
    }

    public double[] Solution { get; }

    /// <summary>The summed squares of the right-hand sides.</summary>
    public double Cost { get; private set; }

    /// <summary>What the solution leaves of the <see cref="Cost"/>.</summary>
    public double RemainingCost => _factors[RowStart(_unknowns)];

    /// <summary>Forgets all equations.</summary>
    public void Clear(int unknowns)
    {
        _unknowns = unknowns;
        Array.Clear(_sums, 0, _sums.Length);
        Cost = 0;
    }

    /// <summary>Adds one equation: a coefficient for each unknown, then the right-hand side.</summary>
    public void Add(double[] re, double[] im)
    {
        double[] sums = _sums;
        int at = 0, last = _unknowns;
        for (int row = 0; row <= last; row++)
        {
            double rowRe = re[row], rowIm = im[row];
            for (int column = row; column <= last; column++)
            {
                sums[at++] += (rowRe * re[column]) + (rowIm * im[column]);
            }
        }

        Cost += (re[last] * re[last]) + (im[last] * im[last]);
    }

    /// <summary>Holds an unknown at a value in every later solution.</summary>
    public void Pin(int unknown, double value)
    {
        int diagonal = RowStart(unknown);
        double weight = (PinWeight * _sums[diagonal]) + SmallestPivot;

        // Moving the unknown's share to the right-hand side first keeps the huge weight out of the cost.
        int cost = RowStart(_unknowns), right = diagonal + _unknowns - unknown;
        _sums[cost] += value * ((value * _sums[diagonal]) - (2 * _sums[right]));
        for (int row = 0; row < _unknowns; row++)
        {
            int start = RowStart(row);
            _sums[start + _unknowns - row] -= value * _sums[row <= unknown ? start + unknown - row : diagonal + row - unknown];
        }

        _sums[diagonal] += weight;
    }

    /// <summary>Begins a solution, with the diagonal raised by a fraction of itself. A pinned unknown comes out as its distance from the pin: 0.</summary>
    public void BeginSolving(double damping)
    {
        Array.Copy(_sums, _factors, _sums.Length);
        for (int row = 0, at = 0; row < _unknowns; at += _unknowns + 1 - row++)
        {
            _factors[at] += (damping * _factors[at]) + SmallestPivot;
        }

        _pivot = 0;
    }

    /// <summary>Does one slice. False means that the <see cref="Solution"/> is ready.</summary>
    public bool Solve()
    {
        if (_pivot == _unknowns)
        {
            Substitute();
            return false;
        }

        for (int products = 0; products < ProductsPerSlice / 2 && _pivot < _unknowns; _pivot++)
        {
            products += Eliminate();
        }

        return true;
    }

    /// <summary>The variance of Σ weight·unknown, for equations whose errors have variance 1. It overwrites the weights.</summary>
    public double Variance(double[] weights)
    {
        double variance = 0;
        for (int row = 0, at = 0; row < _unknowns; row++, at++)
        {
            double scaled = weights[row] / _factors[at++];
            if (scaled == 0)
            {
                at += _unknowns - row - 1;
                continue;
            }

            variance += scaled * weights[row];
            for (int column = row + 1; column < _unknowns; column++)
            {
                weights[column] -= scaled * _factors[at++];
            }
        }

        return variance;
    }

    private int RowStart(int row) => row * ((2 * _unknowns) + 3 - row) / 2;

    private int Eliminate()
    {
        double[] factors = _factors;
        int start = RowStart(_pivot), end = start + _unknowns + 1 - _pivot, at = end;
        if (!(SmallestPivot <= factors[start]))
        {
            // Rounding has made the unknown indistinguishable from the others, so it stays at 0.
            factors[start] = 1 / SmallestPivot;
        }

        for (int row = start + 1; row < end; row++)
        {
            double multiple = factors[row] / factors[start];
            for (int column = row; column < end; column++)
            {
                factors[at++] -= multiple * factors[column];
            }
        }

        return at - end;
    }

    private void Substitute()
    {
        double[] solution = Solution;
        for (int row = _unknowns - 1; row >= 0; row--)
        {
            int start = RowStart(row);
            double rest = _factors[start + _unknowns - row];
            for (int column = row + 1; column < _unknowns; column++)
            {
                rest -= _factors[start + column - row] * solution[column];
            }

            solution[row] = rest / _factors[start];
        }
    }
}
