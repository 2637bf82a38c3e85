using NanoTune.Cli.Serve.Links;
using NanoTune.Cli.Serve.Results;

namespace NanoTune.Cli.Serve;

/// <summary>
/// Keeps the results and the settings up to date over one connection. A device sends no scans while it sends a long reply,
/// so these are read whole only when there is a sign of change.
/// </summary>
internal sealed class DeviceReader(ConsoleClient client)
{
    private const int PollsBetweenResults = 8;
    private const int KeysCheckedInAPoll = 2;

    private int _polls;
    private int _nextKey;

    /// <summary>Whether the next reading takes everything afresh.</summary>
    public bool DoubtsAll { get; set; } = true;

    public async Task<DeviceView> ReadAsync(DeviceStatus status, DeviceView? earlier, CancellationToken stop)
    {
        earlier = earlier?.Results.Count == status.Loops.Count ? earlier : null;
        bool statesDiffer = earlier is null || !earlier.Status.Loops.Select(Signature).SequenceEqual(status.Loops.Select(Signature));
        bool readsResults = DoubtsAll || statesDiffer || ++_polls % PollsBetweenResults == 0;
        string[] results = new string[status.Loops.Count];
        for (int i = 0; i < results.Length; i++)
        {
            results[i] = readsResults || status.Loops[i].State == "tuning" ? await client.ReadAsync($"result {i + 1}", stop) : earlier!.Results[i].Json;
        }

        // A result tells of new gains a little before the loop takes them and leaves the tune.
        bool tuneEnded = earlier is not null
            && results.Where((json, i) => status.Loops[i].State != "tuning" && (json != earlier.Results[i].Json || earlier.Status.Loops[i].State == "tuning")).Any();
        bool readsAll = earlier is null || DoubtsAll || tuneEnded || await SpotChangeAsync(status, earlier, stop);
        DeviceSettings settings = readsAll ? new DeviceSettings(await client.ReadAsync("export", stop)) : earlier!.Settings;
        var models = new LoopModel?[results.Length];
        for (int i = 0; i < models.Length; i++)
        {
            LoopModel? known = earlier?.Models.ElementAtOrDefault(i);
            models[i] = readsAll ? await ReadModelAsync(i, results[i], settings, known, stop) : known;
        }

        DoubtsAll = false;
        return new DeviceView(status, settings, ResultView.Of(results, settings, earlier)) { Models = models };
    }

    private static (string, string) Signature(DeviceStatus.Loop loop) => (loop.State, loop.Unit);

    // A pair's model is only in its result, and so is any model of firmware that has no such command.
    private async Task<LoopModel?> ReadModelAsync(
        int loop, string result, DeviceSettings settings, LoopModel? known, CancellationToken stop)
    {
        LoopModel? ofResult = ResultJson.Parse(result).Number("kp") >= 0 ? LoopModel.Of(result, settings, loop, known) : null;
        string reply = await client.AskAsync($"model {loop + 1}", stop);
        return ofResult is { IsPair: true } ? ofResult
            : reply.StartsWith("ok ", StringComparison.Ordinal) ? LoopModel.Of(reply[3..], settings, loop, known)
            : reply.StartsWith("err unknown-command", StringComparison.Ordinal) ? ofResult ?? known
            : null;
    }

    // Modbus can change a setting too. The setpoints are left out, because the status has them.
    private async Task<bool> SpotChangeAsync(DeviceStatus status, DeviceView earlier, CancellationToken stop)
    {
        DeviceSettings settings = earlier.Settings;
        foreach ((int index, DeviceStatus.Loop loop) in status.Loops.Index())
        {
            // A new span shows at once as another setpoint, and must be known before the next scans are kept.
            DeviceStatus.Loop before = earlier.Status.Loops[index];
            bool mayBeRescaled = loop.Setpoint != before.Setpoint && !(settings.IsCascade && index == 1);
            if (loop.Unit != before.Unit || (loop.Gains != before.Gains && !settings.IsScheduled(index) && loop.State != "tuning")
                || (mayBeRescaled && (await DiffersAsync($"{index + 1}.span.low") || await DiffersAsync($"{index + 1}.span.high"))))
            {
                return true;
            }
        }

        async Task<bool> DiffersAsync(string key) => await client.AskAsync($"get {key}", stop) != $"ok {settings.Text(key)}";
        for (int i = 0; i < KeysCheckedInAPoll && settings.Values.Count > 0; i++)
        {
            _nextKey = (_nextKey + 1) % settings.Values.Count;
            string key = settings.Values.Keys.ElementAt(_nextKey);
            if (key is not ("1.setpoint" or "2.setpoint") && await DiffersAsync(key))
            {
                return true;
            }
        }

        return false;
    }
}
