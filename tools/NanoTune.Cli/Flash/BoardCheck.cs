using System.Diagnostics;
using NanoTune.Cli.Serve.Links;
using NanoTune.Cli.Shell;

namespace NanoTune.Cli.Flash;

/// <summary>What <c>flash</c> finds out on the serial port itself.</summary>
internal static class BoardCheck
{
    private static readonly TimeSpan BetweenTries = TimeSpan.FromMilliseconds(250);

    /// <exception cref="CommandException">The port is missing, forbidden or busy.</exception>
    public static async Task CheckPortAsync(string port)
    {
        try
        {
            await new SerialLine(port).DisposeAsync();
        }
        catch (IOException failure)
        {
            bool exists = File.Exists(port) || System.IO.Ports.SerialPort.GetPortNames().Contains(port, StringComparer.OrdinalIgnoreCase);
            string remedy = !exists ? ListPorts()
                : failure.Message.Contains("Permission denied") ? "Join the group that owns it, usually dialout, and log in again."
                : "It is probably busy: close any terminal, dashboard or IDE that has it open.";
            throw CommandException.Failed($"{failure.Message} {remedy}");
        }
    }

    /// <summary>A sentence on the ports that might be meant.</summary>
    public static string ListPorts() => SerialPorts.Likely() is { Length: > 0 } ports
        ? $"The USB serial ports are: {string.Join(", ", ports)}."
        : "There is no USB serial port: check that the cable carries data, and that the board's CP210x or CH340 driver is installed.";

    /// <summary>The board's reply to <c>version</c>, or null if it stays silent.</summary>
    public static async Task<string?> AskVersionAsync(string port, TimeSpan patience, CancellationToken stop)
    {
        for (var waited = Stopwatch.StartNew(); waited.Elapsed < patience; await Task.Delay(BetweenTries, stop))
        {
            try
            {
                await using var line = new SerialLine(port);
                var console = new ConsoleClient(line);
                await console.GreetAsync(stop);
                return await console.AskAsync("version", stop);
            }
            catch (IOException)
            {
                // It may still be starting. Its first start also formats the file system.
            }
        }

        return null;
    }
}
