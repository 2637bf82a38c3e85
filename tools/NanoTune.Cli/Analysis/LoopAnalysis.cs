using System.Numerics;
using NanoTune.Control;
using NanoTune.Plants;

namespace NanoTune.Cli.Analysis;

/// <summary>
/// Stability and margins of one loop, or of two that interact, on the true plant. The scan counts as half a period of dead time,
/// and the curves end at its Nyquist frequency.
/// </summary>
internal sealed class LoopAnalysis
{
    // The contour passes this far to the right of the imaginary axis, relative to the slowest corner, to clear integrators.
    private const double Indentation = 1e-9;
    private const double GridRatio = 1.03;
    private const double LargestTurn = 0.05;
    private const double LargestDelayTurn = 0.2;
    private const double NegligibleGain = 0.01;
    private const int DeepestBisection = 48;

    private readonly TransferFunction[,] _plant;
    private readonly Func<Complex, Point> _loopAt;
    private readonly double _period;
    private readonly double _indent;
    private readonly List<Point> _points = [];

    /// <param name="plant">From each drive (column) to each measurement (row).</param>
    /// <param name="controller">At a given s, from each error (column) to each drive (row).</param>
    /// <param name="period">The scan period, in seconds.</param>
    /// <param name="unstableControllerPoles">A PID has none.</param>
    public LoopAnalysis(TransferFunction[,] plant, Func<Complex, Complex[,]> controller, double period, int unstableControllerPoles = 0)
        : this(plant, s => Close(plant, controller(s), period, s), period, unstableControllerPoles)
    {
    }

    /// <summary>One loop whose whole response around <paramref name="plant"/>, sampling included, is <paramref name="openLoop"/>.</summary>
    public LoopAnalysis(TransferFunction plant, Func<Complex, Complex> openLoop, double period)
        : this(new[,] { { plant } }, s => new Point(s.Imaginary, openLoop(s), 0, 0), period, 0)
    {
    }

    private LoopAnalysis(TransferFunction[,] plant, Func<Complex, Point> loopAt, double period, int unstableControllerPoles)
    {
        _plant = plant;
        _loopAt = loopAt;
        _period = period;
        TransferFunction[] paths = [.. plant.Cast<TransferFunction>()];
        _indent = Indentation * paths.SelectMany(path => path.Corners()).Append(1 / period).Min();
        Sweep(paths);

        // Nyquist's criterion: each unstable pole of the plant needs half a turn, anticlockwise, over positive frequencies.
        double turn = _points.Zip(_points.Skip(1), Turn).Sum() - _points[^1].ReturnDifference.Phase;
        IsStable = _points[^1].Gain < 1 && Math.Round(turn / Math.PI) == unstableControllerPoles + paths.Sum(path => path.UnstablePoles());
    }

    /// <summary>Whether the whole closed system is stable.</summary>
    public bool IsStable { get; }

    /// <summary>The worse loop's sensitivity peak; infinite if the whole is unstable.</summary>
    public double WorstMs => IsStable ? Enumerable.Range(0, _plant.GetLength(0)).Max(loop => GetMargins(loop).Ms) : double.PositiveInfinity;

    /// <summary>One PID on one plant.</summary>
    public static LoopAnalysis Of(TransferFunction plant, PidGains gains, double period, ControlAction action = ControlAction.Direct) =>
        new(new[,] { { plant } }, s => new[,] { { Feedback(gains, action, period, s) } }, period);

    /// <summary>One PID for each measurement of a plant, linearised where it last settled. If <paramref name="crossed"/>, each drives the other's actuator.</summary>
    public static LoopAnalysis Of(IPlant plant, PidGains[] gains, ControlAction[] actions, double period, bool crossed = false) =>
        new(Linearize(plant), s => Matrix(plant.Channels, (drive, loop) => drive == loop != crossed ? Feedback(gains[loop], actions[loop], period, s) : 0), period);

    /// <summary>Every path of a plant, by measurement and drive.</summary>
    public static TransferFunction[,] Linearize(IPlant plant) => Matrix(plant.Channels, plant.Linearize);

    /// <summary>The frequency response of a PID's feedback path. A derivative with no filter is a difference over one scan.</summary>
    public static Complex Feedback(PidGains gains, ControlAction action, double period, Complex s)
    {
        Complex integral = gains.Ti > 0 ? 1 / (gains.Ti * s) : 0;
        Complex derivative = gains.Td * s / (1 + ((gains.Tf > 0 ? gains.Tf : period / 2) * s));
        return (action == ControlAction.Reverse ? -gains.Kp : gains.Kp) * (1 + integral + derivative) / (1 + (gains.Ty * s));
    }

    /// <summary>Likewise from the setpoint, with its weights and without the measurement's filter.</summary>
    public static Complex FromSetpoint(PidGains gains, ControlAction action, double period, Complex s) =>
        Feedback(new PidGains { Kp = gains.Kp, Ti = gains.Ti, Td = gains.C * gains.Td, Tf = gains.Tf }, action, period, s)
        + ((action == ControlAction.Reverse ? -gains.Kp : gains.Kp) * (gains.B - 1));

