using System;

namespace NanoTune.Firmware;

/// <summary>The whole controller, on any <see cref="IBoard"/>. It has one thread and no clock of its own.</summary>
/// <remarks>
/// In real time, call <see cref="Poll"/> for ever. In lock step with a simulation, call <see cref="Scan"/> once a period, and
/// <see cref="Serve"/> and <see cref="Work"/> in between. No exception escapes any of these: it trips every loop instead.
/// </remarks>
public sealed class Device
{
    private const int Jobs = 3;

    private readonly IBoard _board;
    private readonly DeviceCommands _commands;
    private readonly ControlSystem _system;
    private readonly ScanClock _clock;
    private readonly FrontPanel _panel;
    private readonly Telemetry _telemetry;
    private readonly ConsoleCommands _console;
    private readonly ConsolePort? _consolePort;
    private readonly ModbusServer? _modbus;
    private int _nextJob;

    /// <summary>Puts the outputs at their safe values, and takes the board's presets and then the stored settings.</summary>
    /// <exception cref="ArgumentException">The board has neither 1 nor 2 loops, or one of its presets is refused.</exception>
    public Device(IBoard board)
    {
        if (board.LoopCount is < 1 or > SettingValues.Loops)
        {
            throw new ArgumentException("A board has 1 or 2 loops.");
        }

        _board = board;
        _commands = new DeviceCommands(board);
        _system = _commands.System;
        _clock = _system.Clock;
        _panel = new FrontPanel(board, _commands);
        _telemetry = new Telemetry(_system);
        _console = new ConsoleCommands(_commands, _telemetry);
        _consolePort = board.ConsoleLink == null
            ? null
            : new ConsolePort(board.ConsoleLink, new ConsoleSession(_commands, _console), _telemetry);
        _modbus = board.ModbusLink == null ? null : new ModbusServer(board.ModbusLink, _commands);

        SettingValues tableDefaults = _system.Values;
        ApplyPresets();
        _commands.PowerUp(tableDefaults);
    }

    /// <summary>The scan period in seconds.</summary>
    public double Period => _system.Values.Period;

    /// <summary>How many loops the board has.</summary>
    public int LoopCount => _system.Loops.Length;

    /// <summary>Whether a long press or <c>stop</c> holds the outputs at their safe values.</summary>
    public bool IsStopped => _system.IsStopped;

    /// <summary>How long the caller of <see cref="Poll"/> may sleep without making a scan late. To catch every press, sleep 10 ms at most.</summary>
    public int MicrosecondsToNextScan => _clock.TimeToRun(_board.Microseconds);

    internal ControlSystem System => _system;

    /// <summary>Loop 1 or 2.</summary>
    public Loop GetLoop(int number) =>
        number >= 1 && number <= _system.Loops.Length ? _system.Loops[number - 1] : throw new ArgumentOutOfRangeException(nameof(number));

    /// <summary>Runs the scan if it is due, or else the button, the LED and one slice of other work. False means that the caller may sleep.</summary>
    public bool Poll()
    {
        try
        {
            int now = _board.Microseconds;
            if (_clock.TimeToRun(now) == 0)
            {
                RunOnTime(now);
                return true;
            }

            return _panel.Serve(now) || (_clock.HasRoom(now) && RunSlice(now));
        }
        catch (Exception error)
        {
            _system.Crash(error);
            return false;
        }
    }

    /// <summary>Runs one scan now: inputs, protections, control and outputs. It allocates nothing.</summary>
    public void Scan()
    {
        try
        {
            _system.Scan(_clock.Tick());
        }
        catch (Exception error)
        {
            _system.Crash(error);
        }
    }

    /// <summary>Hands over and stores an ended tune at once, then serves the button, the LED and a slice of each link. False means that the links are idle.</summary>
    public bool Serve()
    {
        try
        {
            int now = _board.Microseconds;
            _commands.Tunes.Conclude();
            while (_commands.Tunes.StoreInSlices())
            {
            }

            _panel.Serve(now);
            return RunJob(0, now) | RunJob(1, now);
        }
        catch (Exception error)
        {
            _system.Crash(error);
            return false;
        }
    }

    /// <summary>
    /// Does one slice of a gain schedule's work, or of a tune's design, hand-over or storing. False means that there was none.
    /// </summary>
    public bool Work()
    {
        try
        {
            return Compute();
        }
        catch (Exception error)
        {
            _system.Crash(error);
            return false;
        }
    }

    /// <summary>Carries out one console line and gives its reply; null for an empty line.</summary>
    public string? Execute(string line)
    {
        ConsoleSession session = new(_commands, _console);
        for (int i = 0; i < line.Length; i++)
        {
            session.Add(line[i]);
        }

        string? reply = session.EndLine();
        for (string? part = session.NextPart(); part != null; part = session.NextPart())
        {
            reply += part;
        }

        return reply;
    }

    /// <summary>The latest scan's telemetry line, for a caller that stands in for the console link; null when there is none to send.</summary>
    public string? TakeTelemetry() => _telemetry.Take();

    private void ApplyPresets()
    {
        foreach (string preset in _board.Presets)
        {
            string? reply = Execute(preset);
            if (reply != null && reply.StartsWith("err"))
            {
                throw new ArgumentException("The preset '" + preset + "' was refused: " + reply);
            }
        }
    }

    private void RunOnTime(int now)
    {
        if (_clock.TimeToScan(now) > 0)
        {
            _clock.NoteWatch(now);
            _system.Watch();
            return;
        }

        if (_clock.BeginScan(now))
        {
            _system.Halt(Fault.Overrun);
        }

        Scan();
        now = _board.Microseconds;
        _clock.EndScan(now);

        // One slice follows every scan. Even when the scans leave no time, the user must be able to reach the device and slow them down.
        _panel.Serve(now);
        RunSlice(now);
    }

    private bool RunSlice(int now)
    {
        for (int tried = 0; tried < Jobs; tried++)
        {
            _nextJob = (_nextJob + 1) % Jobs;
            if (RunJob(_nextJob, now))
            {
                _clock.NoteSlice(_board.Microseconds - now);
                return true;
            }
        }

        return false;
    }

    private bool RunJob(int job, int now) => job switch
    {
        0 => _consolePort != null && _consolePort.Serve(),
        1 => _modbus != null && _modbus.Serve(now),
        _ => Compute(),
    };

    private bool Compute() => _system.FollowSchedules() || _commands.Tunes.Work();
}
