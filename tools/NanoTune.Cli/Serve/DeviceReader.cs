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
        DeviceSettings settings = earlier is null || DoubtsAll || tuneEnded || await SpotChangeAsync(earlier.Settings, stop)
            ? new DeviceSettings(await client.ReadAsync("export", stop))
            : earlier.Settings;
        DoubtsAll = false;
        return new DeviceView(status, settings, ResultView.Of(results, settings, earlier));
    }

    private static (string, string) Signature(DeviceStatus.Loop loop) => (loop.State, loop.Unit);

    // Modbus can change a setting too. The setpoints are left out, because the status has them.
    private async Task<bool> SpotChangeAsync(DeviceSettings settings, CancellationToken stop)
    {
        for (int i = 0; i < KeysCheckedInAPoll && settings.Values.Count > 0; i++)
        {
            _nextKey = (_nextKey + 1) % settings.Values.Count;
            (string key, string value) = settings.Values.ElementAt(_nextKey);
            if (key is not ("1.setpoint" or "2.setpoint") && await client.AskAsync($"get {key}", stop) != $"ok {value}")
            {
                return true;
            }
        }

        return false;
    }
}
