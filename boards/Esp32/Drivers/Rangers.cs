using System;
using System.Device.Gpio;
using nanoFramework.Hardware.Esp32;
using nanoFramework.Hardware.Esp32.Rmt;
using NanoTune.Firmware;

namespace NanoTune.Boards.Esp32;

/// <summary>One or two ultrasonic rangers, HC-SR04 or JSN-SR04T, on one trigger pin. The RMT peripheral times each echo.</summary>
/// <remarks>
/// The RMT hands a recording over once its pin has stood still for the idle time. A ranger that hears nothing holds the pin high for 38 or
/// 60 ms, so the idle time is longer than both, and the next ping waits for such a recording to end. No recording at all means no ranger.
/// </remarks>
internal sealed class Rangers : IInput
{
    public const int PingMicroseconds = 100_000;

    // Keeps a pass of the main loop that comes a little early from putting the ping off by a whole tick.
    private const int SlackMicroseconds = 2_000;
    private const int GiveUpMicroseconds = 150_000;

    // The data sheets ask for 10; some JSN-SR04T boards need more.
    private const int TriggerMicroseconds = 25;

    // The 80 MHz clock is divided to ticks of 2 µs, so that a duration's 15 bits hold the idle time.
    private const byte ClockDivider = 160;
    private const ushort IdleTicks = 32_000;

    // There and back at 343 m/s, the speed of sound at 20 °C.
    private const double TicksPerCentimetre = 2 / 0.0343 / 2;
    private const int ShortestTicks = (int)(1.5 * TicksPerCentimetre);
    private const int LongestTicks = (int)(600 * TicksPerCentimetre);

    // The numbers that are kept for each channel.
    private const int Reading = 0;
    private const int EmptyTicks = 2;
    private const int SpanTicks = 4;

    private readonly OutputPin _trigger;
    private readonly ReceiverChannel?[] _echoes = new ReceiverChannel?[2];
    private readonly int[] _state = new int[6];
    private readonly int _channels;
    private int _awaited;
    private int _pingedAt;

    /// <summary>Opens a ranger for input 1 if bit 0 of <paramref name="channels"/> is set, and for input 2 if bit 1 is.</summary>
    public Rangers(GpioController gpio, int channels)
    {
        _trigger = new OutputPin(gpio, Pins.RangerTrigger);
        _channels = channels;
        for (int channel = 0; channel < 2; channel++)
        {
            _state[Reading + channel] = -(int)Fault.NoSensor;
            _echoes[channel] = ((channels >> channel) & 1) == 0 ? null : Listen(Pins.Input1 + channel);
        }

        Ping();
    }

    /// <summary>Sets the distances, in centimetres, that read 0 and 100 %.</summary>
    public void Calibrate(int channel, double empty, double full)
    {
        _state[EmptyTicks + channel] = (int)((empty * TicksPerCentimetre) + 0.5);
        _state[SpanTicks + channel] = _state[EmptyTicks + channel] - (int)((full * TicksPerCentimetre) + 0.5);
    }

    public int Read(int channel) => _state[Reading + channel];

    public bool Sample(int now, int conversions)
    {
        // The clock may have been read before the ping, when the two inputs share this driver.
        int waited = now - _pingedAt;
        if (waited is > -PingMicroseconds and < PingMicroseconds - SlackMicroseconds)
        {
            return false;
        }

        for (int channel = 0; channel < 2; channel++)
        {
            if (((_awaited >> channel) & 1) != 0 && Collect(channel, waited is < 0 or >= GiveUpMicroseconds))
            {
                _awaited &= ~(1 << channel);
            }
        }

        if (_awaited == 0)
        {
            Ping();
        }

        return true;
    }

    private static ReceiverChannel Listen(int pin)
    {
        // The default timeout would stall every thread for a second whenever there is no echo.
        ReceiverChannel echo = new(new ReceiverChannelSettings(pin)
        {
            ClockDivider = ClockDivider,
            IdleThreshold = IdleTicks,
            ReceiveTimeout = TimeSpan.Zero,
        });
        echo.Start(true);
        return echo;
    }

    private void Ping()
    {
        _trigger.Write(true);
        _pingedAt = (int)HighResTimer.GetCurrent();
        while ((int)HighResTimer.GetCurrent() - _pingedAt < TriggerMicroseconds)
        {
        }

        _trigger.Write(false);
        _awaited = _channels;
    }

    // False means that the recording may yet come.
    private bool Collect(int channel, bool isLastChance)
    {
        int reading = -(int)Fault.NoSensor;
        try
        {
            // Noise may have left recordings of its own. The latest echo counts.
            for (RmtCommand[]? pulses = _echoes[channel]!.GetAllItems(); pulses != null; pulses = _echoes[channel]!.GetAllItems())
            {
                int level = ToLevel(channel, pulses[0].Level0 ? pulses[0].Duration0 : pulses[0].Duration1);
                reading = level < 0 && reading >= 0 ? reading : level;
            }
        }
        catch (Exception)
        {
            reading = Signal.Invalid;
        }

        if (reading == -(int)Fault.NoSensor && !isLastChance)
        {
            return false;
        }

        _state[Reading + channel] = reading;
        return true;
    }

    // An echo from well below the tank's floor has bounced about. Taken as an empty tank, it would run the pump flat out.
    private int ToLevel(int channel, int ticks)
    {
        int span = _state[SpanTicks + channel];
        int height = _state[EmptyTicks + channel] - ticks;
        return ticks is < ShortestTicks or > LongestTicks || height < -span / 4
            ? -(int)Fault.NoEcho
            : (int)((long)Signal.Clamp(height, 0, span) * Signal.Span / span);
    }
}
