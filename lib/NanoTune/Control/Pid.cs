using System;
using NanoTune.Numerics;

namespace NanoTune.Control;

/// <summary>A two-degree-of-freedom PID in integer arithmetic, in the form of <see cref="PidGains"/>, discretised by backward differences.</summary>
/// <remarks>
/// <para>
/// Signals have 16 fraction bits and gains 20, so the terms are summed with 36. Inputs saturate at <see cref="Signal.Limit"/> and gains
/// are bounded by <see cref="PidRange"/>, so no term exceeds 2^61. Tracking only draws the integral towards such terms, so nothing
/// wraps. Each filter keeps its own rounding error, and therefore has no dead band.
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
    private const long HalfSignalStep = 1L << (GainBits - 1);
    private const long MaxBias = 1L << 61;
    private const double IntegralPercent = (long)Signal.Percent << GainBits;

    private readonly OutputLimits _limits = new();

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

    private long _setpoint;
    private long _proportionalSetpoint;
    private long _filterState;

    // The derivative's filter, less the setpoint's share in its input. A new c therefore does not look like a moving setpoint.
    private long _derivativeLag;
    private long _integral;

    /// <summary>Creates a controller at rest, with its output limited to 0 to 100 %.</summary>
    /// <exception cref="ArgumentException">The gains are outside <see cref="PidRange"/>.</exception>
    public Pid(PidGains gains, double period, ControlAction action = ControlAction.Direct)
        : this() => Configure(gains, period, action);

    private Pid() => _integral = HalfSignalStep;

    /// <inheritdoc/>
    public int Setpoint
    {
        get => (int)_setpoint;
        set => Aim(OutputLimits.Saturate(value));
    }

    /// <summary>The integral term, in percent of output. With no integral action it is a constant, to keep across a restart.</summary>
    public double Bias
    {
        get => (_integral - HalfSignalStep) / IntegralPercent;
        set => _integral =
            (long)(Elementary.Clamp(value, -MaxBias / IntegralPercent, MaxBias / IntegralPercent) * IntegralPercent) + HalfSignalStep;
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

        ConfigureInRange(gains, period, action);
    }

    /// <inheritdoc/>
    public void SetLimits(int min, int max, int maxChange) => _limits.Set(min, max, maxChange);

    /// <inheritdoc/>
    public void Start(int measurement, int output)
    {
        _filterState = (long)OutputLimits.Saturate(measurement) << FilterBits;
        _derivativeLag = -_filterState;
        _limits.Start(output);
        _integral = (_limits.Output << GainBits) + HalfSignalStep - ProportionalTerm();
    }

    /// <inheritdoc/>
    public int Step(int measurement) =>
        StepInRange((uint)(measurement + Signal.Limit) > 2 * Signal.Limit ? OutputLimits.Saturate(measurement) : measurement);

    /// <inheritdoc/>
    public void Track(int applied)
    {
        long sent = _limits.Output;
        _limits.Track(applied);
        _integral = Bound(_integral + (((_limits.Output - sent) * _trackingRate) >> _trackingShift));
    }

    /// <summary>Moves the output of every later scan by this much, as another controller's share of it.</summary>
    public void Shift(int change) => _integral = Bound(_integral + ((long)change << GainBits));

    /// <summary><see cref="Configure"/>, for gains that have been checked.</summary>
    internal void ConfigureInRange(PidGains gains, double period, ControlAction action)
    {
        long commandBefore = Limit(ProportionalTerm() + DerivativeTerm() + _integral);
        SetCoefficients(gains, period, action == ControlAction.Reverse ? -gains.Kp : gains.Kp);
        Aim(_setpoint);

        // The new gains continue from the output applied.
        _integral = Bound(commandBefore - ProportionalTerm() - DerivativeTerm());
    }

    /// <summary>A direct-acting controller at rest, or null if the gains are outside <see cref="PidRange"/>.</summary>
    internal static Pid? TryCreate(PidGains gains, double period)
    {
        Pid? pid = PidRange.Check(gains, period) == null ? new Pid() : null;
        pid?.SetCoefficients(gains, period, gains.Kp);
        return pid;
    }

    /// <summary>The step, for a measurement within <see cref="Signal.Limit"/>.</summary>
    internal int StepInRange(int measurement)
    {
        // Written out in one method, because a call costs the interpreter as much as a whole term.
        long y = (_filterState += (measurement - (_filterState >> FilterBits)) * _measurementRate) >> FilterBits;
        long rise = y + (_derivativeLag >> FilterBits);
        _derivativeLag -= rise * _derivativeRate;
        long command =
            ((_integral += (_ki * (_setpoint - y)) >> _kiShift) + (_kp * (_proportionalSetpoint - y)) - (_kd * rise)) >> GainBits;

        OutputLimits limits = _limits;
        if ((ulong)(command - limits.BandLow) >= (ulong)limits.BandWidth)
        {
            long output = limits.Restrain(command);
            _integral += ((output - command) * _trackingRate) >> _trackingShift;
            command = output;
        }

        return (int)(limits.Output = command);
    }

    /// <summary>Sets a setpoint within <see cref="Signal.Limit"/>.</summary>
    internal void Aim(long setpoint)
    {
        if (_c != 0)
        {
            _derivativeLag += (((_setpoint * _c) >> FilterBits) - ((setpoint * _c) >> FilterBits)) << FilterBits;
        }

        _proportionalSetpoint = (setpoint * _b) >> FilterBits;
        _setpoint = setpoint;
    }

    /// <summary>False means that the integral has passed its bound, to which a <see cref="Shift"/> brings it back.</summary>
    internal bool ShiftFreely(long change) => (ulong)((_integral += change << GainBits) + MaxBias) <= 2 * MaxBias;

    private static long Bound(long bias) => bias > MaxBias ? MaxBias : bias < -MaxBias ? -MaxBias : bias;

    // The most bits by which a coefficient can be scaled up and stay below 2^bits.
    private static int Headroom(double coefficient, int bits)
    {
        int exponent = ((int)(BitConverter.DoubleToInt64Bits(coefficient) >> 52) & 0x7FF) - 1023;
        return Signal.Clamp(bits - 1 - exponent, 0, 62);
    }

    private void SetCoefficients(PidGains gains, double period, double signedKp)
    {
        double integralRate = gains.Ti == 0 || signedKp == 0 ? 0 : period / gains.Ti;
        int kiBits = Headroom(signedKp * integralRate, 31);
        _ki = Elementary.ToFixed(signedKp * integralRate, kiBits);
        _kiShift = kiBits - GainBits;

        // The integral has already taken this scan's step when the limit is met, hence 1 + rate.
        double trackingRate = integralRate / (1 + integralRate);
        int trackingBits = Headroom(trackingRate, GainBits);
        _trackingRate = Elementary.ToFixed(trackingRate, trackingBits);
        _trackingShift = trackingBits - GainBits;

        _kp = Elementary.ToFixed(signedKp, GainBits);
        _kd = Elementary.ToFixed(signedKp * gains.Td / (gains.Tf + period), GainBits);
        _b = Elementary.ToFixed(gains.B, FilterBits);
        _c = Elementary.ToFixed(gains.C, FilterBits);
        _measurementRate = Elementary.ToFixed(period / (gains.Ty + period), FilterBits);
        _derivativeRate = Elementary.ToFixed(period / (gains.Tf + period), FilterBits);
    }

    // What the limits cut off a command belongs to the old gains, and must not outlive them in the integral.
    private long Limit(long command)
    {
        OutputLimits limits = _limits;
        int highest = Signal.Least((int)limits.Output + limits.MaxChange, (int)limits.Max);
        int lowest = Signal.Most((int)limits.Output - limits.MaxChange, (int)limits.Min);
        long wanted = command >> GainBits;
        return wanted > highest || wanted < lowest ? ((long)(wanted > highest ? highest : lowest) << GainBits) + HalfSignalStep : command;
    }

    private long ProportionalTerm() => _kp * (_proportionalSetpoint - (_filterState >> FilterBits));

    // What the derivative would give next if nothing moved.
    private long DerivativeTerm() => -_kd * ((_filterState >> FilterBits) + (_derivativeLag >> FilterBits));
}
