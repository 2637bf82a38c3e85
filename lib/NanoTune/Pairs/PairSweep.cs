using System;
using NanoTune.Control;
using NanoTune.Design;
using NanoTune.Identification;
using NanoTune.Numerics;

namespace NanoTune.Pairs;

/// <summary>
/// Judges two controllers on a <see cref="PairModel"/> whose relative gain is positive, by a sweep of the 2×2 loop, in slices.
/// </summary>
/// <remarks>
/// With L = G·C, the whole is stable if det(I + L) does not encircle the origin. Each loop's margins alone would not show that. Loop 1's
/// sensitivity with loop 2 closed is (1 + L22)/det(I + L), and likewise for loop 2.
/// </remarks>
internal sealed class PairSweep
{
    /// <summary>
    /// By loop, squared: the peaks of the sensitivity and its complement, and the most setpoint weight that gives no resonance.
    /// </summary>
    public readonly double[] Ms2 = new double[2], Mt2 = new double[2], Weight2 = new double[2];

    /// <summary>The squared distance from −1 of the worse loop with the other open; 0 if it is then unstable.</summary>
    public double AloneDistance2;

    /// <summary>The factor of <see cref="BearsJointFactor"/>.</summary>
    public double JointFactor;

    /// <summary>Bounds a peak that would be infinite.</summary>
    public const double LeastDistance = 1e-3;

    private const int Points = 96;
    private const int PointsPerSlice = 3;
    private const double SetpointPeak2 = 1.05;

    // The sweep runs from this over the response time to that over the shorter dead time, in radians.
    private const double LowestAngle = 0.02, HighestAngle = 30;

    // Two integrators would start a curve on the very ray where crossings are counted. So below this many times the lowest frequency, it
    // is turned a quarter back.
    private const double TurnedSpan = 10;

    // A curve is the whole loop's, or that with both gains raised. Its state is its last point and its turns about the origin.
    private const int Whole = 0, Raised = 3, Turns = 2;

    // A point holds the four paths and their determinant, then the frequency and the controller's 1/s.
    private const int Determinant = 8, Frequency = 10, Integrator = 11, Stride = 12;

    private readonly PairModel _model;
    private readonly float[] _table;
    private readonly double[] _curves = new double[2 * Raised];
    private readonly double _period;
    private readonly double _lowest;
    private readonly double _ratio;

    // From here on one step turns a loop's phase so far that the sweep could miss the worst of it.
    private readonly double _phaseLost;

    // By loop: the highest squared gain beyond there.
    private readonly double[] _lostGain2 = new double[2];
    private PidGains[] _gains = null!;
    private double[]? _cross;
    private int _built;
    private int _next;

    /// <summary>Takes over a <see cref="LoopPair.Workspace"/>, for the model as it is now.</summary>
    public PairSweep(PairModel model, float[] workspace, double period)
    {
        _model = model;
        _period = period;
        _table = workspace;
        _lowest = LowestAngle / (model.ResponseTime + period);
        double first = model.Shapes[0].DeadTime + period, second = model.Shapes[3].DeadTime + period;
        double highest = Elementary.Min(Elementary.Pi / period, HighestAngle / Elementary.Min(first, second));
        _ratio = Elementary.Pow(highest / _lowest, 1.0 / (Points - 1));
        _phaseLost = 1 / ((_ratio - 1) * Elementary.Max(first, second));
    }

    public bool IsStable => _curves[Whole + Turns] == 0;

    /// <summary>
    /// Whether the whole is also stable with both loops' gains raised at once, as a higher level or a stronger supply raises them.
    /// </summary>
    public bool BearsJointFactor => _curves[Raised + Turns] == 0;

    /// <summary>Begins a sweep, with cross terms as <see cref="LoopPair.Cross"/> holds them.</summary>
    public void Start(PidGains[] gains, double[]? cross)
    {
        _gains = gains;
        _cross = cross;
        _next = 0;
        Ms2[0] = Ms2[1] = Mt2[0] = Mt2[1] = Weight2[0] = Weight2[1] = AloneDistance2 = 1;
        _lostGain2[0] = _lostGain2[1] = 0;
        Array.Clear(_curves, 0, _curves.Length);
        _curves[Whole] = _curves[Raised] = 1;
    }

    /// <summary>Does one slice. False means that the sweep has ended.</summary>
    public bool Work()
    {
        if (_built < Points)
        {
            Tabulate(_built * Stride, _lowest * Elementary.Pow(_ratio, _built++));
            return true;
        }

        if (_next < Points)
        {
            for (int end = _next + PointsPerSlice; _next < end; _next++)
            {
                Visit(_table, _next * Stride);
            }

            return true;
        }

        for (int loop = 0; loop < 2 && _next == Points; loop++)
        {
            double distance = Elementary.Max(1 - Elementary.Sqrt(_lostGain2[loop]), LeastDistance);
            Ms2[loop] = Elementary.Max(Ms2[loop], 1 / (distance * distance));
        }

        return _next++ == Points;
    }

