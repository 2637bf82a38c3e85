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
        bool isFlash = pinNumber is >= 6 and <= 11;
        if (isFlash || Chip.Pad(pinNumber).Gpio != null)
        {
            throw new InvalidOperationException("The pin is in use.");
        }

        if (pinNumber >= 34 && mode != PinMode.Input)
        {
            throw new ArgumentException("GPIO34 to GPIO39 are inputs without pull resistors.");
        }

        return Chip.Pad(pinNumber).Gpio = new GpioPin(Chip.Pad(pinNumber), mode);
    }

    /// <summary>Leaves the pin floating.</summary>
    public void ClosePin(int pinNumber)
    {
        Chip.Pad(pinNumber).Gpio = Chip.Pad(pinNumber).Gpio == null ? throw new InvalidOperationException("The pin is not open.") : null;
        Chip.Pad(pinNumber).IsPulledUp = false;
    }
}

public sealed class GpioPin
{
    private readonly Pad _pad;

    internal GpioPin(Pad pad, PinMode mode)
    {
        _pad = pad;

        // Opening a pin resets its pad, which cuts it off from any peripheral.
        pad.IsRouted = false;
        pad.IsPulledUp = mode == PinMode.InputPullUp;
        if (mode == PinMode.Output)
        {
            pad.Level = 0;
        }
    }

    public event PinValueChangedEventHandler? ValueChanged;

    public PinValue Read()
    {
        Chip.Allocations++;
        return (_pad.IsPulledUp || _pad.IsHeldHigh) && !_pad.IsGrounded ? PinValue.High : PinValue.Low;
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