    /// <summary>The Nyquist curve of loop 0 or 1, with the other closed, by rising frequency in rad/s.</summary>
    public IEnumerable<(double Frequency, Complex Value)> Curve(int loop = 0) => _points.Select(point => (point.Frequency, point.OpenLoop(loop)));

    /// <summary>The margins of loop 0 or 1, with the other closed.</summary>
    public Margins GetMargins(int loop = 0)
    {
        // Inside the indentation the curve is an artefact of the contour.
        (double Frequency, Complex Value)[] curve = [.. Curve(loop).Where(point => point.Frequency > 1000 * _indent)];
        double[] phaseCrossovers = [.. Crossings(curve, value => value.Imaginary).Select(point => -point.Value.Real).Where(gain => gain > 0)];
        double worstGain = phaseCrossovers.Where(gain => gain < 1 || !IsStable).DefaultIfEmpty(0).Max();
        (double frequency, double phaseMargin) = Crossings(curve, value => value.Magnitude - 1)
            .Select(point => (point.Frequency, Degrees: double.RadiansToDegrees((-point.Value).Phase)))
            .DefaultIfEmpty((Frequency: double.NaN, Degrees: double.PositiveInfinity))
            .MinBy(point => Math.Abs(point.Degrees));
        double ms = curve.Max(point => 1 / (1 + point.Value).Magnitude);
        return new Margins(IsStable, ms, 1 / worstGain, IsStable ? Math.Abs(phaseMargin) : phaseMargin, frequency);
    }

    private static T[,] Matrix<T>(int size, Func<int, int, T> element)
    {
        var matrix = new T[size, size];
        for (int i = 0; i < size * size; i++)
        {
            matrix[i / size, i % size] = element(i / size, i % size);
        }

        return matrix;
    }

    private static Point Close(TransferFunction[,] plant, Complex[,] c, double period, Complex s)
    {
        Complex hold = Complex.Exp(-s * period / 2);
        if (plant.Length == 1)
        {
            return new Point(s.Imaginary, hold * plant[0, 0].At(s) * c[0, 0], 0, 0);
        }

        Complex[,] p = Matrix(2, (row, column) => hold * plant[row, column].At(s));
        Complex[,] l = Matrix(2, (row, column) => (p[row, 0] * c[0, column]) + (p[row, 1] * c[1, column]));
        return new Point(s.Imaginary, l[0, 0], l[1, 1], l[0, 1] * l[1, 0]);
    }

    private static double Turn(Point from, Point to) => (to.ReturnDifference / from.ReturnDifference).Phase;

    private static IEnumerable<(double Frequency, Complex Value)> Crossings((double Frequency, Complex Value)[] curve, Func<Complex, double> level)
    {
        foreach (var (from, to) in curve.Zip(curve.Skip(1)))
        {
            double before = level(from.Value);
            double after = level(to.Value);
            if (before < 0 != after < 0)
            {
                double share = before / (before - after);
                double magnitude = double.Lerp(from.Value.Magnitude, to.Value.Magnitude, share);
                yield return (double.Lerp(from.Frequency, to.Frequency, share), Complex.FromPolarCoordinates(magnitude, Complex.Add(from.Value, share * (to.Value - from.Value)).Phase));
            }
        }
    }

    private void Sweep(TransferFunction[] paths)
    {
        double nyquist = Math.PI / _period;
        double longestDelay = (_plant.GetLength(0) * paths.Max(path => path.Delay)) + _period;

        // A sharp resonance could slip between two points of the grid.
        double[] resonances = [.. paths.SelectMany(path => path.Poles()).Select(pole => pole.Imaginary).Where(frequency => frequency > 0)];
        _points.Add(Evaluate(0));
        while (_points[^1] is var last && last.Frequency < nyquist)
        {
            double next = Math.Min(Math.Max(last.Frequency * GridRatio, _indent / 10), nyquist);
            if (last.Gain > NegligibleGain)
            {
                next = Math.Min(next, last.Frequency + (LargestDelayTurn / longestDelay));
            }

            Reach(Evaluate(resonances.Where(frequency => frequency > last.Frequency).Append(next).Min()), DeepestBisection);
        }
    }

    private void Reach(Point target, int depth)
    {
        if (depth > 0 && Math.Abs(Turn(_points[^1], target)) > LargestTurn)
        {
            Reach(Evaluate((_points[^1].Frequency + target.Frequency) / 2), depth - 1);
            Reach(target, depth - 1);
        }
        else
        {
            _points.Add(target);
        }
    }

    private Point Evaluate(double frequency) => _loopAt(new Complex(_indent, frequency));

    /// <summary>The loop matrix at one frequency: its diagonal, and the product of its other two elements.</summary>
    private readonly record struct Point(double Frequency, Complex First, Complex Second, Complex Coupling)
    {
        public Complex ReturnDifference => ((1 + First) * (1 + Second)) - Coupling;

        public double Gain => Math.Max(First.Magnitude, Second.Magnitude) + Math.Sqrt(Coupling.Magnitude);

        public Complex OpenLoop(int loop) => loop == 0 ? First - (Coupling / (1 + Second)) : Second - (Coupling / (1 + First));
    }
}
