using System;
using System.Collections;

namespace NanoTune.Tests.Esp32;

/// <summary>
/// The state of a pretend ESP32, which the doubles of nanoFramework's packages act on and the tests set and inspect.
/// The doubles keep to the core library, so that tests/Guards can compile the board against them.
/// </summary>
public static class Chip
{
    public const int TickMicroseconds = 10_000;

    private static Pad[] _pads = new Pad[0];

    public static long Microseconds { get; set; }

    /// <summary>How long the program has been held up in calls that wait.</summary>
    public static long BlockedMicroseconds { get; private set; }

    /// <summary>Heap allocations that the real packages would have made for structs and events.</summary>
    public static int Allocations { get; set; }

    /// <summary>The runtime's one flag for all PWM channels.</summary>
    public static bool IsPwmStarted { get; set; }

    /// <summary>The frequency of each pair of PWM channels.</summary>
    public static int[] TimerHertz { get; private set; } = new int[0];

    /// <summary>The serial ports that are open.</summary>
    public static ArrayList Ports { get; private set; } = new();

    /// <summary>The files on I:\.</summary>
    public static ArrayList Files { get; private set; } = new();

    /// <summary>What is on the I2C bus, if anything.</summary>
    public static II2cTarget? I2cTarget { get; set; }

    /// <summary>Whether something holds a line of the I2C bus low.</summary>
    public static bool IsI2cStuck { get; set; }

    /// <summary>What a collection finds free.</summary>
    public static int FreeBytes { get; set; }

    public static int Collections { get; set; }

    public static int Compactions { get; set; }

    /// <summary>Whether the runtime prints a line at each collection, as it does by default.</summary>
    public static bool ReportsCollections { get; set; }

    /// <summary>Runs at the end of every sleep.</summary>
    public static Action? OnWake { get; set; }

    public static Pad Pad(int pin) => _pads[pin];

    public static void Block(long microseconds)
    {
        Microseconds += microseconds;
        BlockedMicroseconds += microseconds;
    }

    /// <summary>The pin that has this function, or -1.</summary>
    public static int PinOf(nanoFramework.Hardware.Esp32.DeviceFunction function)
    {
        for (int pin = 0; pin < _pads.Length; pin++)
        {
            if (_pads[pin].Function == function)
            {
                return pin;
            }
        }

        return -1;
    }

    /// <summary>A new board, with nothing wired and an empty flash.</summary>
    public static void Replace()
    {
        Files = new ArrayList();
        FreeBytes = 40_000;
        I2cTarget = null;
        IsI2cStuck = false;
        _pads = new Pad[40];
        for (int pin = 0; pin < _pads.Length; pin++)
        {
            _pads[pin] = new Pad();
        }

        RestartRuntime();
        Microseconds = 0;
    }

    /// <summary>A restart of the interpreter alone, as after a deployment. PWM and the DAC carry on as they were.</summary>
    public static void RestartRuntime()
    {
        Ports = new ArrayList();
        TimerHertz = new int[2];
        BlockedMicroseconds = 0;
        Allocations = Collections = Compactions = 0;
        ReportsCollections = true;
        OnWake = null;
        foreach (Pad pad in _pads)
        {
            pad.Gpio = null;
            pad.Function = default;
        }
    }
}
