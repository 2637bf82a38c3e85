using NanoTune.Control;
using NanoTune.Numerics;

namespace NanoTune.Experiments;

/// <summary>
/// A setpoint step under proportional control, from rest and back to rest. It follows a relay, which has shown the process's pace, its
/// strength and the output that holds it. Only its constructor and <see cref="Hold"/> allocate.
/// </summary>
/// <remarks>
/// The step is as large as the output's amplitude and the measurement's limit leave room for. One that is still small beside the noise is
/// repeated, and the responses averaged.
/// </remarks>
internal sealed class SetpointTest
{
    private const int GainBits = 16;
    private const int MostWindows = 16;
    private const int MostRepeats = 16;

    // A step of this many standard deviations needs no repeat if a cycle has a single scan.
    private const double ClearStep = 170;

    // The output's range, in standard deviations of the noise that it passes.
    private const double ClearOutput = 40;

    // A step and its rest take five or six cycles, and time must remain for other gains.
    private const double CyclesBudgetedPerStep = 20;

    private readonly ExperimentLoop _loop;
    private readonly CycleShape _shape;
    private readonly Smoother _smoother;
    private readonly PidGains _restingGains;
    private readonly Pid? _resting;
    private readonly bool _mayRunAway;
    private double _boldness;

    private int _window;
    private int _windows;
    private int _calmWindows;
    private int _tolerance;
    private int _scans;
    private long _deviationSum;
    private long _outputSum;
    private int _restDeviation;
    private int _restOutput;

    private bool _isStepping;
    private int _repeatsLeft;
    private long _gain;
    private int _step;
    private int _startOutput;
    private int _farthest;
    private int _low;
    private int _high;
    private long _cutAllowed;

    public SetpointTest(ExperimentLoop loop, Relay relay)
    {
        CycleShape shape = relay.Shape;
        _loop = loop;
        _shape = shape;
        RelayGain = Elementary.Clamp(shape.Amplitude / Elementary.Max(shape.Swing - relay.Hysteresis, 1 + (shape.Swing / 2)), 10 * PidRange.MinKp, PidRange.MaxKp);
        _smoother = new Smoother(loop.Sensor);
        _smoother.Suit(shape.Scans);
        Response = new StepResponse(loop.Sensor);

        // An unstable process needs the gains that have been holding it, and more of the output to stop it than to start it.
        double td = shape.IsSquare ? 0 : shape.Scans * loop.Options.Period / 6;
        PidGains? inUse = shape.ReturnsSlowly ? loop.Options.GainsInUse : null;
        _mayRunAway = inUse != null && 0.3 * RelayGain < inUse.Kp;
        _boldness = _mayRunAway ? 0.5 : 0.8;
        _restingGains = _mayRunAway ? inUse!.Copy() : new PidGains { Kp = (shape.IsSquare ? 0.1 : 0.3) * RelayGain, Td = td, Tf = td / 3 };

        // The slow tail of integral action would run on into the step.
        _restingGains.Ti = 0;
        _resting = loop.CreatePid(_restingGains);
        _resting?.Start(0, loop.Holding);
        Rest();
    }

    /// <summary>What the last test showed, unless it <see cref="WasCutShort"/>.</summary>
    public StepResponse Response { get; }

    /// <summary>Whether the last test was given up, having asked too much of the output or the measurement.</summary>
    public bool WasCutShort { get; private set; }

    /// <summary>Whether the process came to rest elsewhere than before the last step, as it does when the load has changed.</summary>
    public bool WasDisturbed =>
        _calmWindows >= 2 && Elementary.Abs(_restOutput - _startOutput) > (Elementary.Abs(_gain * _step >> GainBits) / 6) + (_restingGains.Kp * _tolerance);

    /// <summary>Whether no step is under way, and the process is at rest or as near as it will come.</summary>
    public bool IsAtRest => !_isStepping && (_calmWindows >= 2 || _windows >= MostWindows);

    /// <summary>The size of the last step, in percent.</summary>
    public double Size => Elementary.Abs(Signal.ToPercent(_step));

    /// <summary>The steps taken so far.</summary>
    public int Steps { get; private set; }

    /// <summary>A gain that should give an overshoot near 30 %.</summary>
    public double FirstGain => Elementary.Max((_shape.IsSquare ? 0.38 : 0.65) * RelayGain, _restingGains.Kp);

    /// <summary>The lowest gain worth trying. Too low a one cannot hold an unstable process.</summary>
    public double LeastGain => _mayRunAway ? 0.6 * _restingGains.Kp : PidRange.MinKp;

    // The relay's amplitude over the swing that it caused beyond its hysteresis: 0.6 to 1 times the ultimate gain.
    private double RelayGain { get; }

    /// <summary>Halves the steps that follow.</summary>
    public void Soften() => _boldness /= 2;