    private void Tabulate(int at, double w)
    {
        float[] t = _table;
        double half = w * _period / 2;
        for (int path = 0; path < 4; path++)
        {
            ProcessModel shape = _model.Shapes[path];
            double gain = _model.Gains[path] * shape.Magnitude(w), phase = shape.Phase(w) - half;
            t[at + path + path] = (float)(gain * Elementary.Cos(phase));
            t[at + path + path + 1] = (float)(gain * Elementary.Sin(phase));
        }

        t[at + Determinant] = (t[at] * t[at + 6]) - (t[at + 1] * t[at + 7]) - (t[at + 2] * t[at + 4]) + (t[at + 3] * t[at + 5]);
        t[at + Determinant + 1] = (t[at] * t[at + 7]) + (t[at + 1] * t[at + 6]) - (t[at + 2] * t[at + 5]) - (t[at + 3] * t[at + 4]);
        t[at + Frequency] = (float)w;
        t[at + Integrator] = (float)(-0.5 * _period * Elementary.Cos(half) / Elementary.Sin(half));
    }

    private void Visit(float[] t, int at)
    {
        double w = t[at + Frequency], q = t[at + Integrator];
        ControllerResponse.Of(_gains[0], _period, q, out double aRe, out double aIm);
        ControllerResponse.Of(_gains[1], _period, q, out double bRe, out double bIm);

        // 1 + L11, 1 + L22 and det C.
        double oneRe = 1 + (t[at] * aRe) - (t[at + 1] * aIm), oneIm = (t[at] * aIm) + (t[at + 1] * aRe);
        double twoRe = 1 + (t[at + 6] * bRe) - (t[at + 7] * bIm), twoIm = (t[at + 6] * bIm) + (t[at + 7] * bRe);
        double cRe = (aRe * bRe) - (aIm * bIm), cIm = (aRe * bIm) + (aIm * bRe);
        if (_cross != null)
        {
            double xRe = _cross[0], xIm = (_cross[1] * q) + (_cross[2] * w), yRe = _cross[3], yIm = (_cross[4] * q) + (_cross[5] * w);
            oneRe += (t[at + 2] * yRe) - (t[at + 3] * yIm);
            oneIm += (t[at + 2] * yIm) + (t[at + 3] * yRe);
            twoRe += (t[at + 4] * xRe) - (t[at + 5] * xIm);
            twoIm += (t[at + 4] * xIm) + (t[at + 5] * xRe);
            cRe -= (xRe * yRe) - (xIm * yIm);
            cIm -= (xRe * yIm) + (xIm * yRe);
        }

        double re = oneRe + twoRe - 1 + (t[at + Determinant] * cRe) - (t[at + Determinant + 1] * cIm);
        double im = oneIm + twoIm + (t[at + Determinant] * cIm) + (t[at + Determinant + 1] * cRe);
        NotePeaks(0, w, (aRe * aRe) + (aIm * aIm), re, im, twoRe, twoIm);
        NotePeaks(1, w, (bRe * bRe) + (bIm * bIm), re, im, oneRe, oneIm);

        double turn = TurnedSpan * _lowest / w;
        Wind(Whole, re, im, turn);

        // det(I + k·L) = 1 + k·trace L + k²·det L.
        double traceRe = oneRe + twoRe - 2, traceIm = oneIm + twoIm, k = JointFactor;
        Wind(Raised, 1 + (k * (traceRe + (k * (re - 1 - traceRe)))), k * (traceIm + (k * (im - traceIm))), turn);
    }

    // Counts crossings of the negative real axis, with the point turned anticlockwise by the angle whose tangent is given.
    private void Wind(int curve, double re, double im, double turn)
    {
        double[] curves = _curves;
        double turnedRe = re - (turn * im), turnedIm = im + (turn * re), lastIm = curves[curve + 1];
        if (turnedIm < 0 != lastIm < 0 && (curves[curve] * turnedIm) - (turnedRe * lastIm) < 0 != turnedIm < 0)
        {
            curves[curve + Turns] += turnedIm < 0 ? -1 : 1;
        }

        curves[curve] = turnedRe;
        curves[curve + 1] = turnedIm;
    }

    private void NotePeaks(int loop, double w, double controller2, double re, double im, double otherRe, double otherIm)
    {
        double whole2 = (re * re) + (im * im) + LoopPair.Tiny, other2 = (otherRe * otherRe) + (otherIm * otherIm) + LoopPair.Tiny;
        double open2 = ((re - otherRe) * (re - otherRe)) + ((im - otherIm) * (im - otherIm));
        if (_phaseLost < w && _lostGain2[loop] * other2 < open2)
        {
            _lostGain2[loop] = open2 / other2;
        }

        double s2 = other2 / whole2, t2 = open2 / whole2, alone2 = otherRe < 0 && 0 < otherIm ? 0 : other2;
        Ms2[loop] = Ms2[loop] < s2 ? s2 : Ms2[loop];
        AloneDistance2 = alone2 < AloneDistance2 ? alone2 : AloneDistance2;
        if (SetpointPeak2 < t2)
        {
            PidGains gains = _gains[loop];
            double integral = 1 / (w * gains.Ti);
            Mt2[loop] = Elementary.Max(Mt2[loop], t2);
            double weight2 = (SetpointPeak2 * controller2 / (t2 * gains.Kp * gains.Kp)) - (integral * integral);
            Weight2[loop] = Elementary.Min(Weight2[loop], weight2);
        }
    }
}
