using NanoTune.Identification;
using NanoTune.Numerics;

namespace NanoTune.Experiments;

/// <summary>Fits a damped sinusoid to evenly spaced samples. Its first peak and its centre are then known far more finely than any one sample.</summary>
/// <remarks>
/// The curve obeys y″ + a·y′ + b·(y − centre) = 0. Integrated twice, that is linear in five unknowns and needs no derivative of a noisy signal:
/// y = c0 + c1·x + c2·x²/2 − a·∫y − b·∬y, with c2 = b·centre.
/// </remarks>
internal sealed class RingingFit
{
    private const int Unknowns = 5;

    private readonly LeastSquares _equations = new(Unknowns);
    private readonly double[] _row = new double[Unknowns + 1];
    private readonly double[] _zeros = new double[Unknowns + 1];

    public RingingFit() => _equations.Clear(Unknowns);

    public double Centre { get; private set; }

    public double Peak { get; private set; }

    /// <summary>The samples from the first to the peak.</summary>
    public double PeakPlace { get; private set; }

    /// <summary>Takes the next sample.</summary>
    public void Add(double level)
    {
        double[] row = _row;
        double integral = row[3] - (row[0] * (row[5] + level) / 2);
        row[4] += (row[3] + integral) / 2;
        row[3] = integral;
        row[1] += row[0];
        row[2] = row[1] * row[1] / 2;
        row[0] = 1;
        row[5] = level;
        _equations.Add(row, _zeros);
        _equations.BeginSolving(0);
    }

    /// <summary>Does one slice of the solution. False means that it has finished.</summary>
    public bool Solve() => _equations.Solve();

    /// <summary>Finds the peak and the centre. False means that the samples do not ring, or stray from the curve by more than the tolerance (σ).</summary>
    public bool Conclude(double tolerance)
    {
        double[] c = _equations.Solution;
        double decay = c[3] / 2, square = c[4] - (decay * decay);
        if (!(0 < square && _equations.RemainingCost < _row[1] * tolerance * tolerance))
        {
            return false;
        }

        Centre = c[2] / c[4];
        double frequency = Elementary.Sqrt(square), start = c[0] - Centre, slope = c[1] - (c[3] * c[0]);
        double angle = Elementary.Atan2(slope * frequency, (decay * slope) + (c[4] * start));
        PeakPlace = angle / frequency;
        Peak = Centre + (Elementary.Exp(-decay * PeakPlace) * ((start * Elementary.Cos(angle)) + ((slope + (decay * start)) / frequency * Elementary.Sin(angle))));
        return 0 < angle && 0 < Centre;
    }
}