    /// <summary>Starts a test with a proportional gain in %/%.</summary>
    public void Begin(double gain)
    {
        _gain = (long)(gain * (1 << GainBits));
        Anchor();

        // A filter's lag adds to the overshoot, so there is only as much as keeps the output's noise clear of its limits.
        double excess = ClearOutput * gain * _loop.Sensor.Noise / (1 + _high - _low);
        _smoother.Suit((int)Elementary.Min(32 * excess * excess, _shape.Scans));

        // A lower measurement is the safer, since it cannot spill or overheat.
        double down = Room(-1, gain), up = Room(1, gain);
        bool isUp = _loop.Options.Action == ControlAction.Reverse ? down < 1.3 * up : 1.3 * down < up;
        _step = isUp ? 1 + (int)(_boldness * up) : -1 - (int)(_boldness * down);
        double blur = ClearStep * _loop.Sensor.Noise / (_step * Reach(gain));
        double affordable = (_loop.Timeout - _loop.Scans) / (CyclesBudgetedPerStep * _shape.Scans);
        _repeatsLeft = (int)Elementary.Min(Elementary.Min(blur * blur / _shape.Scans, affordable), MostRepeats - 1);
        Response.Start(_shape.Scans, _repeatsLeft == 0 ? 0 : 2 * _shape.Scans);
        Launch();
    }

    /// <summary>Gives this scan's output.</summary>
    public int Step()
    {
        int deviation = _smoother.Step();
        int resting = _resting == null ? _loop.Holding : _resting.Step(deviation);
        if (!_isStepping)
        {
            Watch(resting);
            return resting;
        }

        long wanted = _startOutput + ((_gain * (_restDeviation + _step - deviation)) >> GainBits);
        int output = wanted > _high ? _high : wanted < _low ? _low : (int)wanted;
        _cutAllowed -= wanted > output ? wanted - output : output - wanted;
        WasCutShort = _cutAllowed < 0 || (deviation < 0 ? -deviation : deviation) > _farthest;
        _isStepping = !WasCutShort && Response.Add(_step < 0 ? _restDeviation - _loop.Deviation : _loop.Deviation - _restDeviation);
        return output;
    }

    /// <summary>Does one slice. False means that there was nothing to do; if the process <see cref="IsAtRest"/> too, the test is over.</summary>
    public bool Work()
    {
        if (Response.Work())
        {
            return true;
        }

        if (IsAtRest && Steps == 1 && _loop.Record.IsOn)
        {
            // If the load held still, the first step joins the model's record. It shows the low frequencies at which a PI works.
            _loop.Record.IsOn = false;
            if (Elementary.Abs(_restOutput - _startOutput) < _loop.Amplitude / 50)
            {
                _loop.Record.MarkEnd();
            }
        }

        if (!IsAtRest || _repeatsLeft == 0 || WasCutShort)
        {
            return false;
        }

        _repeatsLeft--;
        Anchor();
        Response.Repeat();
        Launch();
        return true;
    }

    /// <summary>What holds the process after the test.</summary>
    public HoldController Hold()
    {
        _loop.Holding = _restOutput;
        _restingGains.Ti = _shape.Scans * _loop.Options.Period * (_shape.IsSquare ? 0.5 : 8);
        return new HoldController(_loop, _restingGains, _shape.Scans);
    }

    private void Anchor()
    {
        _startOutput = _restOutput;
        _low = Signal.Clamp(_restOutput - _loop.Amplitude, _loop.OutputMin, _loop.OutputMax);
        _high = Signal.Clamp(_restOutput + _loop.Amplitude, _loop.OutputMin, _loop.OutputMax);
    }

    private void Launch()
    {
        // The output's limits may cut off some noise, and a little of the first move.
        int size = (_step < 0 ? -_step : _step) + (8 * _loop.Sensor.Noise);
        _cutAllowed = ((_gain * size) >> GainBits) * _shape.Scans / 32;
        _farthest = _mayRunAway && size < _loop.Limit / 10 ? 5 * size : _loop.Limit * 3 / 4;
        WasCutShort = false;
        _isStepping = true;
        Steps++;
        Rest();
    }

    private void Rest()
    {
        _window = 1 + (_shape.Scans / 2);
        _tolerance = (int)((_shape.Swing / 200.0) + (_loop.Sensor.Resolution / 2.0) + _loop.Sensor.Ripple
            + (4 * _loop.Sensor.Noise / Elementary.Sqrt(_window)));
        _deviationSum = _outputSum = _scans = _windows = _calmWindows = 0;
    }

    // The largest step to one side. The measurement overshoots it, and the output swings back by about half of its first move.
    private double Room(int side, double gain)
    {
        const double Edge = 4;
        int ahead = side > 0 ? _high - _startOutput : _startOutput - _low;
        double setpoint = _loop.Options.Setpoint;
        double toEdge = ((side > 0 == (_loop.Options.Action == ControlAction.Direct) ? _loop.Options.Ceiling - setpoint : setpoint) - Edge) * Signal.Percent;
        double forOutput = Elementary.Min(ahead, 2 * (_high - _low - ahead)) / gain, forMeasurement = Elementary.Min(_loop.Limit, toEdge) / (2.2 * Reach(gain));
        return Elementary.Clamp(Elementary.Min(forOutput, forMeasurement), 0, Signal.Limit);
    }

    // Roughly the share of a step that the measurement covers, which is small where dead time dominates.
    private double Reach(double gain) => _shape.IsSquare ? Elementary.Min(gain / RelayGain, 1) : 1;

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
