using NanoTune.Tests.Esp32;

namespace System.Device.Gpio;

public delegate void PinValueChangedEventHandler(object sender, EventArgs e);

public enum PinMode
{
    Input,
    InputPullDown,
    InputPullUp,
    Output,
}

/// <summary>A struct in the real package, so each one costs an allocation.</summary>
public enum PinValue
{
    Low,
    High,
}

public sealed class GpioController
{
    public GpioPin OpenPin(int pinNumber, PinMode mode)
    {
        bool isFlashOrDebugger = pinNumber is 1 or 3 or (>= 6 and <= 11);
        if (isFlashOrDebugger || Chip.Pad(pinNumber).Gpio != null)
        {
            throw new InvalidOperationException("The pin is in use.");
        }

        if (pinNumber >= 34 && mode != PinMode.Input)
        {
            throw new ArgumentException("GPIO34 to GPIO39 are inputs without pull resistors.");
        }

        return Chip.Pad(pinNumber).Gpio = new GpioPin(Chip.Pad(pinNumber), mode);
    }
}

public sealed class GpioPin
{
    private readonly Pad _pad;
    private readonly PinMode _mode;

    internal GpioPin(Pad pad, PinMode mode)
    {
        _pad = pad;
        _mode = mode;
        if (mode == PinMode.Output)
        {
            pad.Level = 0;
        }
    }

    public event PinValueChangedEventHandler? ValueChanged;

    public PinValue Read()
    {
        Chip.Allocations++;
        return _mode == PinMode.InputPullUp && !_pad.IsGrounded ? PinValue.High : PinValue.Low;
    }

    public void Write(PinValue value)
    {
        Chip.Allocations++;
        _pad.Level = (int)value;
    }

    public void Toggle() => _pad.Level = 1 - _pad.Level;

    internal void RaiseEdge()
    {
        Chip.Allocations++;
        ValueChanged?.Invoke(this, EventArgs.Empty);
    }
}
