using NanoTune.Cli.Serve.Results;
using NanoTune.Cli.Serve.Trends;

namespace NanoTune.Cli.Serve;

/// <summary>All that was last read from a device. Lists have an entry for each loop.</summary>
internal sealed record DeviceView(DeviceStatus Status, DeviceSettings Settings, IReadOnlyList<ResultView> Results)
{
    public IReadOnlyList<Units> Units => [.. Enumerable.Range(1, Status.Loops.Count).Select(Settings.UnitsOf)];

    /// <summary>Null for a loop that has none.</summary>
    public IReadOnlyList<LoopModel?> Models { get; init; } = [];

    /// <summary>Worked out when first asked for, since most views are never looked at.</summary>
    public IReadOnlyList<GainsInUse> InUse => field ??= [.. Status.Loops.Select((_, loop) => GainsInUse.Of(this, loop))];

    /// <summary>What loop 0 or 1 runs in auto at this moment; null if the device has not said.</summary>
    public Controller? ControllerOf(int loop) => loop < Status.Loops.Count ? Controller.Of(Settings, loop, Status.Loops[loop].Gains) : null;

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

            foreach (string alarm in (loop.Alarms ?? []).Except(before?.Alarms ?? []))
            {
                yield return ($"Loop {index + 1} has the alarm '{alarm}'.", true);
            }

            foreach (string alarm in (before?.Alarms ?? []).Except(loop.Alarms ?? []))
            {
                yield return ($"Loop {index + 1}'s alarm '{alarm}' has ended.", false);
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
