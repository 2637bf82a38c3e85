using System;
using NanoTune.Numerics;

namespace NanoTune.Control;

/// <summary>A two-degree-of-freedom PID in integer arithmetic, in the form of <see cref="PidGains"/>, discretised by backward differences.</summary>
/// <remarks>
/// <para>
/// Signals have 16 fraction bits and gains 20, so the terms are summed with 36. Inputs saturate at <see cref="Signal.Limit"/> and gains
/// are bounded by <see cref="PidRange"/>, so no term exceeds 2^61 and nothing wraps. Each filter keeps its own rounding error, and
/// therefore has no dead band.
/// </para>
/// <para>
/// Against wind-up, the integral follows the output really applied with time constant ti. However long a saturation lasts, it leaves the
/// controller in the state of a loop at rest there.
/// </para>
/// </remarks>
public sealed class Pid : IController
{
    private const int GainBits = 20;
    private const int FilterBits = 32;
    private const int TrackingBits = 16;
    private const long HalfSignalStep = 1L << (GainBits - 1);

    // Far beyond any useful command, and small enough for the tracking product.
    private const long MaxCommand = 1L << 45;
    private const long MaxBias = 1L << 61;

    private long _kp;
    private long _ki;
    private int _kiShift;
    private long _kd;
    private long _b;
    private long _c;
    private long _measurementRate;
    private long _derivativeRate;
    private long _trackingRate;
    private int _trackingShift;

    private long _min;
    private long _max = Signal.Span;
    private long _maxChange = 2L * Signal.Limit;
    private long _maxFall = -2L * Signal.Limit;

    private long _setpoint;
    private long _proportionalSetpoint;
    private long _derivativeSetpoint;
    private long _filterState;
    private long _filtered;
    private long _derivativeLag;
    private long _integral;
    private long _output;

    /// <summary>Creates a controller at rest, with its output limited to 0 to 100 %.</summary>
    /// <exception cref="ArgumentException">The gains are outside <see cref="PidRange"/>.</exception>
    public Pid(PidGains gains, double period, ControlAction action = ControlAction.Direct)
    {
        _integral = HalfSignalStep;
        Configure(gains, period, action);
    }

    /// <inheritdoc/>
    public int Setpoint
    {
        get => (int)_setpoint;
        set
        {
            _setpoint = Saturate(value);
            _proportionalSetpoint = (_setpoint * _b) >> FilterBits;
            _derivativeSetpoint = (_setpoint * _c) >> FilterBits;
        }
    }

    /// <summary>Changes the gains, the scan period in seconds or the action, without a bump.</summary>
    /// <exception cref="ArgumentException">The gains are outside <see cref="PidRange"/>; nothing is changed.</exception>
    public void Configure(PidGains gains, double period, ControlAction action)
    {
        string? problem = PidRange.Check(gains, period);
        if (problem != null)
        {
            throw new ArgumentException(problem);
        }

        long commandBefore = ProportionalTerm() + DerivativeTerm() + _integral;
        long derivativeSetpointBefore = _derivativeSetpoint;
        SetCoefficients(gains, period, action == ControlAction.Reverse ? -gains.Kp : gains.Kp);
        Setpoint = (int)_setpoint;

        // The new gains continue from the last command. A new c must not look like a moving setpoint to the derivative.
        _derivativeLag += (_derivativeSetpoint - derivativeSetpointBefore) << FilterBits;
        long integral = commandBefore - ProportionalTerm() - DerivativeTerm();
        _integral = Bound(integral, MaxBias);
    }

    /// <inheritdoc/>
    public void SetLimits(int min, int max, int maxChange)
    {
        _min = Saturate(min);
        _max = Saturate(max < min ? min : max);
        _maxChange = maxChange > 0 ? maxChange : 2L * Signal.Limit;
        _maxFall = -_maxChange;
        _output = Signal.Clamp((int)_output, (int)_min, (int)_max);
    }

