using nanoFramework.Hardware.Esp32;
using NanoTune.Tests.Esp32;

namespace System.Device.Pwm;

public sealed class PwmChannel
{
    private readonly Pad _pad;
    private readonly int _hertz;
    private uint _tenThousandths;
    private bool _isRouted;

    private PwmChannel(Pad pad, int hertz, double duty)
    {
        _pad = pad;
        _hertz = hertz;
        DutyCycle = duty;
    }

    /// <summary>Truncates, throws outside 0 to 1, and has no effect after any channel's <see cref="Stop"/>.</summary>
    public double DutyCycle
    {
        get => _tenThousandths / 10000.0;
        set
        {
            _tenThousandths = value is < 0 or > 1 ? throw new ArgumentException("The duty is out of range.") : (uint)(value * 10000);
            if (Chip.IsPwmStarted && _isRouted)
            {
                Apply();
            }
        }
    }

    /// <summary>Gives null for a pin without a PWM function.</summary>
    public static PwmChannel? CreateFromPin(int pin, int frequency = 400, double dutyCyclePercentage = 0.5) =>
        Chip.Pad(pin).Function is >= DeviceFunction.PWM1 and <= DeviceFunction.PWM4 ? new PwmChannel(Chip.Pad(pin), frequency, dutyCyclePercentage) : null;

    /// <summary>Also sets the frequency of the channel that shares the timer.</summary>
    public void Start()
    {
        Chip.TimerHertz[(_pad.Function - DeviceFunction.PWM1) / 2] = _hertz;
        Chip.IsPwmStarted = _isRouted = true;
        Apply();
    }

    public void Stop()
    {
        Chip.IsPwmStarted = false;
        _pad.Level = 0;
    }

    // The product wraps at 19 bits of resolution, as the runtime's does.
    private void Apply()
    {
        uint steps = 1 << 19;
        while (80_000_000 / _hertz <= steps)
        {
            steps /= 2;
        }

        _pad.Level = unchecked(steps * _tenThousandths) / 10000 / (double)steps;
    }
}
