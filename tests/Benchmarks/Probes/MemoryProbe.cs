using NanoTune.Firmware;

namespace NanoTune.Benchmarks;

/// <summary>Checks every scan for allocation, and finds the most heap that the firmware and its board keep alive after any slice of work.</summary>
internal sealed class MemoryProbe : Probe
{
    private readonly AllocationTrap _trap;
    private int _freeAtStart;

    public MemoryProbe(AllocationTrap trap) => _trap = trap;

    public int Scans { get; private set; }

    public int AllocatingScans { get; private set; }

    public int PeakBytes { get; private set; }

    /// <summary>Whether the check proved able to see an allocation, with this scenario's objects on the heap.</summary>
    public bool IsTrustworthy { get; private set; }

    public override void Begin() => _freeAtStart = Heap.Collect();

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
        int live = _freeAtStart - Heap.Collect();
        PeakBytes = live > PeakBytes ? live : PeakBytes;
    }
}
