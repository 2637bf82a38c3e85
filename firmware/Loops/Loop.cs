using NanoTune.Control;
using NanoTune.Numerics;
using NanoTune.Tuning;

namespace NanoTune.Firmware;

/// <summary>One control loop, from its input to its output. Signals are in the format of <see cref="Signal"/>.</summary>
/// <remarks>The scan reads fields, not properties, because every accessor costs the interpreter a call.</remarks>
public sealed class Loop
{
    private readonly AnalogInput _input;
    private readonly FrozenSensorGuard _frozen = new();
    private readonly NoEffectGuard _noEffect = new();
    private readonly Regulator _regulator = new();
    private SettingValues _values;
    private Actuator _actuator;
    private TuneRun? _run;
    private TrialWatch? _trial;

    private LoopState _state;
    private bool _parked = true;
    private bool _awaitsMeasurement;
    private int _setpoint;
    private int _output;
    private int _manualOutput;
    private int _min;
    private int _max;
    private int _safe;
    private int _maxChange;

    internal Loop(int number, AnalogInput input, Actuator actuator, SettingValues values)
    {
        Number = number;
        _input = input;
        _actuator = actuator;
        _values = values;
    }

    /// <summary>1 or 2.</summary>
    public int Number { get; }

    /// <summary>Who sets the output.</summary>
    public LoopState State => _state;

    /// <summary>The first cause of the present fault.</summary>
    public Fault Fault { get; private set; }

    /// <summary>The last good measurement.</summary>
    public int Measurement => _input.Measurement;

    /// <summary>The value to hold the measurement at.</summary>
    public int Setpoint => _setpoint;

    /// <summary>The output, before trim and dead-zone compensation.</summary>
    public int Output => _output;

    /// <summary>A copy of the gains in use.</summary>
    public PidGains Gains => _values.GainsOf(Number);

    /// <summary>The result of the last tune, or of the one that is running.</summary>
    public TuneResult Result { get; internal set; } = new();

    /// <summary>What the running tune is doing.</summary>
    public TunePhase Phase => _run == null ? TunePhase.Idle : _run.Phase;

    internal AnalogInput Input => _input;

    internal Pid Pid => _regulator.Pid;

    internal bool HasMeasurement => _input.Raw != Signal.Invalid;

    internal bool IsParked => _parked;

    /// <summary>The output, or in manual the value that it is heading for.</summary>
    internal int CommandedOutput => _state == LoopState.Manual && !_parked ? _manualOutput : _output;

    /// <summary>The tune that has not been concluded yet. It outlives <see cref="LoopState.Tuning"/> briefly after a trip.</summary>
    internal TuneRun? Run => _run;

    /// <summary>Whether the trial of new gains has found the loop oscillating.</summary>
    internal bool FailedTrial { get; private set; }

    internal void Connect(Actuator actuator) => _actuator = actuator;

    internal void Configure(SettingValues values, Traits changed)
    {
        _values = values;
        _setpoint = values.SignalOf(Number, LoopKey.Setpoint);
        _min = values.SignalOf(Number, LoopKey.OutputMin);
        _max = values.SignalOf(Number, LoopKey.OutputMax);
        _safe = values.SignalOf(Number, LoopKey.OutputSafe);
        double rate = values[Number, LoopKey.OutputRate];
        _maxChange = rate == 0 ? Signal.Span : (int)Elementary.Clamp(rate * values.Period * Signal.Percent, 1, Signal.Span);
        _manualOutput = Signal.Clamp(_manualOutput, _min, _max);
        _output = _parked ? _safe : Signal.Clamp(_output, _min, _max);

        _input.Configure(values);
        ConfigureRegulator(values, (changed & Traits.Controller) != 0);
        _frozen.Configure(values, Number);
        _noEffect.Configure(values, Number);
        SetPatience();
        if ((changed & Traits.Controller) != 0)
        {
            EndTrial();
        }

        if ((changed & Traits.Input) != 0 && _state == LoopState.Auto)
        {
            // A new calibration moves the measurement, and the process has not moved.
            StartRegulator();
        }
    }

