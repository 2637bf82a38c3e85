using nanoFramework.Hardware.Esp32;
using NanoTune.Tests.Esp32;

namespace System.Device.I2c;

public enum I2cBusSpeed
{
    StandardMode,
    FastMode,
}

public enum I2cTransferStatus
{
    UnknownError,
    FullTransfer,
    ClockStretchTimeout,
    PartialTransfer,
    SlaveAddressNotAcknowledged,
}

public struct I2cTransferResult
{
    public I2cTransferStatus Status { get; internal set; }
}

public sealed class I2cConnectionSettings
{
    public I2cConnectionSettings(int busId, int deviceAddress, I2cBusSpeed busSpeed)
    {
        BusId = busId;
        DeviceAddress = deviceAddress;
        BusSpeed = busSpeed;
    }

    public int BusId { get; }

    public int DeviceAddress { get; }

    public I2cBusSpeed BusSpeed { get; }
}

/// <summary>A transfer allocates, reports a failure by its status alone, and on a stuck bus stalls every thread for a second.</summary>
public sealed class I2cDevice
{
    private const int TimeoutMicroseconds = 1_000_000;

    private readonly I2cConnectionSettings _settings;

    /// <summary>Fails unless the bus has been given pins that are not open as GPIOs. Its default ones are the console adapter's.</summary>
    public I2cDevice(I2cConnectionSettings settings)
    {
        int data = Chip.PinOf(DeviceFunction.I2C1_DATA);
        int clock = Chip.PinOf(DeviceFunction.I2C1_CLOCK);
        bool isFree = settings.BusId == 1 && data >= 0 && clock >= 0 && Chip.Pad(data).Gpio == null && Chip.Pad(clock).Gpio == null;
        _settings = isFree && Chip.Pad(data).Failure == null
            ? settings
            : throw new InvalidOperationException("The bus is unavailable.");
    }

    public I2cTransferResult Write(SpanByte buffer) => WriteRead(buffer, new SpanByte(new byte[0]));

    public I2cTransferResult WriteRead(SpanByte writeBuffer, SpanByte readBuffer)
    {
        Chip.Allocations++;
        if (Chip.IsI2cStuck)
        {
            Chip.Block(TimeoutMicroseconds);
            return new I2cTransferResult { Status = I2cTransferStatus.ClockStretchTimeout };
        }

        // Nine clocks for each byte, the addresses included.
        Chip.Microseconds += 9 * (writeBuffer.Length + readBuffer.Length + 2) * (_settings.BusSpeed == I2cBusSpeed.StandardMode ? 10 : 3);
        bool answers = Chip.I2cTarget != null && Chip.I2cTarget.Transfer(_settings.DeviceAddress, writeBuffer, readBuffer);
        return new I2cTransferResult { Status = answers ? I2cTransferStatus.FullTransfer : I2cTransferStatus.SlaveAddressNotAcknowledged };
    }
}
