using System;
using System.Device.Pwm;
using nanoFramework.Hardware.Esp32;

namespace NanoTune.Boards.Esp32;

/// <summary>A pump's speed or, through a filter, a voltage.</summary>
/// <remarks>It is never stopped or disposed: <c>Stop</c> freezes the other channels' duty, and <c>Dispose</c> leaves this one running.</remarks>
internal sealed class PwmOutput : IAnalogOutput
{
    // Below about 152 Hz the runtime's duty arithmetic overflows.
    private const int LowestHertz = 200;
    private const int DutySteps = 10000;

    private readonly PwmChannel _channel;

    /// <summary>PWM1 and PWM2 share a timer, hence a frequency, as do PWM3 and PWM4.</summary>
    public PwmOutput(int pin, DeviceFunction function, int hertz)
    {
        if (hertz < LowestHertz)
        {
            throw new ArgumentException("PWM at " + hertz + " Hz loses the top of its range; use at least " + LowestHertz + " Hz.");
        }

        Configuration.SetPinFunction(pin, function);

        // The default duty is 50 %.
        _channel = PwmChannel.CreateFromPin(pin, hertz, 0) ?? throw new ArgumentException("GPIO" + pin + " has no PWM function.");
        _channel.Start();
    }

    public void Write(int signal)
    {
        // The runtime truncates to whole steps, so half a step more rounds.
        double duty = (signal * (1.0 / Signal.Span)) + (0.5 / DutySteps);
        _channel.DutyCycle = duty < 1 ? duty : 1;
    }
}
