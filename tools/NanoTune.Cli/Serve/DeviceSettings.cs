using NanoTune.Cli.Simulation;
using NanoTune.Cli.Serve.Trends;

namespace NanoTune.Cli.Serve;

/// <summary>A device's settings as its <c>export</c> words them.</summary>
internal sealed class DeviceSettings
{
    private readonly OrderedDictionary<string, string> _values = [];

    public DeviceSettings(string export = "")
    {
        foreach (string[] pair in export.Split(' ').Select(word => word.Split('=', 2)).Where(pair => pair.Length == 2))
        {
            _values[pair[0]] = pair[1];
        }
    }

    public IReadOnlyDictionary<string, string> Values => _values;

    public bool IsCascade => Text("cascade") == "on";

    /// <summary>Whether the gains of loop 0 or 1 follow a schedule.</summary>
    public bool IsScheduled(int loop) => Number($"{loop + 1}.schedule.points") > 0;

    /// <summary>Empty if the setting is missing.</summary>
    public string Text(string key) => _values.GetValueOrDefault(key, "");

    /// <summary>NaN if the setting is missing, or is not a number.</summary>
    public double Number(string key) => new Assignment(key, Text(key)).Number ?? double.NaN;

    public Units UnitsOf(int loop) => new(_values.GetValueOrDefault($"{loop}.unit", "%"), Number($"{loop}.span.low"), Number($"{loop}.span.high"));
}
