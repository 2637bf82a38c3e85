using NanoTune.Cli.Serve.Results;
using NanoTune.Cli.Serve.Trends;

namespace NanoTune.Cli.Serve;

/// <summary>All that was last read from a device. Lists have an entry for each loop.</summary>
internal sealed record DeviceView(DeviceStatus Status, DeviceSettings Settings, IReadOnlyList<ResultView> Results)
{
    public IReadOnlyList<Units> Units => [.. Enumerable.Range(1, Status.Loops.Count).Select(Settings.UnitsOf)];

    /// <summary>What has changed since an earlier view, in words.</summary>
    public IEnumerable<(string Text, bool IsWarning)> NewsSince(DeviceView? earlier)
    {
        if (Status.Stopped != (earlier?.Status.Stopped ?? false))
        {
            yield return Status.Stopped ? ("The outputs are stopped.", true) : ("The stop has ended.", false);
        }

        foreach ((int index, DeviceStatus.Loop loop) in Status.Loops.Index())
        {
            DeviceStatus.Loop? before = earlier?.Status.Loops.ElementAtOrDefault(index);
            ResultView result = Results[index];
            if (result.HasEnded && earlier?.Results.ElementAtOrDefault(index) is { } last && last.Json != result.Json)
            {
                yield return ($"Loop {index + 1}: {result.Headline}", result.IsBadNews);
            }

            if (loop.Fault.Length > 0 && loop.Fault != before?.Fault)
            {
                yield return ($"Loop {index + 1} tripped ({loop.Fault}). {loop.Cause}.", true);
            }
            else if (before is not null && loop.State != before.State)
            {
                yield return ($"Loop {index + 1} is {(loop.State == "tuning" ? "" : "in ")}{loop.State}.", false);
            }
        }
    }
}
