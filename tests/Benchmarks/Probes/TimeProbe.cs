using System;
using NanoTune.Firmware;

namespace NanoTune.Benchmarks;

/// <summary>Times each scan and each slice of work, in ticks of 100 ns, less the cost of reading the clock.</summary>
internal sealed class TimeProbe : Probe
{
    private const int ClockSamples = 100;

    private int _clockTicks = int.MaxValue;

    public CallTimes Scans { get; } = new();

    public CallTimes Slices { get; } = new();

    public override void Begin()
    {
        for (int i = 0; i < ClockSamples; i++)
        {
            long start = DateTime.UtcNow.Ticks;
            int ticks = (int)(DateTime.UtcNow.Ticks - start);
            _clockTicks = ticks < _clockTicks ? ticks : _clockTicks;
        }

        Heap.Collect();
    }

    public override void Scan(Device device)
    {
        long start = DateTime.UtcNow.Ticks;
        device.Scan();
        int ticks = (int)(DateTime.UtcNow.Ticks - start);
        Scans.Add(ticks - _clockTicks);
    }

    public override bool Work(Device device)
    {
        long start = DateTime.UtcNow.Ticks;
        bool worked = device.Work();
        int ticks = (int)(DateTime.UtcNow.Ticks - start);
        if (worked)
        {
            Slices.Add(ticks - _clockTicks);
        }

        return worked;
    }

    public override void End()
    {
        Scans.EndRepeat();
        Slices.EndRepeat();
    }
}
