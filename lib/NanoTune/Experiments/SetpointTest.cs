using NanoTune.Control;
using NanoTune.Numerics;

namespace NanoTune.Experiments;

/// <summary>
/// Setpoint steps under proportional control, each from rest. It follows a relay, which has shown the process's pace, its strength and
/// the output that holds it. Only its constructor allocates.
/// </summary>
/// <remarks>The step is as large as the amplitude allowed to the output and the limit on the measurement leave room for.</remarks>
internal sealed class SetpointTest
{
    private const int GainBits = 16;
    private const int MostWindows = 24;

    private readonly ExperimentLoop _loop;
    private readonly CycleShape _shape;
    private readonly Smoother _smoother;
    private readonly PidGains _restingGains;
    private readonly Pid? _resting;
    private readonly int _low;
    private readonly int _high;
    private double _boldness = 0.8;

    private int _window;
    private int _windows;
    private int _calmWindows;
    private int _tolerance;
    private int _scans;
    private long _deviationSum;
    private long _outputSum;
    private int _restDeviation;
    private int _restOutput;

    private long _gain;
    private int _step;
    private long _cutAllowed;

    public SetpointTest(ExperimentLoop loop, CycleShape shape)
    {
        _loop = loop;
        _shape = shape;
        _smoother = new Smoother(loop.Sensor);
        _smoother.Suit(shape.Scans / 2);
        Response = new StepResponse(loop.Sensor);
        _low = Signal.Clamp(loop.Holding - loop.Amplitude, loop.OutputMin, loop.OutputMax);
        _high = Signal.Clamp(loop.Holding + loop.Amplitude, loop.OutputMin, loop.OutputMax);

        // Without integral action, whose slow tail would run on into the step. An unstable process needs the gain that has been holding it.
        double td = shape.IsSquare ? 0 : shape.Scans * loop.Options.Period / 6;
        PidGains? inUse = shape.ReturnsSlowly ? loop.Options.GainsInUse : null;
        _restingGains = inUse != null && 0.3 * RelayGain < inUse.Kp ? inUse.Copy() : new PidGains { Kp = (shape.IsSquare ? 0.1 : 0.3) * RelayGain, Td = td, Tf = td / 4 };
        _restingGains.Ti = 0;
        _resting = loop.CreatePid(_restingGains);
        _resting?.SetLimits(_low, _high, 0);
        _resting?.Start(0, loop.Holding);
        Rest(0);
    }

    /// <summary>The last step's response. Its analysis is due when <see cref="IsStepping"/> ends.</summary>
    public StepResponse Response { get; }

    /// <summary>Whether a step is under way.</summary>
    public bool IsStepping { get; private set; }

    /// <summary>Whether the last step was given up, having asked too much of the output or the measurement. The next is smaller.</summary>
    public bool WasCutShort { get; private set; }

    /// <summary>Whether the process is at rest, or as near as it will come.</summary>
    public bool IsAtRest => !IsStepping && (_calmWindows >= 2 || _windows >= MostWindows);

    /// <summary>The size of the last step, in percent.</summary>
    public double Size => Elementary.Abs(Signal.ToPercent(_step));

    /// <summary>A gain that should give an overshoot near 30 %.</summary>
    public double FirstGain => Elementary.Max((_shape.IsSquare ? 0.4 : 0.65) * RelayGain, _restingGains.Kp);

    private double RelayGain => Elementary.Clamp(_shape.Amplitude / (_shape.Swing + 1.0), 10 * PidRange.MinKp, PidRange.MaxKp);

    /// <summary>Steps the setpoint with a proportional gain in %/%.</summary>
    public void Begin(double gain)
    {
        _boldness *= WasCutShort ? 0.6 : 1;
        double down = Room(-1, gain), up = Room(1, gain);

        // A lower measurement is the safer, since it cannot spill or overheat.
        bool isUp = _loop.Options.Action == ControlAction.Reverse ? down < 1.3 * up : 1.3 * down < up;
        _step = (int)(_boldness * (isUp ? up : -down));
        _gain = (long)(gain * (1 << GainBits));
        _cutAllowed = (long)(gain * Elementary.Abs(_step) * _shape.Scans / 32);
        Response.Start(_shape.Scans);
        WasCutShort = false;
        IsStepping = true;
    }

    /// <summary>Waits for rest again, judging it over windows that suit a response of this many scans.</summary>
    public void Rest(int peakScans)
    {
        _window = 1 + ((peakScans > _shape.Scans ? peakScans : _shape.Scans) / 2);
        _tolerance = (int)((_shape.Swing / 200.0) + (_loop.Sensor.Resolution / 2.0) + _loop.Sensor.Wander + (4 * _loop.Sensor.Noise / Elementary.Sqrt(_window)));
        _deviationSum = _outputSum = _scans = _windows = _calmWindows = 0;
    }

    /// <summary>Gives this scan's output.</summary>
    public int Step()
    {
        int deviation = _smoother.Step();
        int resting = _resting == null ? _loop.Holding : _resting.Step(deviation);
        if (!IsStepping)
        {
            Watch(resting);
            return resting;
        }

        long wanted = _restOutput + ((_gain * (_restDeviation + _step - deviation)) >> GainBits);
        int output = wanted > _high ? _high : wanted < _low ? _low : (int)wanted;
        _cutAllowed -= wanted > output ? wanted - output : output - wanted;
        WasCutShort = _cutAllowed < 0 || (deviation < 0 ? -deviation : deviation) > _loop.Limit - (_loop.Limit / 4);
        IsStepping = Response.Add(_step < 0 ? _restDeviation - _loop.Deviation : _loop.Deviation - _restDeviation) && !WasCutShort;
        return output;
    }

    /// <summary>What holds the process after the test.</summary>
    public Holder Hold()
    {
        _restingGains.Ti = _shape.Scans * _loop.Options.Period * (_shape.IsSquare ? 0.5 : 8);
        return new Holder(_loop, _restingGains, _shape.Scans);
    }

    // The largest step to one side. The measurement overshoots it, and the output swings back by about half of its first move.
    private double Room(int side, double gain)
    {
        const double Edge = 4;
        int ahead = side > 0 ? _high - _restOutput : _restOutput - _low;
        double setpoint = _loop.Options.Setpoint;
        double toEdge = ((side > 0 == (_loop.Options.Action == ControlAction.Direct) ? 100 - setpoint : setpoint) - Edge) * Signal.Percent;

        // Where dead time dominates, the measurement covers only a small part of the step.
        double peakPerStep = _shape.IsSquare ? Elementary.Min(2 * gain / RelayGain, 2) : 2;
        return Elementary.Clamp(Elementary.Min(Elementary.Min(ahead, 2 * (_high - _low - ahead)) / gain, Elementary.Min(_loop.Limit, toEdge) / peakPerStep), 0, Signal.Limit);
    }

    private void Watch(int output)
    {
        _deviationSum += _loop.Deviation;
        _outputSum += output;
        if (++_scans >= _window)
        {
            int change = -_restDeviation + (_restDeviation = (int)(_deviationSum / _scans));
            _restOutput = (int)(_outputSum / _scans);
            _calmWindows = _windows++ > 0 && change <= _tolerance && change >= -_tolerance ? _calmWindows + 1 : 0;
            _deviationSum = _outputSum = _scans = 0;
        }
    }
}
