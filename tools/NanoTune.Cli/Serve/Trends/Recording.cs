using Microsoft.AspNetCore.Http.Extensions;

namespace NanoTune.Cli.Serve.Trends;

/// <summary>A log file as it stood at one moment.</summary>
/// <param name="Problem">Why it ended by itself; otherwise empty.</param>
internal sealed record Recording(string Path, bool IsOn, long Rows = 0, long Bytes = 0, string Problem = "")
{
    /// <summary>Copies the rows of that moment, while more may be on their way.</summary>
    public async Task CopyToAsync(Stream destination)
    {
        await using var file = new FileStream(Path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        await StreamCopyOperation.CopyToAsync(file, destination, Bytes, CancellationToken.None);
    }
}
