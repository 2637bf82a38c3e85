using NanoTune.Firmware;

namespace NanoTune.Benchmarks;

/// <summary>Checks every scan for allocation, and finds the most heap that the firmware and its board keep alive after any slice of work.</summary>
internal sealed class MemoryProbe : Probe
{
    private readonly AllocationTrap _trap;
    private int _mostFree;
    private int _leastFree = int.MaxValue;

    public MemoryProbe(AllocationTrap trap) => _trap = trap;

    public int Scans { get; private set; }

    public int AllocatingScans { get; private set; }

    public int PeakBytes => Scans == 0 ? 0 : _mostFree - _leastFree;

    /// <summary>Whether the check proved able to see an allocation, with this scenario's objects on the heap.</summary>
    public bool IsTrustworthy { get; private set; }

    /// <summary>Call this also once the firmware is gone, since the interpreter's stack may have kept earlier objects alive at the start.</summary>
    public override void Begin()
    {
        int free = Heap.Collect();
        _mostFree = free > _mostFree ? free : _mostFree;
    }

    public override void Scan(Device device)
    {
        if (Scans++ == 0)
        {
            NotePeak();
        }

        _trap.Open();
        device.Scan();
        AllocatingScans += _trap.Close() ? 1 : 0;
    }

    public override bool Work(Device device)
    {
        bool worked = device.Work();
        if (worked)
        {
            NotePeak();
        }

        return worked;
    }

    public override void End() => IsTrustworthy = _trap.Works();

    private void NotePeak()
    {
        int free = Heap.Collect();
        _leastFree = free < _leastFree ? free : _leastFree;
    }
}
