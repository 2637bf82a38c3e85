using System.Collections;
using nanoFramework.Hardware.Esp32;
using NanoTune.Tests.Esp32;

namespace System.IO.Ports;

public enum Parity
{
    None,
    Odd,
    Even,
}

public enum SerialMode
{
    Normal,
    RS485,
}

public sealed class SerialPort
{
    private const int FifoBytes = 128;

    private readonly ArrayList _received = new();
    private int _readBufferSize = 256;
    private double _emptyAtMicroseconds;

    public SerialPort(string portName) => PortName = portName;

    public string PortName { get; }

    public int BaudRate { get; set; } = 9600;

    public Parity Parity { get; set; }

    public SerialMode Mode { get; set; }

    public int ReceivedBytesThreshold { get; set; } = 1;

    public int BytesToRead => _received.Count;

    public int ReadBufferSize
    {
        get => _readBufferSize;
        set => _readBufferSize = Chip.Ports.Contains(this) ? throw new InvalidOperationException("The port is open.") : value;
    }

    /// <summary>For the tests: every byte written.</summary>
    public ArrayList Sent { get; } = new();

    /// <summary>For the tests: how often the line fell silent and then started again.</summary>
    public int Bursts { get; private set; }

    /// <summary>Fails for the debugger's port, and for one whose pins have not been set.</summary>
    public void Open()
    {
        DeviceFunction tx = PortName == "COM2" ? DeviceFunction.COM2_TX : DeviceFunction.COM3_TX;
        if (PortName == "COM1" || Chip.PinOf(tx) < 0 || Chip.PinOf(tx + 1) < 0)
        {
            throw new ArgumentException("The port is unavailable.");
        }

        Chip.Ports.Add(this);
    }

    /// <summary>The real one would wait for ever for bytes that have not arrived.</summary>
    public int Read(byte[] buffer, int offset, int count)
    {
        if (count > _received.Count)
        {
            Chip.Block(int.MaxValue);
            throw new InvalidOperationException("The read would never return.");
        }

        for (int i = 0; i < count; i++)
        {
            buffer[offset + i] = (byte)_received[0]!;
            _received.RemoveAt(0);
        }

        return count;
    }

    /// <summary>Waits until the last byte fits the hardware queue.</summary>
    public void Write(byte[] buffer, int offset, int count)
    {
        if (_emptyAtMicroseconds <= Chip.Microseconds)
        {
            _emptyAtMicroseconds = Chip.Microseconds;
            Bursts++;
        }

        double byteMicroseconds = (Parity == Parity.None ? 10e6 : 11e6) / BaudRate;
        _emptyAtMicroseconds += count * byteMicroseconds;
        double wait = _emptyAtMicroseconds - Chip.Microseconds - (FifoBytes * byteMicroseconds);
        Chip.Block(wait > 0 ? (long)wait + 1 : 0);
        for (int i = 0; i < count; i++)
        {
            Sent.Add(buffer[offset + i]);
        }
    }

    /// <summary>For the tests: bytes from the host. What the buffer cannot hold is lost in silence.</summary>
    public void Arrive(byte[] bytes)
    {
        for (int i = 0; i < bytes.Length && _received.Count < _readBufferSize; i++)
        {
            _received.Add(bytes[i]);
        }

        Chip.Allocations += _received.Count >= ReceivedBytesThreshold ? 1 : 0;
    }
}
