using NanoTune.Numerics;

namespace NanoTune.Plants;

/// <summary>
/// Dead time for a signal that is held over each step. Unless it is a whole number of steps, two past values emerge
/// during a step: first <see cref="Older"/>, for <see cref="OlderShare"/> of it, then <see cref="Newer"/>.
/// </summary>
internal sealed class DelayLine
{
    // A delay such as 0.3/0.1 must count as a whole number of steps.
    private const double RoundingSteps = 1e-9;

    private readonly double _delay;
    private double[] _history = new double[1];
    private int _latest;
    private double _step;

    public DelayLine(double seconds) => _delay = seconds;

    public double OlderShare { get; private set; }

    public double Older => Past(_history.Length - 1);

    public double Newer => Past(_history.Length - 2);

    /// <summary>The mean of what emerges during the step.</summary>
    public double Mean => Newer + (OlderShare * (Older - Newer));

    /// <summary>What emerges at the step's end.</summary>
    public double AtEnd => OlderShare == 0 && _history.Length > 2 ? Past(_history.Length - 3) : Newer;

    public void Fill(double value)
    {
        for (int i = 0; i < _history.Length; i++)
        {
            _history[i] = value;
        }
    }

    /// <summary>Takes the value that is held over the next step.</summary>
    public void Push(double value, double seconds)
    {
        if (seconds != _step)
        {
            Resample(seconds);
        }

        _latest = (_latest + 1) % _history.Length;
        _history[_latest] = value;
    }

    private double Past(int steps) => _history[(_latest + _history.Length - steps) % _history.Length];

    private void Resample(double step)
    {
        double steps = _delay / step;
        int whole = (int)(steps + RoundingSteps);
        double[] history = new double[whole + 2];
        for (int age = 0; age < history.Length; age++)
        {
            double formerAge = _step == 0 ? 0 : (age + 0.5) * step / _step;
            history[history.Length - 1 - age] = Past((int)Elementary.Min(formerAge, _history.Length - 1));
        }

        OlderShare = steps - whole < RoundingSteps ? 0 : steps - whole;
        _history = history;
        _latest = history.Length - 1;
        _step = step;
    }
}
