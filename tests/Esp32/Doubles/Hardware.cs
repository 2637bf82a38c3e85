using NanoTune.Tests.Esp32;

namespace nanoFramework.Hardware.Esp32;

public enum DeviceFunction
{
    None,
    PWM1,
    PWM2,
    PWM3,
    PWM4,
    COM2_TX,
    COM2_RX,
    COM2_RTS,
    COM3_TX,
    COM3_RX,
    COM3_RTS,
    I2C1_DATA,
    I2C1_CLOCK,
}

public static class Configuration
{
    public static void SetPinFunction(int pin, DeviceFunction value) => Chip.Pad(pin).Function = value;
}

public static class HighResTimer
{
    /// <summary>Takes a microsecond, so that a wait on it ends.</summary>
    public static ulong GetCurrent() => (ulong)Chip.Microseconds++;
}
