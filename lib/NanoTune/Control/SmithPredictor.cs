using System;
using System.Runtime.CompilerServices;
using NanoTune.Numerics;

namespace NanoTune.Control;

/// <summary>
/// The filtered Smith predictor of Normey-Rico and Guzmán, "Unified PID tuning approach for stable, integrative and unstable dead-time
/// processes", section 2.1, in integer arithmetic. On its model it answers a setpoint step with exp(−L·s)/(1 + To·s).
/// </summary>
/// <remarks>
/// <para>
/// The paper's figure 1 runs the model open loop, which diverges unless it is stable. This is the same feedback, rearranged around two
/// bounded signals: an estimate of the output that would hold the measurement where it is, and a weighted mean of the outputs that the
/// dead time still hides. Both follow the output really applied, so nothing winds up.
/// </para>
/// <para>
/// The running mean inherits the model's pole through its rounding errors. For an unstable model it is therefore also summed
/// afresh over each dead time, and replaced. Memory is fixed: a dead time of more than 63 scans makes the predictor act on the mean of
/// several scans at once.
/// </para>
/// </remarks>
public sealed class SmithPredictor : IController
{
    private const int GainBits = 20;
    private const int RateBits = 30;
    private const long HalfSignalStep = 1L << (GainBits - 1);
    private const long HalfMeanStep = 1L << (RateBits - 1);

    // 32768 %: far beyond any useful estimate, and small enough for the products.
    private const long MaxHolding = 1L << (31 + GainBits);

    private readonly OutputLimits _limits = new();
    private readonly int[] _outputs = new int[PredictorCoefficients.MostDelay];
    private readonly int _stride;
    private readonly int _delay;
    private readonly bool _isUnstable;
    private readonly long _growth;
    private readonly long _newestWeight;
    private readonly long _rate;
    private readonly long _errorGain;
    private readonly long _slopeGain;
    private readonly long _pendingGain;

    private long _setpoint;
    private int _scans;
    private long _measurementSum;
    private long _outputSum;
    private long _measurement;
    private int _slot;
    private bool _isFirstRound;
    private long _roundBase;
    private long _pending;
    private long _freshPending;
    private long _holding;
    private long _command;

    /// <summary>Creates a controller at rest, with its output limited to 0 to 100 %. The times are in seconds.</summary>
    /// <exception cref="ArgumentException"><see cref="Check"/> finds a problem.</exception>
    public SmithPredictor(FirstOrderModel model, double closedLoopTime, double period, ControlAction action = ControlAction.Direct)
    {
        PredictorCoefficients? design = PredictorCoefficients.Design(model, closedLoopTime, period, out string? problem);
        if (design == null)
        {
            throw new ArgumentException(problem);
        }

        double sign = action == ControlAction.Reverse ? -1 : 1;
        _stride = design.Stride;
        _delay = design.Delay;
        _growth = Elementary.ToFixed(design.Growth, RateBits);
        _isUnstable = _growth > 0;
        _newestWeight = Elementary.ToFixed(design.NewestWeight, RateBits);
        _rate = Elementary.ToFixed(design.Rate, RateBits);
        _errorGain = Elementary.ToFixed(sign * design.ErrorGain, GainBits);
        _slopeGain = Elementary.ToFixed(sign * design.SlopeGain, GainBits);
        _pendingGain = Elementary.ToFixed(design.PendingGain, GainBits);
        Start(0, 0);
    }

    /// <inheritdoc/>
    public int Setpoint
    {
        get => (int)_setpoint;
        set => _setpoint = OutputLimits.Saturate(value);
    }

    /// <summary>Null if a predictor can run this model with this To; otherwise what to change.</summary>
    public static string? Check(FirstOrderModel model, double closedLoopTime, double period)
    {
        PredictorCoefficients.Design(model, closedLoopTime, period, out string? problem);
        return problem;
    }

    /// <inheritdoc/>
    public void SetLimits(int min, int max, int maxChange) => _limits.Set(min, max, maxChange);

    /// <inheritdoc/>
    public void Start(int measurement, int output)
    {
        _measurement = OutputLimits.Saturate(measurement);
        _limits.Start(output);
        BeginRound(_command = _limits.Output);
        _pending = _freshPending;
        _measurementSum = _outputSum = _scans = 0;
        _isFirstRound = true;

        // The estimate under which the present output is the right one, whatever error stands.
        long divisor = _pendingGain + (1L << GainBits);
        long offset = _errorGain * (_setpoint - _measurement) / (divisor > 0 ? divisor : 1);
        _holding = (Bound(_command - offset, MaxHolding >> GainBits) << GainBits) + HalfSignalStep;
    }

    /// <inheritdoc/>
    public int Step(int measurement) =>
        StepInRange((uint)(measurement + Signal.Limit) > 2 * Signal.Limit ? OutputLimits.Saturate(measurement) : measurement);

    /// <inheritdoc/>
    public void Track(int applied) => _limits.Track(applied);

    /// <summary>The step, for a measurement within <see cref="Signal.Limit"/>.</summary>
    internal int StepInRange(long measurement)
    {
        OutputLimits limits = _limits;
        long command = _stride == 1 ? Sample(measurement, limits.Output) : Gather(measurement);
        if ((ulong)(command - limits.BandLow) >= (ulong)limits.BandWidth)
        {
            command = limits.Restrain(command);
        }

        return (int)(limits.Output = command);
    }

    private static long Bound(long value, long bound) => value > bound ? bound : value < -bound ? -bound : value;

    // The command changes once a stride, from that stride's means.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private long Gather(long measurement)
    {
        _measurementSum += measurement;
        _outputSum += _limits.Output;
        if (++_scans == _stride)
        {
            _command = Sample(_measurementSum / _stride, _outputSum / _stride);
            _measurementSum = _outputSum = _scans = 0;
        }

        return _command;
    }

    // Gives the command, before any limit.
    private long Sample(long measurement, long applied)
    {
        long arrived = _delay != 0 ? Delay(applied) : applied, holding = _holding;
        holding += (((arrived - (holding >> GainBits)) * _rate) >> (RateBits - GainBits)) - (_slopeGain * (measurement - _measurement));
        if ((ulong)(holding + MaxHolding) > 2 * MaxHolding)
        {
            holding = Bound(holding, MaxHolding);
        }

        _holding = holding;
        _measurement = measurement;
        long hidden = (_pending >> RateBits) - (holding >> GainBits);
        return (holding + (_errorGain * (_setpoint - measurement)) - (_pendingGain * hidden)) >> GainBits;
    }

    // Hides one more output, and gives the one whose effect the measurement now shows.
    private long Delay(long applied)
    {
        int slot = _slot;
        long arrived = !_isFirstRound ? _outputs[slot] : _roundBase;
        _outputs[slot] = (int)applied;
        _pending += (_growth * ((_pending >> RateBits) - arrived)) + (_newestWeight * (applied - arrived));
        if (_isUnstable)
        {
            _freshPending += (_growth * ((_freshPending >> RateBits) - _roundBase)) + (_newestWeight * (applied - _roundBase));
        }

        _slot = slot - 1;
        if (slot == 0)
        {
            _pending = _isUnstable ? _freshPending : _pending;
            _isFirstRound = false;
            BeginRound(applied);
        }

        return arrived;
    }

    private void BeginRound(long output)
    {
        _freshPending = ((_roundBase = output) << RateBits) + HalfMeanStep;
        _slot = _delay - 1;
    }
}
