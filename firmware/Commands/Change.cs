using NanoTune.Text;

namespace NanoTune.Firmware;

/// <summary>Settings and modes that take effect together, or not at all.</summary>
internal sealed class Change
{
    private const int NoMode = -1;

    private readonly DeviceCommands _commands;
    private readonly ControlSystem _system;
    private readonly int[] _modes = { NoMode, NoMode };

    public Change(DeviceCommands commands)
    {
        _commands = commands;
        _system = commands.System;
        Edit = new SettingsEdit(_system.Values);
    }

    public SettingsEdit Edit { get; }

    /// <summary>Stages manual or auto.</summary>
    public void SetMode(int loop, LoopState mode) => _modes[loop - 1] = (int)mode;

    public Refusal? Commit()
    {
        KeepInnerSetpoint();
        Refusal? refusal = Edit.Finish() ?? CheckDevice() ?? CheckWiring() ?? CheckLoop(1) ?? CheckLoop(2);
        if (refusal != null)
        {
            return refusal;
        }

        if (Edit.ChangesAny(Traits.Wiring) && _commands.Board is IWiring wiring)
        {
            wiring.Calibrate(Wiring.Of(Edit.Values));
        }

        _system.Apply(Edit);
        foreach (Loop loop in _system.Loops)
        {
            Command(loop);
        }

        return null;
    }

    private bool Asks(int loop, LoopState mode) => _modes[loop - 1] == (int)mode;

    private bool TakesOverFromTune(int loop) =>
        Asks(loop, LoopState.Manual) && loop <= _system.Loops.Length && _system.Loops[loop - 1].State == LoopState.Tuning;

    // When a cascade is opened, the flow that it last asked for becomes the inner loop's own setpoint.
    private void KeepInnerSetpoint()
    {
        Loop inner = _system.Loops[_system.Loops.Length - 1];
        bool opens = _system.Loops[0].IsOuter && (Asks(1, LoopState.Manual) || Edit.Differs(DeviceKey.Cascade));
        if (opens && inner.Tune == null && !Edit.Names(2, LoopKey.Setpoint))
        {
            Edit.Set(2, LoopKey.Setpoint, inner.SetpointPercent);
        }
    }

    private Refusal? CheckDevice()
    {
        if (_system.Values != Edit.Basis)
        {
            return new Refusal(RefusalKind.Busy, "a tune or another link changed the settings meanwhile; send this again");
        }

        if (Edit.Differs(DeviceKey.Cascade))
        {
            Refusal? refusal = _system.Loops.Length < SettingValues.Loops
                ? new Refusal(RefusalKind.State, "this board has one loop, and a cascade needs two")
                : _system.Loops[0].State == LoopState.Auto ? new Refusal(RefusalKind.State, "put loop 1 in manual before changing cascade")
                : null;
            if (refusal != null)
            {
                return refusal;
            }
        }

        if (!Edit.Differs(DeviceKey.Pairing))
        {
            return null;
        }

        return _system.Loops.Length < SettingValues.Loops
            ? new Refusal(RefusalKind.State, "this board has one output, so pairing must be straight")
            : _commands.CheckManual("changing the pairing");
    }

    private Refusal? CheckWiring()
    {
        string? conflict = Edit.ChangesAny(Traits.Wiring) && _commands.Board is IWiring wiring
            ? wiring.Check(Wiring.Of(Edit.Values))
            : null;
        foreach (Loop loop in _system.Loops)
        {
            int number = loop.Number;
            if (Edit.Values[number, LoopKey.InputType] > Edit.Basis[number, LoopKey.InputType]
                && _commands.Board is ISensors sensors && sensors.IsScaled(number - 1))
            {
                conflict ??= "input " + number.ToString() + " reads no voltage, so its input.type cannot be 4-20ma; see input.source";
            }
        }

        return conflict == null ? null : new Refusal(RefusalKind.State, conflict);
    }

    private Refusal? CheckLoop(int number)
    {
        bool isChanged = Edit.Changed(number) != Traits.None, setsOutput = Edit.Names(number, LoopKey.Output);
        if (!isChanged && !setsOutput && TakesOverFromTune(number))
        {
            return null;
        }

        // A loop that is not wired keeps its settings, so that an export from a larger board still imports.
        Refusal? refusal = setsOutput || _modes[number - 1] != NoMode ? _commands.CheckReady(number)
            : isChanged && number <= _system.Loops.Length ? _commands.CheckNotTuning(number)
            : null;
        return refusal ?? Edit.Check(number) ?? (setsOutput ? CheckOutput(number) : null);
    }

    private Refusal? CheckOutput(int number)
    {
        string loop = number.ToString();
        if (number == 1 && Edit.Values.IsCascade)
        {
            return new Refusal(RefusalKind.State, "in a cascade loop 1 drives no output; set 2.setpoint or 2.output instead");
        }

        if (!Asks(number, LoopState.Manual) && _system.Loops[number - 1].State != LoopState.Manual)
        {
            return new Refusal(RefusalKind.State, "the controller sets " + loop + ".output in auto; send mode " + loop + " manual first");
        }

        double output = Edit.Values[number, LoopKey.Output];
        double min = Edit.Values[number, LoopKey.OutputMin];
        double max = Edit.Values[number, LoopKey.OutputMax];
        string limits = NumberText.Format(min) + " to " + NumberText.Format(max);
        return output < min || max < output
            ? new Refusal(RefusalKind.Range, loop + ".output must be within its limits, from " + limits + " %")
            : null;
    }

    private void Command(Loop loop)
    {
        int number = loop.Number;
        TuneOwner tunes = _commands.Tunes;
        tunes.WasNotApplied &= _modes[number - 1] == NoMode;
        if ((Edit.Changed(number) & Traits.Rewires) != 0)
        {
            tunes.Rewire(loop);
        }

        // A parked loop counts as manual already. Only an output, auto or a tune makes it run.
        if (TakesOverFromTune(number))
        {
            tunes.AbortToManual(loop);
        }
        else if (Asks(number, LoopState.Manual) && loop.IsLive)
        {
            loop.Handle(ModeEvent.Manual);
        }

        if (Edit.Names(number, LoopKey.Output))
        {
            loop.SetOutput(Edit.Values.SignalOf(number, LoopKey.Output));
        }

        if (Asks(number, LoopState.Auto))
        {
            loop.Handle(ModeEvent.Auto);
        }
    }
}
