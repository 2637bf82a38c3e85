using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace NanoTune.Cli.Fit.Models;

/// <summary>
/// Simulates given dynamics on a recording's input, and finds by linear least squares all that enters the output linearly:
/// the gain, the offset, other actuators' effects and, unless the process started at rest, its initial state. The search is left
/// with the lags and the dead time.
/// </summary>
internal sealed class Projection
{
    // A curve that shrinks to this share of its length has only rounding errors left.
    private const double Vanished = 1e-7;

    // Orthonormal curves that do not depend on the dynamics: a constant, and the cross effects.
    private readonly List<double[]> _given = [];
    private readonly double[] _measured;

    // The response to the input, and then those to an initial output and an initial rate.
    private readonly double[][] _responses;

    public Projection(Recording recording, bool startsAtRest)
    {
        Recording = recording;
        StartsAtRest = startsAtRest;
        int count = recording.Samples.Length;
        _responses = [.. Enumerable.Range(0, startsAtRest ? 1 : 3).Select(_ => new double[count])];
        foreach (double[] curve in recording.CrossEffects.Select(curve => curve.ToArray()).Prepend([.. Enumerable.Repeat(1.0, count)]))
        {
            Normalise(curve);
            _given.Add(curve);
        }

        _measured = [.. recording.Samples.Select(sample => sample.Value - recording.Samples[0].Value)];
        RemoveGiven(_measured);
        Spread = Math.Sqrt(Dot(_measured, _measured) / count);
    }

    public Recording Recording { get; }

    public bool StartsAtRest { get; }

    /// <summary>The standard deviation of the part of the output that other actuators do not explain.</summary>
    public double Spread { get; }

    public FittedModel Fit(Dynamics dynamics)
    {
        Simulate(dynamics);
        double[] lengths = Array.ConvertAll(_responses, Normalise);
        int count = _responses.Length;
        Matrix<double> products = Matrix<double>.Build.Dense(count, count, (row, column) => row == column ? 1 + 1e-12 : Dot(_responses[row], _responses[column]));
        Vector<double> weights = products.Solve(Vector<double>.Build.Dense(count, row => Dot(_responses[row], _measured)));

        double[] errors = [.. _measured];
        for (int row = 0; row < count; row++)
        {
            Subtract(errors, weights[row], _responses[row]);
        }

        // Without the response to the input, the sum of squares would grow by its weight squared over this diagonal element.
        double squares = Dot(errors, errors), removed = weights[0] * weights[0] / (StartsAtRest ? 1 : products.Inverse()[0, 0]);
        return new FittedModel(dynamics, lengths[0] > 0 ? weights[0] / lengths[0] : 0, StartsAtRest, Recording, errors, Math.Sqrt(squares / errors.Length), Spread)
        {
            InputShare = removed > 0 ? removed / (removed + squares) : 0,
        };
    }

    /// <summary>The share of the response to the input that the other actuators could not have caused as well.</summary>
    public double OwnShare(Dynamics dynamics)
    {
        Simulate(dynamics);
        return _responses[0].PopulationStandardDeviation() * Math.Sqrt(_measured.Length) is > 0 and var whole ? Normalise(_responses[0]) / whole : 0;
    }

    private static double Dot(double[] first, double[] second) => TensorPrimitives.Dot<double>(first, second);

    private static void Subtract(double[] from, double weight, double[] curve) => TensorPrimitives.MultiplyAdd<double>(curve, -weight, from, from);

    private void RemoveGiven(double[] curve) => _given.ForEach(given => Subtract(curve, Dot(given, curve), given));

    // Keeps the part of a curve that is new, at unit length, and gives the length that this part had.
    private double Normalise(double[] curve)
    {
        double whole = Math.Sqrt(Dot(curve, curve));
        RemoveGiven(curve);
        double length = Math.Sqrt(Dot(curve, curve)) is var rest && rest > Vanished * whole ? rest : 0;
        TensorPrimitives.Multiply<double>(curve, length > 0 ? 1 / length : 0, curve);
        return length;
    }

    private void Simulate(Dynamics dynamics)
    {
        ((double Time, double Value)[] changes, (double Time, double Value)[] samples) = (Recording.Changes, Recording.Samples);
        (double Y, double V) forced = (0, 0), fromOutput = (1, 0), fromRate = (0, 1);
        Dynamics.Transition latest = dynamics.Over(0), earlier = latest;
        double now = Math.Min(Recording.Start, changes[0].Time), input = 0, rounding = 1e-7 * Recording.Period;
        for (int i = 0, next = 0; i < samples.Length;)
        {
            bool changesFirst = next < changes.Length && changes[next].Time + dynamics.DeadTime < samples[i].Time;
            double until = changesFirst ? changes[next].Time + dynamics.DeadTime : samples[i].Time;

            // In an even log, the dead time cuts every step into the same two parts.
            if (Math.Abs(until - now - latest.Seconds) > rounding)
            {
                (latest, earlier) = (Math.Abs(until - now - earlier.Seconds) > rounding ? dynamics.Over(until - now) : earlier, latest);
            }

            now = until;
            forced = latest.Apply(forced, input);
            if (!StartsAtRest && i > 0)
            {
                (fromOutput, fromRate) = (latest.Apply(fromOutput, 0), latest.Apply(fromRate, 0));
            }

            if (changesFirst)
            {
                input = changes[next++].Value - Recording.FirstInput;
                continue;
            }

            _responses[0][i] = forced.Y;
            if (!StartsAtRest)
            {
                // An integrator's initial output is the offset. What it lacks is the input that balances it, which shows as a ramp.
                _responses[1][i] = dynamics.Form == ModelForm.Integrating ? now : fromOutput.Y;
                _responses[2][i] = fromRate.Y;
            }

            i++;
        }
    }
}
