using System.Threading.Channels;
using NanoTune.Firmware;

namespace NanoTune.Cli.Emulate;

/// <summary>Bounded buffers between the firmware, which must never wait, and a stream, which does.</summary>
internal sealed class BufferedLink : ISerialLink
{
    private const int Capacity = 4096;

    private readonly Channel<byte> _received = Channel.CreateBounded<byte>(Capacity);
    private readonly Channel<byte> _toSend = Channel.CreateBounded<byte>(Capacity);

    public int Read(byte[] buffer, int offset, int count) => Take(_received, buffer.AsSpan(offset, count));

    public int Write(byte[] buffer, int offset, int count)
    {
        int done = 0;
        while (done < count && _toSend.Writer.TryWrite(buffer[offset + done]))
        {
            done++;
        }

        return done;
    }

    /// <summary>Hands bytes to the firmware, waiting for room if it is behind.</summary>
    public async Task DeliverAsync(ReadOnlyMemory<byte> bytes, CancellationToken stop)
    {
        for (int i = 0; i < bytes.Length; i++)
        {
            await _received.Writer.WriteAsync(bytes.Span[i], stop);
        }
    }

    /// <summary>Waits until the firmware has written something, and takes it.</summary>
    public async Task<byte[]> CollectAsync(CancellationToken stop)
    {
        await _toSend.Reader.WaitToReadAsync(stop);
        byte[] bytes = new byte[_toSend.Reader.Count];
        return bytes[..Take(_toSend, bytes)];
    }

    private static int Take(Channel<byte> channel, Span<byte> buffer)
    {
        int done = 0;
        while (done < buffer.Length && channel.Reader.TryRead(out byte next))
        {
            buffer[done++] = next;
        }

        return done;
    }
}
