using System.IO.Ports;
using nanoFramework.Hardware.Esp32;
using NanoTune.Firmware;

namespace NanoTune.Boards.Esp32;

/// <summary>A UART that never makes the scan wait. COM1 belongs to the debugger, which leaves COM2 and COM3.</summary>
internal sealed class SerialLink : ISerialLink
{
    private const int ConsoleBaud = 115200;
    private const int ModbusBaud = 19200;
    private const int ReceiveBytes = 1024;

    // SerialPort.Write waits once the 128-byte hardware queue is full, and cannot say how full it is. So time tells.
    private const int TransmitBytes = 120;

    private readonly SerialPort _port;
    private int _byteMicroseconds;
    private long _emptyAtMicroseconds;

    private SerialLink(string name, int baud, Parity parity, SerialMode mode)
    {
        _port = new SerialPort(name) { Mode = mode, ReadBufferSize = ReceiveBytes };
        _port.Open();

        // A threshold out of reach keeps the runtime from allocating an event for each arrival.
        _port.ReceivedBytesThreshold = int.MaxValue;
        SetFormat(baud, parity);
    }

    /// <summary>115200 baud, 8N1.</summary>
    public static SerialLink OpenConsole()
    {
        Configuration.SetPinFunction(Pins.ConsoleTx, DeviceFunction.COM2_TX);
        Configuration.SetPinFunction(Pins.ConsoleRx, DeviceFunction.COM2_RX);
        return new SerialLink("COM2", ConsoleBaud, Parity.None, SerialMode.Normal);
    }

    /// <summary>19200 baud, 8E1, until the settings say otherwise. The UART itself turns an RS-485 transceiver round.</summary>
    public static SerialLink OpenModbus()
    {
        Configuration.SetPinFunction(Pins.ModbusTx, DeviceFunction.COM3_TX);
        Configuration.SetPinFunction(Pins.ModbusRx, DeviceFunction.COM3_RX);
        Configuration.SetPinFunction(Pins.ModbusDriverEnable, DeviceFunction.COM3_RTS);
        return new SerialLink("COM3", ModbusBaud, Parity.Even, SerialMode.RS485);
    }

    /// <summary>Sets the speed and the parity. There are always eight data bits and one stop bit.</summary>
    public void SetFormat(int baud, Parity parity)
    {
        _port.BaudRate = baud;
        _port.Parity = parity;
        _byteMicroseconds = ((parity == Parity.None ? 10 : 11) * 1_000_000 / baud) + 1;
    }

    public int Read(byte[] buffer, int offset, int count)
    {
        // SerialPort.Read waits for every byte that it is asked for.
        int arrived = _port.BytesToRead;
        count = arrived < count ? arrived : count;
        return count > 0 ? _port.Read(buffer, offset, count) : 0;
    }

    public int Write(byte[] buffer, int offset, int count)
    {
        long backlog = _emptyAtMicroseconds - (long)HighResTimer.GetCurrent();
        int room = backlog > 0 ? TransmitBytes - (int)(backlog / _byteMicroseconds) : TransmitBytes;
        count = room < count ? room : count;
        if (count <= 0)
        {
            return 0;
        }

        _port.Write(buffer, offset, count);

        // The clock is read again, because a pause before the write would have let the queue run dry.
        long now = (long)HighResTimer.GetCurrent();
        _emptyAtMicroseconds = (_emptyAtMicroseconds > now ? _emptyAtMicroseconds : now) + (count * _byteMicroseconds);
        return count;
    }
}
