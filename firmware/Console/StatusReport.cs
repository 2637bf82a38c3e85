using NanoTune.Control;
using NanoTune.Text;
using NanoTune.Tuning;

namespace NanoTune.Firmware;

/// <summary>The reply to <c>status</c>: a sentence for people, or JSON for programs.</summary>
internal sealed class StatusReport
{
    private const string Release = "1.1.0";

    private readonly DeviceCommands _commands;
    private readonly ControlSystem _system;
    private readonly string _boardName;

    public StatusReport(DeviceCommands commands, string boardName)
    {
        _commands = commands;
        _system = commands.System;
        _boardName = boardName;
    }

    public string Version() => "NanoTune " + Release + " " + Words.Printable(_boardName);

    public string Text()
    {
        string text = _system.IsStopped ? "stopped; " : "";
        foreach (Loop loop in _system.Loops)
        {
            text += Describe(loop) + "; ";
        }

        ScanClock clock = _system.Clock;
        string error = ErrorText();
        return text + "scan last " + clock.LastScan.ToString() + " us, worst " + clock.WorstScan.ToString() + " us, missed " + clock.Missed.ToString()
            + "; settings " + _commands.Store.Describe(_system.Values) + (error.Length == 0 ? "" : "; error " + error);
    }

    public string Json()
    {
        string loops = "";
        foreach (Loop loop in _system.Loops)
        {
            loops += (loop.Number == 1 ? "" : ",") + ToJson(loop).ToString();
        }

        ScanClock clock = _system.Clock;
        JsonObjectText scan = new JsonObjectText()
            .AddJson("last", clock.LastScan.ToString()).AddJson("worst", clock.WorstScan.ToString()).AddJson("missed", clock.Missed.ToString());
        return new JsonObjectText().Add("board", _boardName).AddJson("time", _system.Clock.Seconds())
            .Add("stopped", _system.IsStopped).Add("not_applied", _commands.Tunes.WasNotApplied)
            .AddJson("loops", "[" + loops + "]").Add("scan", scan).Add("settings", _commands.Store.Describe(_system.Values)).Add("error", ErrorText()).ToString();
    }

    private static string Percent(int signal) => NumberText.Fixed(Signal.ToPercent(signal), 2);

    private string ErrorText() => _system.Error == null ? "" : Words.Printable(_system.Error.GetType().Name + ": " + _system.Error.Message);

    private string Describe(Loop loop)
    {
        Scale scale = new(_system.Values, loop.Number);
        string unit = " " + scale.Unit;
        string detail = loop.State == LoopState.Fault ? " " + Faults.Code(loop.Fault) + " (" + Faults.Cause(loop.Fault) + ". " + Faults.Remedy(loop.Fault) + ", then send ack)"
            : loop.State == LoopState.Tuning ? " (" + TunePhases.Name(loop.Phase) + ")"
            : loop.IsOscillating ? " (oscillating; lower kp, or tune again)"
            : "";
        string measurement = loop.Input.Raw != Signal.Invalid
            ? scale.Format(loop.Measurement) + unit + " (raw " + Percent(loop.Input.Raw) + " %)"
            : "none";
        return "loop " + loop.Number.ToString() + " " + LoopStates.Name(loop.State) + detail + ", measurement " + measurement
            + ", setpoint " + scale.Format(loop.Setpoint) + unit + ", output " + Percent(loop.Output) + " %";
    }

    private JsonObjectText ToJson(Loop loop)
    {
        Scale scale = new(_system.Values, loop.Number);
        InputChannel input = loop.Input;
        bool hasRead = input.Raw != Signal.Invalid;
        JsonObjectText json = new JsonObjectText().Add("state", LoopStates.Name(loop.State)).Add("phase", TunePhases.Name(loop.Phase))
            .AddJson("measurement", hasRead ? scale.Format(loop.Measurement) : "null").AddJson("setpoint", scale.Format(loop.Setpoint))
            .AddJson("output", Percent(loop.Output)).Add("unit", scale.Unit).Add("fault", Faults.Code(loop.Fault));
        if (loop.Fault != Fault.None)
        {
            json.Add("cause", Faults.Cause(loop.Fault)).Add("remedy", Faults.Remedy(loop.Fault));
        }

        PidGains gains = loop.Gains;
        return json.AddJson("alarms", loop.IsOscillating ? "[\"oscillating\"]" : "[]")
            .Add("gains", new JsonObjectText().Add("kp", gains.Kp).Add("ti", gains.Ti).Add("td", gains.Td).Add("tf", gains.Tf).Add("ty", gains.Ty))
            .AddJson("working_setpoint", scale.Format(loop.WorkingSetpoint)).Add("parked", !loop.IsLive)
            .AddJson("raw", hasRead ? Percent(input.Raw) : "null").Add("valid", input.IsSound);
    }
}
