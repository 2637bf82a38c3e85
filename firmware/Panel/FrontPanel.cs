namespace NanoTune.Firmware;

/// <summary>What the button does, and what the LED shows.</summary>
internal sealed class FrontPanel
{
    // Each pattern is two seconds, a tenth of a second to the bit, read from the right.
    private const int Steps = 20;
    private const int StepMicroseconds = 100_000;
    private const int ManualPattern = 0b00000_00000_00000_00001;
    private const int AutoPattern = 0b11111_11111_11111_11111;
    private const int OscillatingPattern = 0b11111_11111_11110_01100;
    private const int TuningPattern = 0b00000_11111_00000_11111;
    private const int NotAppliedPattern = 0b00000_00000_00010_01001;
    private const int StoppedPattern = 0b00000_00000_00000_00000;
    private const int FaultPattern = 0b01010_10101_01010_10101;

    private const int ButtonTunesAll = 2;

    private readonly IBoard _board;
    private readonly DeviceCommands _commands;
    private readonly ControlSystem _system;
    private readonly Button _button = new();
    private int _stepStart;
    private int _step = -1;

    public FrontPanel(IBoard board, DeviceCommands commands)
    {
        _board = board;
        _commands = commands;
        _system = commands.System;
    }

    /// <summary>True means that there was a press.</summary>
    public bool Serve(int now)
    {
        Press press = _button.Sample(_board.IsButtonDown, now);
        if (press == Press.Short)
        {
            TuneOrAbort();
        }
        else if (press == Press.Long)
        {
            StopOrRestart();
        }

        if (_step < 0 || now - _stepStart is < 0 or >= StepMicroseconds)
        {
            _stepStart = now;
            _step = (_step + 1) % Steps;
            _board.WriteLed(((Pattern() >> _step) & 1) != 0);
        }

        return press != Press.None;
    }

    // A refusal needs no answer here: the LED already shows the fault or the stop behind it.
    private void TuneOrAbort()
    {
        int choice = (int)_system.Values[DeviceKey.Button];
        if (_system.IsAny(LoopState.Tuning))
        {
            _commands.Tunes.AbortAll();
        }
        else
        {
            _commands.Tune(choice == ButtonTunesAll || _system.Values.IsCascade ? 0 : choice + 1);
        }
    }

    // Stopping comes first: while any output is live, a long press means nothing else.
    private void StopOrRestart()
    {
        if (_system.IsAny(LoopState.Fault) && AreAllParked())
        {
            _commands.Acknowledge(0);
        }
        else if (_system.IsStopped)
        {
            _commands.Start();
        }
        else
        {
            _commands.Stop();
        }
    }

    private bool AreAllParked()
    {
        Loop[] loops = _system.Loops;
        return !loops[0].IsLive && !loops[loops.Length - 1].IsLive;
    }

    private int Pattern() =>
        _system.IsAny(LoopState.Fault) ? FaultPattern
        : _system.IsStopped ? StoppedPattern
        : _system.IsAny(LoopState.Tuning) ? TuningPattern
        : _system.Loops[0].IsOscillating || _system.Loops[_system.Loops.Length - 1].IsOscillating ? OscillatingPattern
        : _commands.Tunes.WasNotApplied ? NotAppliedPattern
        : _system.IsAny(LoopState.Auto) ? AutoPattern
        : ManualPattern;
}
