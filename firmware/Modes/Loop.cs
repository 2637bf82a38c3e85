using System.Runtime.CompilerServices;
using NanoTune.Control;
using NanoTune.Tuning;

namespace NanoTune.Firmware;

/// <summary>One control loop, from its input to its output. Signals are in the format of <see cref="Signal"/>.</summary>
/// <remarks>The scan reads fields, not properties, because every accessor costs the interpreter a call.</remarks>
public sealed class Loop
{
    internal readonly InputChannel Input;
    internal readonly Regulator Regulator;
    internal readonly OscillationAlarm Oscillation = new();

    /// <summary>The loop that the scan takes after this one. A chain is quicker than an array.</summary>
    internal Loop? Next;

    private readonly FrozenSensorGuard _frozen = new();
    private readonly NoEffectGuard _noEffect = new();
    private SettingValues _values;
    private OutputChannel _actuator;

    // What a loop in auto may have to do besides its own control. Most have neither, and ask only once.
    private Loop? _inner;
    private TrialWatch? _trial;
    private bool _hasDuties;

    // The regulator's plain controller, while the loop is in auto. A new mode, start or setting clears it, and the next scan looks again.
    private Pid? _plainPid;
    private SmithPredictor? _plainPredictor;
    private Mode _mode = Mode.Parked;
    private int _output;
    private int _manualOutput;

    internal Loop(int number, InputChannel input, OutputChannel actuator, SettingValues values)
    {
        Number = number;
        Input = input;
        Regulator = new Regulator(input);
        _actuator = actuator;
        _values = values;
    }

    /// <summary>1 or 2.</summary>
    public int Number { get; }

    /// <summary>Who sets the output.</summary>
    public LoopState State =>
        IsTripped ? LoopState.Fault : Tune != null ? LoopState.Tuning : _mode == Mode.Auto ? LoopState.Auto : LoopState.Manual;

    /// <summary>The first cause of the present fault.</summary>
    public Fault Fault { get; private set; }

    /// <summary>The last good measurement. A jump shows once the next reading has confirmed it.</summary>
    public int Measurement => Input.Measurement;

    /// <summary>The value to hold the measurement at.</summary>
    public int Setpoint => Regulator.Target;

    /// <summary>The output, before trim and dead-zone compensation.</summary>
    public int Output => _output;

    /// <summary>A copy of the gains in use.</summary>
    public PidGains Gains => Regulator.Gains(_values, Number);

    /// <summary>Whether the loop is in auto and keeps swinging. It is an alarm: the loop runs on.</summary>
    public bool IsOscillating => _mode == Mode.Auto && Oscillation.IsRaised;

    /// <summary>The result of the last tune, or of the one that is running.</summary>
    public TuneResult Result { get; internal set; } = new();

    /// <summary>What the running tune is doing.</summary>
    public TunePhase Phase => Tune == null ? TunePhase.Idle : Tune.Phase;

    internal Mode Mode => _mode;

    /// <summary>
    /// Whether its output is the setpoint of another loop. Such a loop has no manual mode: the other's setpoint stands for that.
    /// </summary>
    internal bool IsOuter => _inner != null;

    internal int ActuatorNumber => _actuator.Number;

    /// <summary>The setting, unless a cascade has moved the setpoint since.</summary>
    internal double SetpointPercent =>
        Setpoint == _values.SignalOf(Number, LoopKey.Setpoint) ? _values[Number, LoopKey.Setpoint] : Signal.ToPercent(Setpoint);

    internal int WorkingSetpoint => _mode == Mode.Auto ? Regulator.Setpoint : Setpoint;

    internal bool IsLive => _mode <= Mode.Tuning;

    internal bool IsTripped => _mode is Mode.Tripped or Mode.StoppedTripped;

    internal bool IsStopped => _mode >= Mode.StoppedTripped;

    /// <summary>The output, or in manual the value that it is heading for.</summary>
    internal int CommandedOutput => _mode == Mode.Manual ? _manualOutput : _output;

    /// <summary>The tune that has not been concluded yet. It outlives <see cref="Mode.Tuning"/> briefly after a trip.</summary>
    internal ITune? Tune { get; set; }

    /// <summary>Whether the trial of new gains has found the loop oscillating.</summary>
    internal bool HasFailedTrial { get; private set; }

