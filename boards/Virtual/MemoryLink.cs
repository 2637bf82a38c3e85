using NanoTune.Firmware;

namespace NanoTune.Boards.Virtual;

/// <summary>A serial cable in memory, for one thread. The firmware has the <see cref="ISerialLink"/> end, and the host sends and receives.</summary>
public sealed class MemoryLink : ISerialLink
{
    private readonly ByteQueue _toDevice;
    private readonly ByteQueue _toHost;

    /// <summary>A cable that holds <paramref name="capacity"/> bytes each way. A host that stops receiving fills it up.</summary>
    public MemoryLink(int capacity = 4096)
    {
        _toDevice = new ByteQueue(capacity);
        _toHost = new ByteQueue(capacity);
    }

    /// <summary>How many bytes the firmware has yet to read.</summary>
    public int Unread => _toDevice.Count;

    /// <summary>Sends as many bytes to the firmware as fit, and returns how many.</summary>
    public int Send(byte[] bytes) => _toDevice.Put(bytes, 0, bytes.Length);

    /// <summary>Sends text, one byte a character, and returns how many fitted.</summary>
    public int SendText(string text)
    {
        byte[] bytes = new byte[text.Length];
        for (int i = 0; i < bytes.Length; i++)
        {
            bytes[i] = (byte)text[i];
        }

        return Send(bytes);
    }

    /// <summary>Takes all that the firmware has written.</summary>
    public byte[] Receive()
    {
        byte[] bytes = new byte[_toHost.Count];
        _toHost.Take(bytes, 0, bytes.Length);
        return bytes;
    }

    /// <summary>Takes all that the firmware has written, one character a byte.</summary>
    public string ReceiveText()
    {
        byte[] bytes = Receive();
        char[] text = new char[bytes.Length];
        for (int i = 0; i < bytes.Length; i++)
        {
            text[i] = (char)bytes[i];
        }

        return new string(text);
    }

    /// <inheritdoc/>
    public int Read(byte[] buffer, int offset, int count) => _toDevice.Take(buffer, offset, count);

    /// <inheritdoc/>
    public int Write(byte[] buffer, int offset, int count) => _toHost.Put(buffer, offset, count);
}
