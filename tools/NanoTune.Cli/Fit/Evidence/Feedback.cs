using MathNet.Numerics.Statistics;
using NanoTune.Cli.Fit.Logs;
using NanoTune.Cli.Fit.Models;

namespace NanoTune.Cli.Fit.Evidence;

/// <summary>How a log's input answers its measurement, as a controller's output does.</summary>
/// <remarks>
/// Where only a disturbance moves a closed loop, the best fit is the controller's inverse, which has the wrong sign. A controller that
/// works opposes the measurement, so it tells the process's direction; and what it does unprompted is what a fit can learn from.
/// </remarks>
internal sealed class Feedback
{
    private const int FewestMovesOfALaw = 30;
    private const int Memory = 3;

    // The measurement must account for most of what the input's own past leaves open, in all but the worst few moves.
    private const double MostLeftByALaw = 0.4;
    private const double Outliers = 0.04;

    // Shares of a signal's range.
    private const double KickShare = 0.15;
    private const double QuietShare = 0.01;

    private readonly double[] _inputs;
    private readonly double[] _outputs;

    // The samples at which the input has a new value.
    private readonly int[] _moves;
    private readonly double _usualStep;
    private readonly double _usualSurprise;

    // At each move, how far the input went beyond what its past and the measurement would have it do.
    private (int Sample, double Size)[] _surprises;

    public Feedback(Log log)
    {
        Recording recording = log.Recording;

        // The two signals' stamps may differ by a little.
        _inputs = Array.ConvertAll(recording.Samples, sample => recording.InputAt(sample.Time + (0.45 * recording.Period)));
        _outputs = Array.ConvertAll(recording.Samples, sample => sample.Value);
        _moves = [.. Enumerable.Range(1, _inputs.Length - 1).Where(i => _inputs[i] != _inputs[i - 1])];
        _surprises = [.. _moves.Select(move => (move, Math.Abs(Step(move))))];
        IsContinuous = _moves.Length >= FewestMovesOfALaw / 2 && Levels > 5
            && _moves.Zip(_moves.Skip(1), (from, to) => (double)to - from).Median() < (_inputs.Length / 50.0) + 1;
        _usualStep = IsContinuous ? _surprises.Select(move => move.Size).Median() : 0;
        int ofLaw = IsContinuous && _moves.Length >= FewestMovesOfALaw ? DirectionOfLaw() : 0;
        int[] votes = IsContinuous ? [] : [.. _moves.Zip(_moves.Skip(1), Vote)];
        Leaning = Math.Sign(votes.Sum());
        bool isRelay = votes.Length >= (Levels == 2 ? 2 : 4) && Math.Abs(votes.Sum()) >= 0.6 * votes.Length;
        Direction = IsContinuous ? ofLaw : isRelay ? Leaning : DirectionOfThermostat(log.Setpoint?.Values);
        _usualSurprise = IsContinuous ? _surprises.Select(surprise => surprise.Size).Median() : 0;
    }

    /// <summary>The sign of the gain that a process has if this feedback holds it; 0 if no feedback shows.</summary>
    public int Direction { get; }

    /// <summary>The same from any steps that look like answers, however few.</summary>
    public int Leaning { get; }

    /// <summary>Whether the input takes many values in quick succession, and not a few steps.</summary>
    public bool IsContinuous { get; }

    /// <summary>The moves that neither the input's past nor the measurement accounts for, and by how much.</summary>
    public IEnumerable<(int Sample, double Size)> Kicks => _surprises.Where(surprise => surprise.Size > 8 * _usualSurprise);

    private int Levels => _inputs.Distinct().Take(10).Count();

    /// <summary>The share of the input's standard deviation that no PID controller with a fixed setpoint would have caused.</summary>
    /// <param name="recording">A part of the log.</param>
    /// <param name="direction">The sign of the process's gain; 0 allows for no derivative action.</param>
    public static double OwnShare(Recording recording, int direction)
    {
        Recording sketch = recording.Averaged(0, recording.Samples.Length, 600);
        double[] inputs = [.. sketch.Changes.Select(change => change.Value)];
        double[] times = [.. sketch.Samples.Select(sample => sample.Time - sketch.Start)];
        double mean = sketch.Samples.Average(sample => sample.Value), sum = 0;
        double[] outputs = [.. sketch.Samples.Select(sample => sample.Value - mean)];
        double[] integral = [.. outputs.Select((output, i) => sum += i == 0 ? 0 : (output + outputs[i - 1]) * (times[i] - times[i - 1]))];
        double[] slope = [.. outputs.Select((_, i) => outputs[Math.Min(i + 1, outputs.Length - 1)] - outputs[Math.Max(i - 1, 0)])];
        double[][] terms = [Array.ConvertAll(times, _ => 1.0), times, outputs, integral, slope];

        // With the other sign, the slope would make the terms the process's inverse, which explains any input.
        double[] errors = Regression.Errors(Regression.Weights(terms, inputs)[^1] * direction < 0 ? terms : terms[..^1], inputs);
        return inputs.StandardDeviation() is > 0 and var spread ? Residuals.Lasting(errors) / spread : 0;
    }

