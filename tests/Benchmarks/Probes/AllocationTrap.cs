namespace NanoTune.Benchmarks;

/// <summary>Tells whether any code has allocated between two calls, down to a single heap block.</summary>
/// <remarks>
/// The runtime reports free memory only after collecting, which hides garbage. But it puts each new object in the lowest gap that fits,
/// and a plain object's hash code is a checksum of its address. The trap owns the lowest gap and opens it on demand. If a new object
/// does not then land at its start, something else has. Create it first, while the heap is nearly empty.
/// </remarks>
internal sealed class AllocationTrap
{
    private const int GapBytes = 4096;

    // These fill the small gaps that the runtime's start-up leaves.
    private readonly object[] _plugs = new object[200];
    private readonly byte[]?[] _gap = new byte[1][];
    private readonly int _startOfGap;

    public AllocationTrap()
    {
        Heap.Collect();
        for (int i = 0; i < _plugs.Length; i++)
        {
            _plugs[i] = new object();
        }

        Open();
        _startOfGap = NextPlace();
        Close();
    }

    public void Open()
    {
        _gap[0] = null;
        Heap.Collect();
    }

    /// <summary>True if anything has been allocated since <see cref="Open"/>.</summary>
    public bool Close()
    {
        bool allocated = NextPlace() != _startOfGap;
        Heap.Collect();
        _gap[0] = new byte[GapBytes];
        return allocated;
    }

    /// <summary>Whether the trap, with the heap as it is now, tells no allocation from the smallest and from a large one.</summary>
    public bool Works()
    {
        Open();
        bool falseAlarm = Close();
        Open();
        NextPlace();
        bool seesOneBlock = Close();
        Open();
        Allocate(GapBytes / 2);
        return Close() && seesOneBlock && !falseAlarm;
    }

    private static int NextPlace() => new object().GetHashCode();

    private static int Allocate(int bytes) => new byte[bytes].Length;
}
