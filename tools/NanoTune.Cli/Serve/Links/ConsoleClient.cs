using System.Threading.Channels;

namespace NanoTune.Cli.Serve.Links;

/// <summary>The host's side of the console protocol on one connection, for one caller at a time. Every failure is an <see cref="IOException"/>.</summary>
internal sealed class ConsoleClient(IConsoleLine line)
{
    private const int MostTelemetry = 50_000;

    private static readonly TimeSpan ReplyPatience = TimeSpan.FromSeconds(8);
    private static readonly TimeSpan GreetingPatience = TimeSpan.FromSeconds(2);

    private List<string> _telemetry = [];

    /// <summary>Whether the next reply belongs to the next line. It does not before the greeting, nor after any failure.</summary>
    public bool IsInStep { get; private set; }

    /// <summary>Gets into step with the device, whatever an earlier connection left half sent or unread.</summary>
    public async Task GreetAsync(CancellationToken stop)
    {
        // A bare line end would carry out what is left of a command, such as "set 1.output 1" of "set 1.output 10". A question mark spoils it.
        // The device then quotes the unknown word in its refusal, which tells that reply from all older ones.
        string word = $"sync{Random.Shared.Next()}";
        await ExchangeAsync($"?\n{word}", reply => reply.Contains(word, StringComparison.Ordinal), GreetingPatience, stop);
        _telemetry.Clear();
    }

    /// <summary>Sends a line, and gives its whole reply.</summary>
    public Task<string> AskAsync(string command, CancellationToken stop) =>
        IsInStep ? ExchangeAsync(command, _ => true, ReplyPatience, stop) : throw new IOException("The device does not answer.");

    /// <summary>Sends a line that must succeed, and gives what follows the <c>ok</c>.</summary>
    public async Task<string> ReadAsync(string command, CancellationToken stop) =>
        await AskAsync(command, stop) is var reply && reply.StartsWith("ok", StringComparison.Ordinal)
            ? reply[2..].Trim()
            : throw new IOException($"The device refused '{command}': {reply}");

    /// <summary>Takes the other lines that came before the last reply.</summary>
    public IReadOnlyList<string> TakeTelemetry() => Interlocked.Exchange(ref _telemetry, []);

    private static bool IsReply(string text) => text is "ok" or ['o', 'k', ' ', ..] or ['e', 'r', 'r', ' ', ..];

    private async Task<string> ExchangeAsync(string command, Func<string, bool> isAnswer, TimeSpan patience, CancellationToken stop)
    {
        IsInStep = false;
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(stop);
        deadline.CancelAfter(patience + TimeSpan.FromMilliseconds(3 * command.Length));
        try
        {
            await line.SendAsync(command, deadline.Token);
            while (true)
            {
                string text = await line.Received.ReadAsync(deadline.Token);
                if (IsReply(text) && isAnswer(text))
                {
                    IsInStep = true;
                    return text;
                }

                if (_telemetry.Count < MostTelemetry && text.Length < byte.MaxValue)
                {
                    _telemetry.Add(text);
                }
            }
        }
        catch (OperationCanceledException) when (!stop.IsCancellationRequested)
        {
            throw new IOException("The device does not answer. Check its power, and that this port is its console.");
        }
        catch (ChannelClosedException)
        {
            throw new IOException("The serial port has gone.");
        }
    }
}
