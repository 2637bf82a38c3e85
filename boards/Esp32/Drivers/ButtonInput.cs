using System.Device.Gpio;

namespace NanoTune.Boards.Esp32;

/// <summary>A push button to ground. The firmware debounces it.</summary>
/// <remarks>
/// <c>GpioPin.Read</c> allocates, so polling would fill the heap every few seconds. The pin is read only after an edge instead.
/// The event's own level is not trusted: in a burst of bounces it may be stale.
/// </remarks>
internal sealed class ButtonInput
{
    private readonly GpioPin _pin;

    public ButtonInput(GpioController gpio, int pin)
    {
        _pin = gpio.OpenPin(pin, PinMode.InputPullUp);
        _pin.ValueChanged += (_, _) => IsDown = ReadPin();
    }

    /// <summary>A button that is held from the start does not count, since that asks for the debugger and not for a tune.</summary>
    public bool IsDown { get; private set; }

    /// <summary>Whether the button is down now. It allocates.</summary>
    public bool ReadPin() => _pin.Read() == PinValue.Low;
}
