using System;
using NanoTune.Firmware;
using NanoTune.Text;

namespace NanoTune.Boards.Virtual;

/// <summary>
/// The firmware on a <see cref="VirtualBoard"/>, one scan at a time. Between scans it gets only as many slices of design work as
/// an ESP32 would plausibly manage, so that a tune lasts about as long in virtual time as it would on a rig.
/// </summary>
public class VirtualDevice
{
    /// <summary>The virtual time that one slice of design work takes. It is an estimate, not a measurement on a board.</summary>
    public const int MicrosecondsPerSlice = 20_000;

    // Enough to debounce a press within one scan; more would only slow down the simulation of slow plants.
    private const int MostServesPerScan = 5;

    private int _microsecondsToScan;
    private int _workMicroseconds;
    private long _elapsedMicroseconds;

    /// <summary>Powers the board up.</summary>
    public VirtualDevice(VirtualBoard board)
    {
        Board = board;
        Device = new Device(board);
    }

    /// <summary>The board.</summary>
    public VirtualBoard Board { get; }

    /// <summary>The firmware.</summary>
    public Device Device { get; }

    /// <summary>The virtual time since power-up, in seconds.</summary>
    public double Time => _elapsedMicroseconds / 1e6;

    private int PeriodMicroseconds => (int)((Device.Period * 1e6) + 0.5);

    /// <summary>Runs one scan, then the time up to the next.</summary>
    public void Step()
    {
        int share = 1 + (PeriodMicroseconds / MostServesPerScan);
        do
        {
            Advance(share < MicrosecondsPerSlice ? MicrosecondsPerSlice : share);
        }
        while (_microsecondsToScan > 0);
    }

    /// <summary>Scans if that is due, serves the button and the links, and moves the clock on, but not past the next scan.</summary>
    public void Advance(int microseconds)
    {
        if (_microsecondsToScan == 0)
        {
            _microsecondsToScan = PeriodMicroseconds;
            Scan();
        }

        Device.Serve();
        int passed = Signal.Clamp(microseconds, 0, _microsecondsToScan);
        _microsecondsToScan -= passed;
        _elapsedMicroseconds += passed;
        Board.Microseconds += passed;
        _workMicroseconds += passed;
        while (_workMicroseconds >= MicrosecondsPerSlice && Device.Work())
        {
            _workMicroseconds -= MicrosecondsPerSlice;
        }

        // Idle time cannot be saved up.
        _workMicroseconds %= MicrosecondsPerSlice;
    }

    /// <summary>Runs for at least this long.</summary>
    public void Run(double seconds)
    {
        long end = _elapsedMicroseconds + (long)((seconds * 1e6) + 0.5);
        while (_elapsedMicroseconds < end)
        {
            Step();
        }
    }

    /// <summary>Holds the button down, lets it go, and runs until the firmware has seen that. The default is a short press.</summary>
    public void Press(double seconds = 0.2)
    {
        const double ReleaseSeconds = 0.1;
        Board.IsButtonDown = true;
        Run(seconds);
        Board.IsButtonDown = false;
        Run(ReleaseSeconds);
    }

    /// <summary>Runs a console line that must succeed, and gives what follows the <c>ok</c>.</summary>
    /// <exception cref="InvalidOperationException">The firmware refused it; the message holds the reply.</exception>
    public string Command(string line)
    {
        string reply = Device.Execute(line) ?? "ok";
        if (!reply.StartsWith("ok"))
        {
            throw new InvalidOperationException(line + ": " + reply);
        }

        return reply.Substring(2).Trim();
    }

    /// <summary>Sets a numeric setting, such as <c>1.kp</c>.</summary>
    /// <exception cref="InvalidOperationException">The firmware refused it.</exception>
    public void Set(string key, double value) => Command("set " + key + " " + NumberText.Format(value, NumberText.ExactDigits));

    /// <summary>Reads a numeric setting.</summary>
    /// <exception cref="InvalidOperationException">There is no such setting, or its value is not a number.</exception>
    public double Get(string key) =>
        NumberText.TryParse(Command("get " + key), out double value) ? value : throw new InvalidOperationException(key + " is not a number");

    /// <summary>Runs the firmware's scan.</summary>
    protected virtual void Scan() => Device.Scan();
}
