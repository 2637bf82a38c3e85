using System.Threading.Channels;

namespace NanoTune.Cli.Serve.Links;

/// <summary>One connection to a device's console. Nothing sent on it can reach a later connection.</summary>
internal interface IConsoleLine : IAsyncDisposable
{
    /// <summary>The device's lines. It closes when the connection is cut.</summary>
    ChannelReader<string> Received { get; }

    /// <exception cref="IOException">The connection is cut.</exception>
    Task SendAsync(string line, CancellationToken stop);
}