    /// <inheritdoc/>
    public void Start(int measurement, int output)
    {
        _filtered = Saturate(measurement);
        _filterState = _filtered << FilterBits;
        _derivativeLag = (_derivativeSetpoint - _filtered) << FilterBits;
        _output = Signal.Clamp(output, (int)_min, (int)_max);
        _integral = (_output << GainBits) + HalfSignalStep - ProportionalTerm();
    }

    /// <inheritdoc/>
    public int Step(int measurement)
    {
        // Written out in one method, because a call costs the interpreter as much as a whole term.
        if (measurement is > Signal.Limit or < -Signal.Limit)
        {
            measurement = Saturate(measurement);
        }

        long y = _filtered = (_filterState += (measurement - _filtered) * _measurementRate) >> FilterBits;
        long change = _derivativeSetpoint - y - (_derivativeLag >> FilterBits);
        _derivativeLag += change * _derivativeRate;
        long command = ((_kp * (_proportionalSetpoint - y)) + (_kd * change) + (_integral += (_ki * (_setpoint - y)) >> _kiShift)) >> GainBits;

        long move = command - _output;
        if (command > _max || command < _min || move > _maxChange || move < _maxFall)
        {
            return Limit(command);
        }

        return (int)(_output = command);
    }

    /// <inheritdoc/>
    public void Track(int applied)
    {
        long reached = Saturate(applied);
        Unwind(reached - _output);
        _output = reached;
    }

    private static int Saturate(int signal) => Signal.Clamp(signal, -Signal.Limit, Signal.Limit);

    private static long Bound(long value, long bound) => value > bound ? bound : value < -bound ? -bound : value;

    private static long ToFixed(double value, int bits) => (long)Elementary.Round(value * (1L << bits));

    // The most bits by which a coefficient can be scaled up and stay below 2^bits.
    private static int Headroom(double coefficient, int bits, int most)
    {
        int shift = 0;
        for (double scaled = Elementary.Abs(coefficient) * 2; scaled < (1L << bits) && shift < most; scaled *= 2)
        {
            shift++;
        }

        return shift;
    }

    private void SetCoefficients(PidGains gains, double period, double signedKp)
    {
        double integralRate = gains.Ti == 0 || signedKp == 0 ? 0 : period / gains.Ti;
        int kiBits = Headroom(signedKp * integralRate, 31, 62);
        _ki = ToFixed(signedKp * integralRate, kiBits);
        _kiShift = kiBits - GainBits;

        // The integral has already taken this scan's step when the limit is met, hence 1 + rate.
        double trackingRate = integralRate / (1 + integralRate);
        int trackingBits = Headroom(trackingRate, TrackingBits, 62);
        _trackingRate = ToFixed(trackingRate, trackingBits);
        _trackingShift = trackingBits - GainBits;

        _kp = ToFixed(signedKp, GainBits);
        _kd = ToFixed(signedKp * gains.Td / (gains.Tf + period), GainBits);
        _b = ToFixed(gains.B, FilterBits);
        _c = ToFixed(gains.C, FilterBits);
        _measurementRate = ToFixed(period / (gains.Ty + period), FilterBits);
        _derivativeRate = ToFixed(period / (gains.Tf + period), FilterBits);
    }

    private long ProportionalTerm() => _kp * (_proportionalSetpoint - _filtered);

    // What the derivative would give next if nothing moved.
    private long DerivativeTerm() => _kd * (_derivativeSetpoint - _filtered - (_derivativeLag >> FilterBits));

    private int Limit(long command)
    {
        long output = _output + Bound(command - _output, _maxChange);
        output = output > _max ? _max : output < _min ? _min : output;
        Unwind(output - command);
        return (int)(_output = output);
    }

    private void Unwind(long shortfall)
    {
        long correction = Bound(shortfall, MaxCommand) * _trackingRate;
        correction = _trackingShift >= 0 ? correction >> _trackingShift : Bound(correction, MaxBias >> -_trackingShift) << -_trackingShift;
        _integral = Bound(_integral + correction, MaxBias);
    }
}
