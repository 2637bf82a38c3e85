using NanoTune.Text;

namespace NanoTune.Firmware;

/// <summary>The lines of <c>stream on</c> and <c>stream log</c>. Each shows the latest scan, so a slow link skips scans and never lags.</summary>
internal sealed class Telemetry
{
    private readonly ControlSystem _system;
    private bool _streams;
    private bool _logs;
    private long _sentUpTo;

    public Telemetry(ControlSystem system) => _system = system;

    public bool TrySetStyle(string style)
    {
        if (style is not ("on" or "log" or "off"))
        {
            return false;
        }

        _streams = style != "off";
        _logs = style == "log";
        _sentUpTo = _system.Clock.Elapsed;
        return true;
    }

    /// <summary>A line if there has been a scan since the last one, or else null.</summary>
    public string? Take()
    {
        if (!_streams || _sentUpTo == _system.Clock.Elapsed)
        {
            return null;
        }

        _sentUpTo = _system.Clock.Elapsed;
        string line = _logs ? "log," + _system.Clock.Seconds() : "";
        foreach (Loop loop in _system.Loops)
        {
            Scale scale = new(_system.Values, loop.Number);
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
