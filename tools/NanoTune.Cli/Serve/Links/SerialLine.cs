using System.IO.Ports;
using System.Text;
using System.Threading.Channels;

namespace NanoTune.Cli.Serve.Links;

/// <summary>A console on a serial port.</summary>
internal sealed class SerialLine : IConsoleLine
{
    private const int Baud = 115200;
    private const int QueuedLines = 1024;

    // Several times the longest reply, which is an export.
    private const int LongestLine = 32768;

    private readonly SerialPort _port;
    private readonly Stream _stream;
    private readonly Channel<string> _received = Channel.CreateBounded<string>(QueuedLines);
    private readonly CancellationTokenSource _closing = new();
    private readonly Task _receiving;

    /// <exception cref="IOException">The port cannot be opened.</exception>
    public SerialLine(string portName)
    {
        try
        {
            _port = Open(portName);
        }
        catch (Exception failure) when (IsPortFailure(failure))
        {
            throw new IOException($"Cannot open the serial port '{portName}': {(failure.InnerException ?? failure).Message.TrimEnd('.')}.", failure);
        }

        _stream = _port.BaseStream;
        _receiving = ReceiveAsync(_closing.Token);
    }

    public ChannelReader<string> Received => _received.Reader;

    public async Task SendAsync(string line, CancellationToken stop)
    {
        try
        {
            await _stream.WriteAsync(Encoding.ASCII.GetBytes(line + "\n"), stop);
        }
        catch (Exception failure) when (IsPortFailure(failure))
        {
            throw new IOException("The serial port has gone.", failure);
        }
    }

    public async ValueTask DisposeAsync()
    {
        await _closing.CancelAsync();
        try
        {
            // The stream goes first. Closing the port would wait for unsent bytes to leave, which on a cut line is for ever.
            await _stream.DisposeAsync();
            _port.Dispose();
        }
        catch (Exception failure) when (IsPortFailure(failure))
        {
            // Closing an unplugged adapter can fail, and leaves nothing open.
        }

        await _receiving.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        _closing.Dispose();
    }

    /// <summary>
    /// The port as it is first tried. On a DevKit, RTS alone resets the chip and DTR alone holds its button, so both are raised.
    /// </summary>
    internal static SerialPort Describe(string portName) => new(portName, Baud) { DtrEnable = true, RtsEnable = true };

    private static SerialPort Open(string portName)
    {
        SerialPort port = Describe(portName);
        try
        {
            port.Open();
        }
        catch (IOException)
        {
            // A pseudo-terminal has no such lines, and refuses to raise them.
            (port.DtrEnable, port.RtsEnable) = (false, false);
            port.Open();
        }

        return port;
    }

    private static bool IsPortFailure(Exception failure) => failure is IOException or UnauthorizedAccessException or InvalidOperationException or ArgumentException;

    private async Task ReceiveAsync(CancellationToken stop)
    {
        byte[] buffer = new byte[1024];
        var line = new StringBuilder();
        try
        {
            while (await _stream.ReadAsync(buffer, stop) is > 0 and int count)
            {
                foreach (char next in Encoding.ASCII.GetString(buffer, 0, count))
                {
                    if (next is '\r' or '\n')
                    {
                        await PassOnAsync(line, stop);
                    }
                    else if (line.Length < LongestLine)
                    {
                        line.Append(char.IsControl(next) ? '?' : next);
                    }
                }
            }
        }
        finally
        {
            _received.Writer.Complete();
        }
    }

    private async ValueTask PassOnAsync(StringBuilder line, CancellationToken stop)
    {
        if (line.Length is > 0 and < LongestLine)
        {
            await _received.Writer.WriteAsync(line.ToString(), stop);
        }

        line.Clear();
    }
}
