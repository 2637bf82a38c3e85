using NanoTune.Text;
using NanoTune.Tuning;

namespace NanoTune.Firmware;

/// <summary>The reply to <c>status</c>: a sentence for people, or JSON for programs.</summary>
internal sealed class StatusReport
{
    private readonly Station _station;
    private readonly string _boardName;

    public StatusReport(Station station, string boardName)
    {
        _station = station;
        _boardName = boardName;
    }

    public string Text()
    {
        string text = _station.IsStopped ? "stopped; " : "";
        foreach (Loop loop in _station.Loops)
        {
            text += Describe(loop) + "; ";
        }

        ScanClock clock = _station.Clock;
        string error = ErrorText();
        return text + "scan last " + clock.LastScan.ToString() + " us, worst " + clock.WorstScan.ToString() + " us, missed " + clock.Missed.ToString()
            + "; settings " + _station.Store.Describe(_station.Values) + (error.Length == 0 ? "" : "; error " + error);
    }

    public string Json()
    {
        string loops = "";
        foreach (Loop loop in _station.Loops)
        {
            loops += (loop.Number == 1 ? "" : ",") + ToJson(loop).ToString();
        }

        ScanClock clock = _station.Clock;
        JsonObjectText scan = new JsonObjectText()
            .AddJson("last", clock.LastScan.ToString()).AddJson("worst", clock.WorstScan.ToString()).AddJson("missed", clock.Missed.ToString());
        return new JsonObjectText().Add("board", _boardName).AddJson("time", _station.Clock.Seconds())
            .Add("stopped", _station.IsStopped).Add("not_applied", _station.Tunes.HasBadNews)
            .AddJson("loops", "[" + loops + "]").Add("scan", scan).Add("settings", _station.Store.Describe(_station.Values)).Add("error", ErrorText()).ToString();
    }

    private static string Percent(int signal) => NumberText.Fixed(Signal.ToPercent(signal), 2);

    private string ErrorText() => _station.Error == null ? "" : LineEditor.Printable(_station.Error.GetType().Name + ": " + _station.Error.Message);

    private string Describe(Loop loop)
    {
        Scale scale = new(_station.Values, loop.Number);
        string unit = " " + scale.Unit;
        string detail = loop.State == LoopState.Fault ? " " + Faults.Code(loop.Fault) + " (" + Faults.Cause(loop.Fault) + ". " + Faults.Remedy(loop.Fault) + ", then send ack)"
            : loop.State == LoopState.Tuning ? " (" + TunePhases.Name(loop.Phase) + ")"
            : "";
        string measurement = loop.HasMeasurement ? scale.Format(loop.Measurement) + unit + " (raw " + Percent(loop.Input.Raw) + " %)" : "none";
        return "loop " + loop.Number.ToString() + " " + LoopStates.Name(loop.State) + detail + ", measurement " + measurement
            + ", setpoint " + scale.Format(loop.Setpoint) + unit + ", output " + Percent(loop.Output) + " %";
    }

    private JsonObjectText ToJson(Loop loop)
    {
        Scale scale = new(_station.Values, loop.Number);
        JsonObjectText json = new JsonObjectText().Add("state", LoopStates.Name(loop.State)).Add("phase", TunePhases.Name(loop.Phase))
            .AddJson("measurement", loop.HasMeasurement ? scale.Format(loop.Measurement) : "null").AddJson("setpoint", scale.Format(loop.Setpoint))
            .AddJson("output", Percent(loop.Output)).Add("unit", scale.Unit).Add("fault", Faults.Code(loop.Fault));
        return loop.Fault == Fault.None ? json : json.Add("cause", Faults.Cause(loop.Fault)).Add("remedy", Faults.Remedy(loop.Fault));
    }
}
