using System.IO.Ports;
using NanoTune.Cli.Shell;

namespace NanoTune.Cli.Emulate;

/// <summary>Carries a link's bytes over a serial port. Like a device, it carries on when the cable is pulled, and is there when it returns.</summary>
internal sealed class SerialCable : IDisposable
{
    private static readonly TimeSpan RetryInterval = TimeSpan.FromMilliseconds(200);

    private readonly SerialPort _port;
    private readonly BufferedLink _link;

    /// <summary>Opens the port, with eight data bits.</summary>
    /// <exception cref="CommandException">It cannot be opened.</exception>
    public SerialCable(string portName, int baud, Parity parity, StopBits stopBits, BufferedLink link)
    {
        _link = link;
        _port = new SerialPort(portName, baud, IsPseudoTerminal(portName) ? Parity.None : parity, 8, stopBits);
        try
        {
            _port.Open();
        }
        catch (Exception failure) when (IsPortFailure(failure))
        {
            _port.Dispose();
            throw CommandException.Failed($"Cannot open the serial port '{portName}': {(failure.InnerException ?? failure).Message.TrimEnd('.')}.");
        }
    }

    /// <summary>Runs until it is stopped.</summary>
    public async Task CarryAsync(CancellationToken stop)
    {
        while (!stop.IsCancellationRequested)
        {
            try
            {
                await CarryUntilCutAsync(stop);
            }
            catch (Exception failure) when (IsPortFailure(failure) || failure is OperationCanceledException)
            {
                await Task.Delay(RetryInterval, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
        }
    }

    public void Dispose() => _port.Dispose();

    // It has no wire to put a parity bit on, and Linux refuses to pretend.
    private static bool IsPseudoTerminal(string portName) =>
        File.Exists(portName) && (File.ResolveLinkTarget(portName, returnFinalTarget: true)?.FullName ?? portName).StartsWith("/dev/pts/", StringComparison.Ordinal);

    private static bool IsPortFailure(Exception failure) => failure is IOException or UnauthorizedAccessException or InvalidOperationException or ArgumentException;

    private async Task CarryUntilCutAsync(CancellationToken stop)
    {
        if (!_port.IsOpen)
        {
            _port.Open();
        }

        using var session = CancellationTokenSource.CreateLinkedTokenSource(stop);
        Stream stream = _port.BaseStream;
        Task[] directions = [ReceiveAsync(stream, session.Token), SendAsync(stream, session.Token)];
        await Task.WhenAny(directions);
        await session.CancelAsync();

        // Closing the port instead would wait for unsent bytes to leave, which on a cut line is for ever.
        await stream.DisposeAsync();
        await Task.WhenAll(directions);
    }

    private async Task ReceiveAsync(Stream stream, CancellationToken stop)
    {
        byte[] buffer = new byte[256];
        while (await stream.ReadAsync(buffer, stop) is > 0 and int count)
        {
            await _link.DeliverAsync(buffer.AsMemory(0, count), stop);
        }
    }

    private async Task SendAsync(Stream stream, CancellationToken stop)
    {
        while (true)
        {
            await stream.WriteAsync(await _link.CollectAsync(stop), stop);
        }
    }
}
