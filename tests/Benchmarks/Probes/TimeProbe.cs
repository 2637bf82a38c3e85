using System;
using NanoTune.Firmware;

namespace NanoTune.Benchmarks;

/// <summary>Times each scan and each slice of work, and every few scans the unit, which therefore meets the same load on the host.</summary>
internal sealed class TimeProbe : Probe
{
    private const int UnitSteps = 10;
    private const int ScansPerUnit = 16;

    private readonly PlainPid _unit = new();
    private readonly CallTimes _clock = new(61);
    private readonly CallTimes _units = new(251);
    private readonly CallTimes _scans = new(401);
    private readonly CallTimes _slices = new(751);
    private int _calls;

    public double MeanScan => InUnits(_scans.MeanTicks);

    public double WorstScan => InUnits(_scans.WorstTicks);

    public double WorstSlice => InUnits(_slices.WorstTicks);

    /// <summary>Every scan and every slice.</summary>
    public double Total => (MeanScan * _scans.Count) + (InUnits(_slices.MeanTicks) * _slices.Count);

    public override void Begin() => Heap.Collect();

    public override void Scan(Device device)
    {
        long start = DateTime.UtcNow.Ticks;
        device.Scan();
        long end = DateTime.UtcNow.Ticks;
        _scans.Add(end - start);
        if (_calls++ % ScansPerUnit == 0)
        {
            TimeUnit(_unit);
        }
    }

    public override bool Work(Device device)
    {
        long start = DateTime.UtcNow.Ticks;
        bool worked = device.Work();
        long end = DateTime.UtcNow.Ticks;
        if (worked)
        {
            _slices.Add(end - start);
        }

        return worked;
    }

    public override void End()
    {
        _calls = 0;
        _clock.EndRepeat();
        _units.EndRepeat();
        _scans.EndRepeat();
        _slices.EndRepeat();
    }

    private double InUnits(double ticks) => ticks == 0 ? 0 : (ticks - _clock.MeanTicks) * UnitSteps / (_units.MeanTicks - _clock.MeanTicks);

    // The steps are written out, so that the unit includes no loop. The first two warm the processor's caches, and are not timed.
    private void TimeUnit(PlainPid pid)
    {
        const float High = 50.0625f, Low = 49.9375f;
        pid.Step(High);
        pid.Step(Low);
        long start = DateTime.UtcNow.Ticks;
        pid.Step(High);
        pid.Step(Low);
        pid.Step(High);
        pid.Step(Low);
        pid.Step(High);
        pid.Step(Low);
        pid.Step(High);
        pid.Step(Low);
        pid.Step(High);
        pid.Step(Low);
        long end = DateTime.UtcNow.Ticks;
        long later = DateTime.UtcNow.Ticks;
        _units.Add(end - start);
        _clock.Add(later - end);
    }
}
