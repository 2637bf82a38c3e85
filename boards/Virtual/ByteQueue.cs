namespace NanoTune.Boards.Virtual;

/// <summary>A first-in, first-out buffer of fixed size, like a UART's.</summary>
internal sealed class ByteQueue
{
    private readonly byte[] _bytes;
    private int _first;

    public ByteQueue(int capacity) => _bytes = new byte[capacity];

    public int Count { get; private set; }

    /// <summary>Adds as many bytes as fit, and returns how many.</summary>
    public int Put(byte[] buffer, int offset, int count)
    {
        int done = 0;
        for (; done < count && Count < _bytes.Length; done++, Count++)
        {
            _bytes[(_first + Count) % _bytes.Length] = buffer[offset + done];
        }

        return done;
    }

    /// <summary>Removes up to <paramref name="count"/> bytes, and returns how many.</summary>
    public int Take(byte[] buffer, int offset, int count)
    {
        int done = 0;
        for (; done < count && Count > 0; done++, Count--)
        {
            buffer[offset + done] = _bytes[_first];
            _first = (_first + 1) % _bytes.Length;
        }

        return done;
    }
}
