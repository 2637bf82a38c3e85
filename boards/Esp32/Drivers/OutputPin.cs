using System.Device.Gpio;

namespace NanoTune.Boards.Esp32;

/// <summary>A digital output that starts low.</summary>
internal sealed class OutputPin
{
    private readonly GpioPin _pin;

    public OutputPin(GpioController gpio, int pin) => _pin = gpio.OpenPin(pin, PinMode.Output);

    public bool IsHigh { get; private set; }

    public void Write(bool high)
    {
        // GpioPin.Write takes a struct, which the interpreter would allocate on every scan.
        if (high != IsHigh)
        {
            _pin.Toggle();
            IsHigh = high;
        }
    }
}