    /// <summary>Takes values that leave this loop's settings as they are, and the output or the inner loop that they give it.</summary>
    internal void Connect(SettingValues values, OutputChannel actuator, Loop? inner)
    {
        SetDuties(inner, _trial);
        _values = values;
        _actuator = actuator;
    }

    /// <summary>Follows a change of this loop's settings. It can end a mode, and never begins one.</summary>
    internal void Configure(Traits changed)
    {
        Input.Configure(_values);
        NoteCommand();
        ConfigureController(changed);
        ConfigureGuards();
        if ((changed & Traits.Rewires) != 0)
        {
            Handle(IsOuter && _mode == Mode.Manual ? ModeEvent.Park : ModeEvent.Rewire);
            _inner?.Handle(ModeEvent.Rewire);
        }

        if ((changed & Traits.Input) != 0 && _mode == Mode.Auto)
        {
            // A new calibration moves the measurement, and the process has not moved.
            StartController();
        }
    }

    /// <summary>With <see cref="ConfigureGuards"/>, the part of <see cref="Configure"/> that new gains need.</summary>
    internal void ConfigureController(Traits changed)
    {
        ForgetController();
        bool isReplaced = Regulator.Configure(_values, Number, changed);
        _manualOutput = Regulator.Limit(_manualOutput);
        _output = IsLive ? Regulator.Limit(_output) : _actuator.MakeSafe();
        if (isReplaced && _mode == Mode.Auto)
        {
            StartController();
        }

        if ((changed & Traits.Controller) != 0)
        {
            WatchTrial(null);
        }
    }

    internal void ConfigureGuards()
    {
        _frozen.Configure(_values, Number, Input, _mode == Mode.Tuning);
        _noEffect.Configure(_values, Number, _mode == Mode.Tuning, _mode == Mode.Manual);
        Oscillation.Configure(_values, Number);
    }

    /// <summary>Computes this scan's output, and sends it to the board and to any inner loop.</summary>
    internal void Drive(int scans)
    {
        int output;
        if (_plainPid is { } pid)
        {
            output = pid.StepInRange(Input.Measurement);
        }
        else if (_plainPredictor is { } predictor)
        {
            output = predictor.StepInRange(Input.Measurement);
        }
        else if (_mode == Mode.Auto)
        {
            output = StepRegulator();
        }
        else
        {
            _output = _mode == Mode.Tuning ? Regulator.Limit(Tune!.Step(this))
                : _mode == Mode.Manual ? Regulator.Approach(_output, _manualOutput)
                : _output;
            _actuator.Write(_output);
            return;
        }

        OscillationAlarm alarm = Oscillation;
        alarm.OutputSum += output;
        if ((uint)(output - alarm.Low) > (uint)alarm.Width)
        {
            alarm.Follow(output, Regulator.Error, scans);
        }

        if (_hasDuties)
        {
            DoDuties(output);
        }

        _actuator.Write(_output = output);
    }

    /// <summary>Lets the controller take over from the present output, with this bias if it has no integral action.</summary>
    internal void StartController(double bias = Setting.Off)
    {
        ForgetController();
        Regulator.Start(_output, bias);
    }

    /// <summary>
    /// Stands for <see cref="Drive"/> in an outer loop that is in auto while its inner one is not. It then goes by the flow that there
    /// really is. False means that this is not so.
    /// </summary>
    internal bool WaitForInner()
    {
        if (_inner!._mode == Mode.Auto || _mode != Mode.Auto)
        {
            return false;
        }

        TrackInner(_inner);
        return true;
    }

    internal bool FollowSchedule() => Regulator.FollowSchedule(_values, Number);

    /// <summary>Sends the present output to the board again, without a step of the controller.</summary>
    internal void Refresh() => _actuator.Refresh(_output);

    /// <summary>Runs the guards that need not see every scan. Gives the fault to trip on, if any.</summary>
    internal Fault Guard(int scans)
    {
        InputChannel input = Input;
        if (_mode > Mode.Tuning || input.Raw == Signal.Invalid)
        {
            return Fault.None;
        }

        int level = input.SmoothedMeasurement(), target = Signal.Invalid;
        if (_mode == Mode.Auto)
        {
            target = Regulator.Setpoint;
            Oscillation.Step(target - level, scans);
        }

        return _frozen.Step(input, _output) ? Fault.FrozenSensor
            : _noEffect.Step(input.Measurement, level, _output, target) ? Fault.NoEffect
            : Fault.None;
    }

