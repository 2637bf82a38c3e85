using System;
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

    private int _min;
    private int _max = Signal.Span;
    private int _maxChange = 2 * Signal.Limit;

    private int _setpoint;
    private int _scans;
    private long _measurementSum;
    private long _outputSum;
    private int _measurement;
    private int _slot;
    private bool _isFirstRound;
    private int _roundBase;
    private long _pending;
    private long _freshPending;
    private long _holding;
    private long _command;
    private int _output;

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
        get => _setpoint;
        set => _setpoint = Saturate(value);
    }

    /// <summary>Null if a predictor can run this model with this To; otherwise what to change.</summary>
    public static string? Check(FirstOrderModel model, double closedLoopTime, double period)
    {
        PredictorCoefficients.Design(model, closedLoopTime, period, out string? problem);
        return problem;
    }

    /// <inheritdoc/>
    public void SetLimits(int min, int max, int maxChange)
    {
        _min = Saturate(min);
        _max = Saturate(max < min ? min : max);
        _maxChange = maxChange is > 0 and < 2 * Signal.Limit ? maxChange : 2 * Signal.Limit;
        _output = Signal.Clamp(_output, _min, _max);
    }

    /// <inheritdoc/>
    public void Start(int measurement, int output)
    {
        _measurement = Saturate(measurement);
        _command = _roundBase = _output = Signal.Clamp(output, _min, _max);
        _pending = _freshPending = ((long)_output << RateBits) + HalfMeanStep;
        _measurementSum = _outputSum = 0;
        _scans = _slot = 0;
        _isFirstRound = true;

        // The estimate under which the present output is the right one, whatever error stands.
        long divisor = _pendingGain + (1L << GainBits);
        long offset = _errorGain * (_setpoint - _measurement) / (divisor > 0 ? divisor : 1);
        _holding = (Bound(_output - offset, MaxHolding >> GainBits) << GainBits) + HalfSignalStep;
    }

    /// <inheritdoc/>
    public int Step(int measurement)
    {
        if ((uint)(measurement + Signal.Limit) > 2 * Signal.Limit)
        {
            measurement = Saturate(measurement);
        }

        int output = _output, maxChange = _maxChange;
        long change = (_stride == 1 ? Sample(measurement, output) : Gather(measurement, output)) - output;
        output += change > maxChange ? maxChange : change < -maxChange ? -maxChange : (int)change;
        return _output = output > _max ? _max : output < _min ? _min : output;
    }

    /// <inheritdoc/>
    public void Track(int applied) => _output = Saturate(applied);

    private static int Saturate(int signal) => Signal.Clamp(signal, -Signal.Limit, Signal.Limit);

    private static long Bound(long value, long bound) => value > bound ? bound : value < -bound ? -bound : value;

    // The command changes once a stride, from that stride's means.
    private long Gather(int measurement, int applied)
    {
        _measurementSum += measurement;
        _outputSum += applied;
        if (++_scans == _stride)
        {
            _command = Sample((int)(_measurementSum / _stride), (int)(_outputSum / _stride));
            _measurementSum = _outputSum = _scans = 0;
        }

        return _command;
    }

    // Gives the command, before any limit.
    private long Sample(int measurement, int applied)
    {
        long holding = _holding, arrived = _delay == 0 ? applied : Delay(applied);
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
    private int Delay(int applied)
    {
        int slot = _slot, arrived = _isFirstRound ? _roundBase : _outputs[slot];
        _outputs[slot] = applied;
        _pending += (_growth * ((_pending >> RateBits) - arrived)) + (_newestWeight * (applied - arrived));
        if (_isUnstable)
        {
            _freshPending += (_growth * ((_freshPending >> RateBits) - _roundBase)) + (_newestWeight * (applied - _roundBase));
        }

        if ((_slot = slot + 1) == _delay)
        {
            _pending = _isUnstable ? _freshPending : _pending;
            _freshPending = ((long)(_roundBase = applied) << RateBits) + HalfMeanStep;
            _isFirstRound = false;
            _slot = 0;
        }

        return arrived;
    }
}
