using NanoTune.Boards.Virtual;
using NanoTune.Firmware;

namespace NanoTune.Cli.Simulation;

/// <summary>What the firmware saw and did at each scan of a stretch of time, in percent of span.</summary>
internal sealed class Trace(VirtualRig rig)
{
    public double Period { get; } = rig.Device.Period;

    public IReadOnlyList<Signals> Loops { get; } = [.. Enumerable.Range(0, rig.Plant.Channels).Select(_ => new Signals([], [], []))];

    /// <summary>Where each scan is also written, if anywhere.</summary>
    public TraceFile? File { get; set; }

    public double Duration => Loops[0].Measurement.Count * Period;

    /// <summary>Runs the rig for one scan, and records it.</summary>
    public void Step()
    {
        rig.Step();
        File?.Add(rig);
        for (int i = 0; i < Loops.Count; i++)
        {
            Loop loop = rig.Device.GetLoop(i + 1);
            Loops[i].Measurement.Add(Signal.ToPercent(loop.Measurement));
            Loops[i].Setpoint.Add(Signal.ToPercent(loop.Setpoint));
            Loops[i].Output.Add(Signal.ToPercent(loop.Output));
        }
    }

    /// <summary>Runs the rig for at least this long, and records it.</summary>
    public void Run(double seconds)
    {
        for (double end = Duration + seconds; Duration < end;)
        {
            Step();
        }
    }

    /// <summary>One loop's samples.</summary>
    internal sealed record Signals(List<double> Measurement, List<double> Setpoint, List<double> Output);
}
