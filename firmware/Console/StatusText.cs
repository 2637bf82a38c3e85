using NanoTune.Text;
using NanoTune.Tuning;

namespace NanoTune.Firmware;

/// <summary>The reply to <c>status</c>: a sentence for people.</summary>
internal static class StatusText
{
    public static string Of(DeviceCommands commands)
    {
        ControlSystem system = commands.System;
        string text = system.IsStopped ? "stopped; " : "";
        foreach (Loop loop in system.Loops)
        {
            text += Describe(loop, new Scale(system.Values, loop.Number)) + "; ";
        }

        ScanClock clock = system.Clock;
        string error = Error(system);
        return text + "scan last " + clock.LastScan.ToString() + " us, worst " + clock.WorstScan.ToString() + " us, missed " + clock.Missed.ToString()
            + "; settings " + commands.Store.Describe(system.Values) + (error.Length == 0 ? "" : "; error " + error);
    }

    public static string Percent(int signal) => NumberText.Fixed(Signal.ToPercent(signal), 2);

    public static string Error(ControlSystem system) =>
        system.Error == null ? "" : Words.Printable(system.Error.GetType().Name + ": " + system.Error.Message);

    private static string Describe(Loop loop, Scale scale)
    {
        string unit = " " + scale.Unit;
        Fault fault = loop.Fault;
        string detail = fault != Fault.None
            ? " " + Faults.Code(fault) + " (" + Faults.Cause(fault) + ". " + Faults.Remedy(fault) + ", then send ack)"
            : loop.State == LoopState.Tuning ? " (" + TunePhases.Name(loop.Phase) + ")"
            : loop.IsOscillating ? " (oscillating; lower kp, or tune again)"
            : "";
        string measurement = loop.Input.Raw != Signal.Invalid
            ? scale.Format(loop.Measurement) + unit + " (raw " + Percent(loop.Input.Raw) + " %)"
            : "none";
        return "loop " + loop.Number.ToString() + " " + LoopStates.Name(loop.State) + detail + ", measurement " + measurement
            + ", setpoint " + scale.Format(loop.Setpoint) + unit + ", output " + Percent(loop.Output) + " %";
    }
}
