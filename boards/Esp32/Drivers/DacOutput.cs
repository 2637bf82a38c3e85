using System;
using System.Device.Dac;

namespace NanoTune.Boards.Esp32;

/// <summary>A voltage from the 8-bit converter. It is opened once and never disposed, because the runtime would free the wrong channel.</summary>
internal sealed class DacOutput : IAnalogOutput
{
    private const int FirstPin = 25;

    // The runtime masks the value, so 256 would give 0 V.
    private const int FullScale = 255;

    private readonly DacChannel _channel;

    public DacOutput(int pin)
    {
        if (pin is not (FirstPin or FirstPin + 1))
        {
            throw new ArgumentException("GPIO" + pin + " has no DAC; use GPIO25 or GPIO26.");
        }

        _channel = DacController.GetDefault().OpenChannel(pin - FirstPin);
        _channel.WriteValue(0);
    }

    public void Write(int signal) => _channel.WriteValue((ushort)(((signal * FullScale) + (Signal.Span / 2)) / Signal.Span));
}
