using System;
using System.Device.I2c;
using nanoFramework.Hardware.Esp32;
using NanoTune.Firmware;

namespace NanoTune.Boards.Esp32;

/// <summary>An ADS1115 at address 0x48, with input 1 on A0 and input 2 on A1. It reads on the same scale as the chip's converter.</summary>
/// <remarks>Each conversion is started on its own, with the whole configuration, so a converter that has lost power recovers.</remarks>
internal sealed class Ads1115 : IInput
{
    public const int ConversionMicroseconds = 40_000;

    // A conversion at 32 a second, with the clock a tenth slow, as the data sheet allows.
    private const int ReadyMicroseconds = 36_000;

    // A transfer on a stuck bus stalls every thread for a second. After two in a row, the next try waits.
    private const int RetryMicroseconds = 10_000_000;

    private const int Address = 0x48;
    private const byte ConversionRegister = 0;
    private const byte ConfigRegister = 1;

    // Start one conversion, of A0 against ground, on the 4.096 V range; 32 a second, with no comparator.
    private const int ConfigHigh = 0b1_100_001_1;
    private const byte ConfigLow = 0b010_000_11;
    private const int InputShift = 4;

    // In counts of 125 µV, the chip's converter nominally starts at 0.142 V and spans 3.3 V.
    private const int ZeroCounts = 1_136;
    private const int SpanCounts = 26_400;

    private readonly I2cDevice _device;
    private readonly byte[] _bytes = new byte[3];
    private readonly int[] _readings = new int[2];
    private readonly int _channels;
    private int _channel;
    private int _due;
    private bool _isConverting;

    /// <summary>Reads input 1 if bit 0 of <paramref name="channels"/> is set, and input 2 if bit 1 is.</summary>
    public Ads1115(int channels)
    {
        Configuration.SetPinFunction(Pins.I2cData, DeviceFunction.I2C1_DATA);
        Configuration.SetPinFunction(Pins.I2cClock, DeviceFunction.I2C1_CLOCK);
        _device = new I2cDevice(new I2cConnectionSettings(1, Address, I2cBusSpeed.StandardMode));
        _channels = channels;
        _channel = channels == 2 ? 1 : 0;
        _readings[0] = _readings[1] = -(int)Fault.NoSensor;
        _due = (int)HighResTimer.GetCurrent();
    }

    public int Read(int channel) => _readings[channel];

    public bool Sample(int now, int conversions)
    {
        if (now - _due < 0)
        {
            return false;
        }

        Fault fault = Exchange();
        bool staysStuck = fault == Fault.BusStuck && _readings[0] == -(int)fault && _readings[1] == -(int)fault;
        _isConverting = fault == Fault.None;
        if (!_isConverting)
        {
            _readings[0] = _readings[1] = -(int)fault;
        }

        // The clock is read again, because the transfer may have stalled.
        _due = (int)HighResTimer.GetCurrent() + (staysStuck ? RetryMicroseconds : ReadyMicroseconds);
        return true;
    }

    // Collects the conversion that is under way, and starts the next.
    private Fault Exchange()
    {
        try
        {
            I2cTransferStatus status = _isConverting ? Collect() : I2cTransferStatus.FullTransfer;
            return (status == I2cTransferStatus.FullTransfer ? Start() : status) switch
            {
                I2cTransferStatus.FullTransfer => Fault.None,
                I2cTransferStatus.ClockStretchTimeout => Fault.BusStuck,
                _ => Fault.NoSensor,
            };
        }
        catch (Exception)
        {
            return Fault.ReadingFailed;
        }
    }

    private I2cTransferStatus Collect()
    {
        _bytes[0] = ConversionRegister;
        I2cTransferStatus status = _device.WriteRead(new SpanByte(_bytes, 0, 1), new SpanByte(_bytes, 1, 2)).Status;
        if (status == I2cTransferStatus.FullTransfer)
        {
            int counts = ((_bytes[1] << 24) >> 16) | _bytes[2];
            _readings[_channel] = (int)((long)Signal.Clamp(counts - ZeroCounts, 0, SpanCounts) * Signal.Span / SpanCounts);
            _channel = _channels == 3 ? 1 - _channel : _channel;
        }

        return status;
    }

    private I2cTransferStatus Start()
    {
        _bytes[0] = ConfigRegister;
        _bytes[1] = (byte)(ConfigHigh | (_channel << InputShift));
        _bytes[2] = ConfigLow;
        return _device.Write(new SpanByte(_bytes)).Status;
    }
}
