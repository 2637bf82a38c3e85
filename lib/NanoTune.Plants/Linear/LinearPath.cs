using NanoTune.Numerics;

namespace NanoTune.Plants;

/// <summary>One transfer function in motion, from rest. It is exact for an input that is held over each step, whatever the step and the dead time.</summary>
public sealed class LinearPath
{
    // An unstable path stops here, far beyond any sensor and well before its numbers overflow.
    private const double Runaway = 1e12;

    private readonly int _order;
    private readonly DelayLine _delay;
    private readonly double[] _system;
    private readonly double[] _readout;
    private readonly double _feedthrough;
    private double[] _state;
    private double[] _next;
    private double[] _overStep;
    private double[] _overNewer;
    private double _step;

    /// <summary>Realises <paramref name="model"/> in controllable canonical form, scaled in frequency to keep high orders well conditioned.</summary>
    public LinearPath(TransferFunction model)
    {
        double[] denominator = model.Denominator;
        _order = denominator.Length - 1;
        _delay = new DelayLine(model.Delay);
        _state = new double[_order];
        _next = new double[_order];
        _readout = new double[_order];
        _feedthrough = NumeratorAt(model, 0) / denominator[0];

        // The matrix [A B; 0 0], whose exponential holds both the free and the forced motion.
        _system = _overStep = _overNewer = new double[(_order + 1) * (_order + 1)];
        double frequency = MeanPoleFrequency(denominator);
        double scale = denominator[0];
        for (int i = 0; i < _order; i++)
        {
            scale *= frequency;
            _system[i] = -frequency * denominator[i + 1] / scale;
            _system[i == 0 ? _order : (i * (_order + 1)) + i - 1] = frequency;
            _readout[i] = (NumeratorAt(model, i + 1) - (_feedthrough * denominator[i + 1])) / scale;
        }
    }

    /// <summary>The output at the end of the last step.</summary>
    public double Output { get; private set; }

    /// <summary>Holds <paramref name="input"/> for <paramref name="seconds"/>, and gives the new <see cref="Output"/>.</summary>
    public double Advance(double input, double seconds)
    {
        _delay.Push(input, seconds);
        if (seconds != _step)
        {
            _overStep = MatrixExponential.LessIdentity(_system, _order + 1, seconds);
            _overNewer = MatrixExponential.LessIdentity(_system, _order + 1, seconds * (1 - _delay.OlderShare));
            _step = seconds;
        }

        if (Elementary.Abs(Output) < Runaway)
        {
            Output = MoveState(_delay.Older, _delay.Newer) + (_feedthrough * _delay.AtEnd);
        }

        return Output;
    }

    /// <summary>Returns to rest.</summary>
    public void Reset()
    {
        _state = new double[_order];
        _delay.Fill(0);
        Output = 0;
    }

    // The numerator's coefficient of the same power as the denominator's at this index.
    private static double NumeratorAt(TransferFunction model, int index)
    {
        index -= model.Denominator.Length - model.Numerator.Length;
        return index < 0 ? 0 : model.Numerator[index];
    }

    // The geometric mean of the poles that are not at the origin.
    private static double MeanPoleFrequency(double[] denominator)
    {
        int last = denominator.Length - 1;
        while (denominator[last] == 0)
        {
            last--;
        }

        return last == 0 ? 1 : Elementary.Pow(Elementary.Abs(denominator[last] / denominator[0]), 1.0 / last);
    }

    private double MoveState(double older, double newer)
    {
        double[] state = _state;
        double output = 0;
        for (int i = 0, at = 0; i < _order; i++, at++)
        {
            double change = 0;
            for (int j = 0; j < _order; j++, at++)
            {
                change += _overStep[at] * state[j];
            }

            _next[i] = state[i] + change + (_overStep[at] * older) + (_overNewer[at] * (newer - older));
            output += _readout[i] * _next[i];
        }

        _state = _next;
        _next = state;
        return output;
    }
}