    /// <summary>Whether the input jumps of its own accord within these samples, by a good share of its range there.</summary>
    public bool HasKick(Range samples)
    {
        (int first, int count) = samples.GetOffsetAndLength(_inputs.Length);
        double least = Math.Max(KickShare * Extent(_inputs[samples]), 6 * _usualStep);

        // A jump into a limit is a surprise too, but comes with one of the measurement.
        double calm = (KickShare * Extent(_outputs[samples])) + (4 * Residuals.Noise(_outputs[samples]));
        return Kicks.Any(move => move.Sample > first + 1 && move.Sample < first + count - 3
            && Math.Min(move.Size, Math.Abs(Step(move.Sample))) > least
                && Math.Abs(_outputs[move.Sample] - _outputs[move.Sample - 2]) < calm);
    }

    /// <summary>Whether both signals are at rest when these samples begin, so that the cause of all their movement lies within.</summary>
    public bool BeginsQuietly(Range samples) => ((double[][])[_inputs[samples], _outputs[samples]]).All(signal =>
    {
        double[] lead = signal[..Math.Max(6, signal.Length / 8)];
        double drift = lead[(lead.Length / 2)..].Average() - lead[..(lead.Length / 2)].Average();
        return Math.Abs(drift) < (QuietShare * Extent(signal)) + (4 * Residuals.Noise(lead) / Math.Sqrt(lead.Length));
    });

    /// <summary>Whether the input does more within these samples than pass on noise.</summary>
    public bool StandsOut(Range samples) => _inputs[samples].StandardDeviation() > 2 * Residuals.Noise(_inputs[samples]);

    private static double Extent(double[] signal) => signal.Max() - signal.Min();

    private double Step(int move) => _inputs[move] - _inputs[move - 1];

    // Each move is regressed on the moves before it and on what the measurement did in between. A setpoint's kick is an outlier.
    private int DirectionOfLaw()
    {
        double[] Lagged(double[] signal, int lag) =>
            [.. Enumerable.Range(Memory, _moves.Length - Memory).Select(i => signal[_moves[i - lag]] - signal[_moves[i - lag - 1]])];
        double[] steps = Lagged(_inputs, 0);
        double mean = _inputs.Average();
        double[][] own = [Array.ConvertAll(steps, _ => 1.0), [.. _moves.Skip(Memory).Select(move => _inputs[move - 1] - mean)],
            Lagged(_inputs, 1), Lagged(_inputs, 2)];
        double[][] all = [.. own, .. Enumerable.Range(0, Memory).Select(lag => Lagged(_outputs, lag))];

        double[] errors = steps, weights = [];
        int[] kept = [];
        double[] Kept(double[] curve) => Array.ConvertAll(kept, i => curve[i]);
        for (int round = 0; round < 4; round++)
        {
            double limit = errors.Select(Math.Abs).Quantile(1 - Math.Max(Outliers, 4.0 / steps.Length));
            kept = [.. Enumerable.Range(0, steps.Length).Where(i => Math.Abs(errors[i]) <= limit)];
            weights = Regression.Weights(Array.ConvertAll(all, Kept), Kept(steps));
            errors = Regression.Errors(all, steps, weights);
        }

        _surprises = [.. errors.Select((error, i) => (_moves[i + Memory], Math.Abs(error))), .. _surprises.Take(Memory)];
        double alone = Regression.Errors(Array.ConvertAll(own, Kept), Kept(steps)).RootMeanSquare();
        double left = Math.Pow(Kept(errors).RootMeanSquare() / alone, 2);

        // A smooth wave leaves nothing to explain but rounding.
        bool isLaw = left < MostLeftByALaw && -kept.Length * Math.Log(left) > 40 && alone > 0.05 * Kept(steps).RootMeanSquare();
        double[] answers = weights[own.Length..];

        // The first answer has the controller's sign. It comes a row late in some logs, and a faint one before it leaves the matter open.
        int First(double share) => Math.Sign(Array.Find(answers, weight => Math.Abs(weight) > share * answers.MaximumAbsolute()));
        return isLaw && First(0.2) == First(0.02) ? -First(0.2) : 0;
    }

    // A relay switches back when the measurement has gone further than at any time since the last switch.
    private int Vote(int earlier, int move)
    {
        int way = Math.Sign(_outputs[move] - _outputs[earlier]);
        double Furthest(int from, int to) => _outputs[from..to].Max(output => way * output);
        bool isAtRecord = move - earlier < 2 || Furthest(move - 1, move + 1) >= Furthest(earlier, move - 1);
        return isAtRecord && Step(earlier) * Step(move) < 0 ? -way * Math.Sign(Step(move)) : 0;
    }

    // A thermostat also switches when its setpoint moves, but always by the side of it that the measurement is on.
    private int DirectionOfThermostat(double[]? setpoints) => setpoints is not null && Levels == 2 && _moves.Length >= 2
        && _moves.Select(move => Step(move) * (setpoints[move] - _outputs[move]) > 0).Distinct().ToArray() is [var isDirect]
        ? isDirect ? 1 : -1
        : 0;
}
