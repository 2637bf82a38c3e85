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
            Changes += value == _level ? 0 : 1;
            HighestLevel = value > HighestLevel ? value : HighestLevel;
            IsDriven = true;
            _level = value;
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
