using System.Text.Json.Nodes;
using NanoTune.Control;

namespace NanoTune.Cli.Serve.Results;

/// <summary>The latest tunes that the dashboard has seen. The device itself keeps only each loop's last.</summary>
internal sealed class TuneHistory
{
    public const int Capacity = 30;

    private readonly List<Entry> _entries = [];
    private readonly double?[] _began = new double?[2];

    /// <summary>When each loop's running tune began, on the trend's clock; null if none runs, or its start was not seen.</summary>
    public IReadOnlyList<double?> Began => [.. _began];

    /// <summary>Oldest first.</summary>
    public IReadOnlyList<Entry> Entries()
    {
        lock (_entries)
        {
            return [.. _entries];
        }
    }

    public void Follow(DeviceView view, DeviceView? earlier, double now)
    {
        foreach ((int loop, ResultView result) in view.Results.Index())
        {
            string? stateBefore = earlier?.Status.Loops.ElementAtOrDefault(loop)?.State;
            _began[loop] = view.Status.Loops[loop].State != "tuning" ? null : stateBefore is null or "tuning" ? _began[loop] : now;
            ResultView? before = earlier?.Results.ElementAtOrDefault(loop);
            if (result.HasEnded && result.Json != before?.Json)
            {
                Add(EntryOf(result, loop + 1, now, view.Status.Loops[loop]), mayBeKnown: before is { HasEnded: true });
            }
        }
    }

    private static Entry EntryOf(ResultView result, int number, double now, DeviceStatus.Loop loop)
    {
        JsonObject json = ResultJson.Parse(result.Json);
        return new Entry(
            now,
            number,
            ResultText.Method(json),
            json.Text("reason") is { Length: > 0 } reason && result.Status != "applied" ? reason : result.Status,
            $"{Shell.Figures.Format(loop.Setpoint)} {loop.Unit}",
            Robustness.Finite(json.Number("duration")),
            ResultJson.Gains(json.Number),
            Robustness.Finite(json.Member("margins").Number("ms")),
            result.Models.Count > 0 ? result.Models[0].Words : "");
    }

    // An undo or a roll-back changes the outcome of a tune that is already listed.
    private void Add(Entry entry, bool mayBeKnown)
    {
        lock (_entries)
        {
            int last = _entries.FindLastIndex(known => known.Loop == entry.Loop);
            if (mayBeKnown && last >= 0 && _entries[last].Seconds == entry.Seconds && _entries[last].Gains?.Kp == entry.Gains?.Kp)
            {
                _entries[last] = _entries[last] with { Outcome = entry.Outcome };
                return;
            }

            _entries.Add(entry);
            _entries.RemoveRange(0, Math.Max(0, _entries.Count - Capacity));
        }
    }

    /// <param name="Time">When it ended, on the trend's clock.</param>
    /// <param name="Outcome"><c>applied</c>, or the reason why its gains are not in use.</param>
    internal sealed record Entry(
        double Time, int Loop, string Method, string Outcome, string Setpoint, double? Seconds, PidGains? Gains, double? Ms, string Model);
}
