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

public enum StopBits
{
    One,
    OnePointFive,
    Two,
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
    private double _borrowedUntilMicroseconds;
    private double _emptyAtMicroseconds;

    public SerialPort(string portName) => PortName = portName;

    public string PortName { get; }

    public int BaudRate { get; set; } = 9600;

    public Parity Parity { get; set; }

    public StopBits StopBits { get; set; }

    public int WriteTimeout { get; set; } = -1;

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

    /// <summary>For the tests: whether the runtime's task may still be reading the caller's array.</summary>
    public bool IsBorrowing => Chip.Microseconds < _borrowedUntilMicroseconds;

    /// <summary>Fails for the debugger's port, and for one whose pins have not been set. It pulls no pin up.</summary>
    public void Open()
    {
        DeviceFunction tx = PortName == "COM2" ? DeviceFunction.COM2_TX : DeviceFunction.COM3_TX;
        if (PortName == "COM1" || Chip.PinOf(tx) < 0 || Chip.PinOf(tx + 1) < 0)
        {
            throw new ArgumentException("The port is unavailable.");
        }

        Chip.Pad(Chip.PinOf(tx + 1)).IsRouted = true;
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

    /// <summary>Waits until the last byte fits the hardware queue. If that times out it throws, and the rest is still sent.</summary>
    public void Write(byte[] buffer, int offset, int count)
    {
        if (_emptyAtMicroseconds <= Chip.Microseconds)
        {
            _emptyAtMicroseconds = Chip.Microseconds;
            Bursts++;
        }

        double byteMicroseconds = (10e6 + (Parity == Parity.None ? 0 : 1e6) + (StopBits == StopBits.Two ? 1e6 : 0)) / BaudRate;
        _emptyAtMicroseconds += count * byteMicroseconds;
        double wait = _emptyAtMicroseconds - Chip.Microseconds - (FifoBytes * byteMicroseconds);
        for (int i = 0; i < count; i++)
        {
            Sent.Add(buffer[offset + i]);
        }

        _borrowedUntilMicroseconds = Chip.Microseconds + wait;
        if (WriteTimeout >= 0 && wait > 1000 * WriteTimeout)
        {
            Chip.Block(1000 * WriteTimeout);
            Chip.Allocations++;
            throw new InvalidOperationException("The write timed out.");
        }

        Chip.Block(wait > 0 ? (long)wait + 1 : 0);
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
