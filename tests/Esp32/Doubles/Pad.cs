using System;
using System.Collections;
using System.Device.Gpio;
using nanoFramework.Hardware.Esp32;

namespace NanoTune.Tests.Esp32;

/// <summary>Gives one conversion, or throws.</summary>
public delegate int Conversion();

/// <summary>One pin of the pretend chip.</summary>
public sealed class Pad
{
    private double _level;
    private bool _isGrounded;

    public DeviceFunction Function { get; set; }

    public GpioPin? Gpio { get; set; }

    public bool IsDacOpen { get; set; }

    /// <summary>Whether a UART is listening to it.</summary>
    public bool IsRouted { get; set; }

    public bool IsPulledUp { get; set; }

    /// <summary>Whether something outside drives it high, as an idle serial adapter does.</summary>
    public bool IsHeldHigh { get; set; }

    /// <summary>Runs after each change of <see cref="Level"/>.</summary>
    public Action? OnChange { get; set; }

    /// <summary>The times, in microseconds, of the edges that something outside has made or will make. The first is a rising one.</summary>
    public ArrayList Edges { get; } = new();

    /// <summary>The periods of a square wave that have arrived, and the fraction of the next.</summary>
    public double Pulses { get; set; }

    /// <summary>What a peripheral on this pin throws when it is read.</summary>
    public Exception? Failure { get; set; }

    public Conversion Convert { get; set; } = () => 0;

    public bool IsDriven { get; private set; }

    public double HighestLevel { get; private set; }

    public int Changes { get; private set; }

    /// <summary>The mean voltage that the chip drives, as a share of the supply.</summary>
    public double Level
    {
        get => _level;
        set
        {
            bool changes = value != _level;
            HighestLevel = value > HighestLevel ? value : HighestLevel;
            IsDriven = true;
            _level = value;
            if (changes)
            {
                Changes++;
                OnChange?.Invoke();
            }
        }
    }

    /// <summary>Whether a switch or a jumper ties the pin to ground.</summary>
    public bool IsGrounded
    {
        get => _isGrounded;
        set
        {
            _isGrounded = value;
            Gpio?.RaiseEdge();
        }
    }
}
