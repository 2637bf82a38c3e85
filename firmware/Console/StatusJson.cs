using NanoTune.Control;
using NanoTune.Text;
using NanoTune.Tuning;

namespace NanoTune.Firmware;

/// <summary>The reply to <c>status json</c>, a loop at a time.</summary>
internal sealed class StatusJson : IReplyParts
{
    private readonly DeviceCommands _commands;
    private int _part;

    public StatusJson(DeviceCommands commands) => _commands = commands;

    public string? Next()
    {
        ControlSystem system = _commands.System;
        int part = _part++, loops = system.Loops.Length;
        if (part == 0)
        {
            string head = new JsonObjectText().Add("board", _commands.Board.Name).AddJson("time", system.Clock.Seconds())
                .Add("stopped", system.IsStopped).Add("not_applied", _commands.Tunes.WasNotApplied).AddJson("loops", "[").ToString();
            return head.Substring(0, head.Length - 1);
        }

        if (part <= loops)
        {
            return Of(system.Loops[part - 1]).ToString() + (part < loops ? "," : "],");
        }

        ScanClock clock = system.Clock;
        return part > loops + 1 ? null : new JsonObjectText()
            .Add("scan", new JsonObjectText()
                .AddJson("last", clock.LastScan.ToString()).AddJson("worst", clock.WorstScan.ToString())
                .AddJson("missed", clock.Missed.ToString()))
            .Add("settings", _commands.Store.Describe(system.Values)).Add("error", StatusText.Error(system)).ToString().Substring(1);
    }

    private JsonObjectText Of(Loop loop)
    {
        Scale scale = new(_commands.Values, loop.Number);
        InputChannel input = loop.Input;
        bool hasRead = input.Raw != Signal.Invalid;
        JsonObjectText json = new JsonObjectText().Add("state", LoopStates.Name(loop.State)).Add("phase", TunePhases.Name(loop.Phase))
            .AddJson("measurement", hasRead ? scale.Format(loop.Measurement) : "null").AddJson("setpoint", scale.Format(loop.Setpoint))
            .AddJson("output", StatusText.Percent(loop.Output)).Add("unit", scale.Unit).Add("fault", Faults.Code(loop.Fault));
        if (loop.Fault != Fault.None)
        {
            json.Add("cause", Faults.Cause(loop.Fault)).Add("remedy", Faults.Remedy(loop.Fault));
        }

        PidGains gains = loop.Gains;
        return json.AddJson("alarms", loop.IsOscillating ? "[\"oscillating\"]" : "[]")
            .Add("gains", new JsonObjectText()
                .Add("kp", gains.Kp).Add("ti", gains.Ti).Add("td", gains.Td).Add("tf", gains.Tf).Add("ty", gains.Ty))
            .AddJson("working_setpoint", scale.Format(loop.WorkingSetpoint)).Add("parked", !loop.IsLive)
            .AddJson("raw", hasRead ? StatusText.Percent(input.Raw) : "null").Add("valid", input.IsSound);
    }
}
