using NanoTune.Text;

namespace NanoTune.Firmware;

/// <summary>The lines of <c>stream on</c> and <c>stream log</c>. Each shows the latest scan, so a slow link skips scans and never lags.</summary>
internal sealed class Telemetry
{
    private readonly Station _station;
    private bool _streams;
    private bool _logs;
    private long _sentUpTo;

    public Telemetry(Station station) => _station = station;

    public bool TrySetStyle(string style)
    {
        if (style is not ("on" or "log" or "off"))
        {
            return false;
        }

        _streams = style != "off";
        _logs = style == "log";
        _sentUpTo = _station.Clock.Elapsed;
        return true;
    }

    /// <summary>A line if there has been a scan since the last one, or else null.</summary>
    public string? Take()
    {
        if (!_streams || _sentUpTo == _station.Clock.Elapsed)
        {
            return null;
        }

        _sentUpTo = _station.Clock.Elapsed;
        string line = _logs ? "log," + _station.Clock.Seconds() : "";
        foreach (Loop loop in _station.Loops)
        {
            Scale scale = new(_station.Values, loop.Number);
            line += Field(line, "pv", loop, scale.Format(loop.Measurement));
            line += Field(line, "sp", loop, scale.Format(loop.Setpoint)) + Field(line, "out", loop, NumberText.Fixed(Signal.ToPercent(loop.Output), 2));
            line += _logs ? "," + LoopStates.Name(loop.State) : "";
        }

        return line;
    }

    // The plotter takes label:value pairs between commas.
    private string Field(string before, string label, Loop loop, string value) =>
        (before.Length == 0 ? "" : ",") + (_logs ? "" : label + loop.Number.ToString() + ":") + value;
}