    /// <summary>The only way to change the mode.</summary>
    internal void Handle(ModeEvent happening)
    {
        Mode before = _mode, mode = ModeTable.Next(before, happening == ModeEvent.Manual && IsOuter ? ModeEvent.Park : happening);
        if (mode == before)
        {
            return;
        }

        if (mode is Mode.Manual or Mode.StoppedManual && before is Mode.Auto or Mode.Tuning)
        {
            _manualOutput = _output;
        }

        _mode = mode;
        ForgetController();
        Fault = IsTripped ? Fault : Fault.None;
        if (IsLive)
        {
            GoLive(before);
        }
        else
        {
            SetDuties(_inner, null);
            _output = _actuator.MakeSafe();
        }
    }

    /// <summary>Goes to manual at this output, as far as the mode allows.</summary>
    internal void SetOutput(int output)
    {
        NoteCommand();
        Handle(ModeEvent.Manual);
        _manualOutput = Regulator.Limit(output);
        _output = _mode == Mode.Manual && !Regulator.IsRateLimited ? _manualOutput : _output;
    }

    internal void Trip(Fault fault)
    {
        if (!IsTripped)
        {
            HasFailedTrial |= _trial != null && _trial.IsDiverging;
            Fault = fault;
            Handle(ModeEvent.Trip);
            Tune?.Abort(TuneReason.Fault);
        }
    }

    /// <summary>Watches new gains until the trial runs out, or the mode or the controller changes. Null ends a trial.</summary>
    internal void WatchTrial(TrialWatch? trial)
    {
        SetDuties(_inner, _mode == Mode.Auto ? trial : null);
        HasFailedTrial = false;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private int StepRegulator()
    {
        int output = Regulator.Step();
        _plainPid = Regulator.PlainPid;
        _plainPredictor = Regulator.PlainPredictor;
        return output;
    }

    private void ForgetController()
    {
        _plainPid = null;
        _plainPredictor = null;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void TrackInner(Loop inner)
    {
        _output = Regulator.Limit(inner.Measurement);
        StartController();
        Oscillation.Restart(_output);
        _actuator.Write(_output);
        inner.Regulator.Follow(_output);
    }

    // Where the inner loop cannot follow, the outer one goes by the flow that there really is.
    private void Lead(Loop inner, int output)
    {
        if (inner.Regulator.IsAtLimit(inner._output))
        {
            Regulator.Track(Regulator.Limit(inner.Measurement));
        }

        inner.Regulator.Follow(output);
    }

    private void SetDuties(Loop? inner, TrialWatch? trial)
    {
        _inner = inner;
        _trial = trial;
        _hasDuties = inner != null || trial != null;
    }

    private void DoDuties(int output)
    {
        if (_inner is { } inner)
        {
            Lead(inner, output);
        }

        if (_trial != null)
        {
            StepTrial(_trial, output);
        }
    }

    private void NoteCommand()
    {
        if (IsLive && Input.Raw != Signal.Invalid)
        {
            _frozen.NoteCommand(Input, _output);
        }
    }

    private void GoLive(Mode before)
    {
        if (before > Mode.Tuning)
        {
            _frozen.Reset();
            _noEffect.Reset(Input.Measurement, _output);
            _output = _mode == Mode.Manual && before == Mode.StoppedManual && !Regulator.IsRateLimited
                ? _manualOutput
                : Regulator.Limit(_output);
        }

        WatchTrial(null);
        ConfigureGuards();
        if (_mode == Mode.Auto)
        {
            if (_inner != null)
            {
                _output = before == Mode.Tuning
                    ? _output
                    : Regulator.Limit(_inner._mode == Mode.Auto ? _inner.WorkingSetpoint : _inner.Measurement);
                _inner.Regulator.Follow(_output);
            }

            Oscillation.Restart(_output);
            StartController(before == Mode.StoppedAuto ? Regulator.Bias : Setting.Off);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void StepTrial(TrialWatch trial, int output)
    {
        HasFailedTrial |= trial.Step(Regulator.Setpoint, Input.Measurement, output);
        if (!trial.IsWatching)
        {
            SetDuties(_inner, null);
        }
    }
}