    /// <summary>Reads the input and runs the protections. Gives the fault to trip on, if any.</summary>
    internal Fault Sense()
    {
        AnalogInput input = _input;
        Fault fault = input.Read();
        if (fault != Fault.None || _parked)
        {
            return fault;
        }

        if (_frozen.Step(input.Raw, _output))
        {
            return Fault.FrozenSensor;
        }

        return _noEffect.Step(input.Measurement, _output, _state == LoopState.Auto ? _setpoint : Signal.Invalid) ? Fault.NoEffect : Fault.None;
    }

    /// <summary>Computes this scan's output and sends it to the board.</summary>
    internal void Drive()
    {
        if (_state == LoopState.Auto && !_awaitsMeasurement)
        {
            _output = _regulator.Step(_input.Measurement);
            if (_trial != null)
            {
                StepTrial(_trial);
            }
        }
        else if (_state == LoopState.Tuning)
        {
            int wanted = _run!.Step(this);
            _output = wanted < _min ? _min : wanted > _max ? _max : wanted;
        }
        else if (!_parked)
        {
            StepWithoutRegulator();
        }

        _actuator.Write(_output);
    }

    /// <summary>Sends the present output to the board again, without a step of the controller.</summary>
    internal void Refresh() => _actuator.Write(_output);

    internal void EnterManual() => EnterManual(CommandedOutput);

    internal void EnterManual(int output)
    {
        Enter(LoopState.Manual);
        _manualOutput = Signal.Clamp(output, _min, _max);
        if (_maxChange == Signal.Span)
        {
            _output = _manualOutput;
        }
    }

    internal void EnterAuto()
    {
        if (_state != LoopState.Auto)
        {
            Enter(LoopState.Auto);
            StartRegulator();
        }
    }

    internal void EnterTuning(TuneRun run)
    {
        _run = run;
        Result = run.ResultOf(this);
        Enter(LoopState.Tuning);
    }

    /// <summary>Lets go of a tune that has ended. The caller then chooses the mode.</summary>
    internal void ReleaseRun() => _run = null;

    /// <summary>Sets up the controller while a tune or a fault has the output.</summary>
    internal void PrepareController(SettingValues values) => ConfigureRegulator(values, true);

    /// <summary>Goes to auto on the prepared controller, and watches it until the trial runs out or the mode or the controller changes.</summary>
    internal void BeginTrial(SettingValues values, TrialWatch trial)
    {
        _values = values;
        EnterAuto();
        _trial = trial;
    }

    internal void EndTrial()
    {
        _trial = null;
        FailedTrial = false;
    }

    /// <summary>Goes to manual, at the safe output.</summary>
    internal void Park()
    {
        _state = LoopState.Manual;
        Fault = Fault.None;
        _parked = true;
        _output = _safe;
    }

    internal void Trip(Fault fault)
    {
        if (_state != LoopState.Fault)
        {
            FailedTrial |= _state == LoopState.Auto && _trial != null && _trial.IsDiverging;
            Park();
            _state = LoopState.Fault;
            Fault = fault;
            _run?.Abort(TuneReason.Fault);
        }
    }

    private void Enter(LoopState state)
    {
        if (_parked)
        {
            _parked = false;
            _frozen.Reset();
            _noEffect.Reset(_input.Measurement, _output);
            _output = Signal.Clamp(_output, _min, _max);
        }

        _state = state;
        EndTrial();
        SetPatience();
    }

    private void SetPatience()
    {
        _frozen.SetPatience(_values, Number, _state == LoopState.Tuning);
        _noEffect.SetPatience(_values, Number, _state == LoopState.Tuning);
    }

    private void ConfigureRegulator(SettingValues values, bool controllerChanged)
    {
        if (_regulator.Configure(values, Number, controllerChanged, _maxChange) && _state == LoopState.Auto)
        {
            StartRegulator();
        }
    }

    private void StartRegulator()
    {
        _awaitsMeasurement = !HasMeasurement;
        _regulator.Start(_input.Measurement, _output);
    }

    private void StepTrial(TrialWatch trial)
    {
        if (trial.Step(_setpoint, _input.Measurement, _output))
        {
            FailedTrial = true;
        }
        else if (!trial.IsWatching)
        {
            _trial = null;
        }
    }

    private void StepWithoutRegulator()
    {
        if (_state == LoopState.Manual)
        {
            _output = Signal.Clamp(_manualOutput, _output - _maxChange, _output + _maxChange);
        }
        else if (HasMeasurement)
        {
            StartRegulator();
            _output = _regulator.Step(_input.Measurement);
        }
    }
}
