using System;
using NanoTune.Control;
using NanoTune.Identification;
using NanoTune.Numerics;

namespace NanoTune.Design;

/// <summary>Predicts a design's response to a unit step of load or setpoint, in slices. It uses Tustin's rule, at a step that suits the loop.</summary>
internal sealed class StepSimulation
{
    private const int StepsPerSlice = 22;
    private const int MostSteps = 264;
    private const int HistoryMask = 63;

    // In radians: a step at the gain crossover, a step at the phase crossover, and the whole run at the gain crossover.
    private const double SlowStep = 0.2;
    private const double FastStep = 0.5;
    private const double Horizon = 13;

    private readonly ProcessModel _model;
    private readonly double _period;
    private readonly double[] _history = new double[HistoryMask + 1];

    // The model's difference equation, and its states in transposed direct form.
    private double _b0, _b1, _b2, _b3, _a1, _a2, _a3, _x1, _x2, _x3;
    private double _kp, _ki, _kd, _derivativePole, _filterRate;
    private double _twiceSetpoint, _measured, _filtered, _integral, _derivative;
    private double _step, _delayFraction, _peak, _area, _signedArea, _expectedArea;
    private int _delaySteps, _count, _steps;
    private bool _isLoadStep;

    public StepSimulation(ProcessModel model, double period)
    {
        _model = model;
        _period = period;
    }

    /// <summary>The setpoint response's overshoot, as a fraction. After a load step it is that for b = 0, whose response is the load's, integrated.</summary>
    public double Overshoot => (_isLoadStep ? _peak * _step / _expectedArea : _peak) - 1;

    /// <summary>After a load step, the integrated absolute error. The error's whole integral is ti/kp, which gives the part after the run.</summary>
    public double LoadIae => (_area * _step) + Elementary.Abs(_expectedArea - (_signedArea * _step));

    /// <summary>Begins a run for a loop with these crossover frequencies.</summary>
    public void Start(PidGains gains, double gainCrossover, double phaseCrossover, bool isSetpointStep)
    {
        double delay = _model.DeadTime + (_period / 2);
        _step = Elementary.Min(SlowStep / gainCrossover, Elementary.Max((isSetpointStep ? FastStep / 3 : FastStep) / phaseCrossover, Horizon / (gainCrossover * MostSteps)));
        _step = Elementary.Max(_step, delay / (HistoryMask - 1));
        _steps = (int)Elementary.Min(((Horizon / gainCrossover) + delay) / _step, MostSteps);

        // A delay shorter than a step is extrapolated, which keeps the loop explicit.
        _delaySteps = (int)Elementary.Max(delay / _step, 1);
        _delayFraction = (delay / _step) - _delaySteps;
        DiscretiseModel(2 / _step);
        DiscretiseController(gains);
        _isLoadStep = !isSetpointStep;
        _twiceSetpoint = isSetpointStep ? 2 : 0;
        _expectedArea = gains.Ti / gains.Kp;
        _x1 = _x2 = _x3 = _measured = _filtered = _derivative = _area = _signedArea = _peak = _count = 0;

        // The integral carries the output's constant parts: the weighted setpoint, or the load.
        _integral = isSetpointStep ? (_kp * gains.B) - _ki : 1;
        Array.Clear(_history, 0, _history.Length);
    }

    /// <summary>Does one slice. False means that the run has ended.</summary>
    public bool Work()
    {
        // A local costs the interpreter half of what a field does.
        double[] history = _history;
        double x1 = _x1, x2 = _x2, x3 = _x3, measured = _measured, filtered = _filtered, peak = _peak;
        double integral = _integral, derivative = _derivative, area = _area, signedArea = _signedArea;
        double b0 = _b0, b1 = _b1, b2 = _b2, b3 = _b3, a1 = _a1, a2 = _a2, a3 = _a3, kp = _kp, ki = _ki, kd = _kd;
        double delayFraction = _delayFraction, filterRate = _filterRate, twiceSetpoint = _twiceSetpoint, derivativePole = _derivativePole;
        bool isLoadStep = _isLoadStep;
        int count = _count, delay = _delaySteps;
        double older = history[(count - delay - 1) & HistoryMask];
        for (int end = count + StepsPerSlice; count < end; count++)
        {
            double newer = history[(count - delay) & HistoryMask], u = newer + (delayFraction * (older - newer));
            older = newer;
            double y = (b0 * u) + x1;
            x1 = (b1 * u) - (a1 * y) + x2;
            x2 = (b2 * u) - (a2 * y) + x3;
            x3 = (b3 * u) - (a3 * y);
            double change = filterRate * (y + measured - filtered - filtered);
            integral += ki * (twiceSetpoint - filtered - (filtered += change));
            derivative = (derivativePole * derivative) - (kd * change);
            history[count & HistoryMask] = integral + derivative - (kp * filtered);
            signedArea += measured = y;
            area += y < 0 ? -y : y;
            if (peak < (isLoadStep ? signedArea : y))
            {
                peak = isLoadStep ? signedArea : y;
            }
        }

        _x1 = x1;
        _x2 = x2;
        _x3 = x3;
        _measured = measured;
        _filtered = filtered;
        _peak = peak;
        _integral = integral;
        _derivative = derivative;
        _area = area;
        _signedArea = signedArea;
        return (_count = count) < _steps;
    }

    // s = rate·(1 − z⁻¹)/(1 + z⁻¹), with both polynomials multiplied by (1 + z⁻¹)³.
    private void DiscretiseModel(double rate)
    {
        double c0 = _model.A0, c1 = _model.A1 * rate, c2 = _model.A2 * rate * rate, c3 = _model.A3 * rate * rate * rate, zero = _model.Zero * rate;
        double sum = c0 + c1 + c2 + c3;
        double scale = sum == 0 ? 0 : 1 / sum;
        _a1 = ((3 * (c0 - c3)) + c1 - c2) * scale;
        _a2 = ((3 * (c0 + c3)) - c1 - c2) * scale;
        _a3 = (c0 - c1 + c2 - c3) * scale;
        _b0 = (1 + zero) * scale;
        _b1 = (3 + zero) * scale;
        _b2 = (3 - zero) * scale;
        _b3 = (1 - zero) * scale;
    }

    private void DiscretiseController(PidGains gains)
    {
        // A backward difference lags by half a scan.
        double tf = gains.Tf + (_period / 2);
        _kp = gains.Kp;
        _ki = gains.Kp * _step / (2 * gains.Ti);
        _kd = 2 * gains.Kp * gains.Td / (tf + tf + _step);
        _derivativePole = (tf + tf - _step) / (tf + tf + _step);
        _filterRate = _step / (gains.Ty + gains.Ty + _step);
    }
}
