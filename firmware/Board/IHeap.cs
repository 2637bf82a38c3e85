namespace NanoTune.Firmware;

/// <summary>An <see cref="IBoard"/> whose heap is small may implement this too, so that a tune that would not fit is refused.</summary>
/// <remarks>
/// The board collects only between calls of the firmware, because a collection beneath an inlined call can crash nanoCLR.
/// </remarks>
public interface IHeap
{
    /// <summary>The bytes that were free after the latest collection.</summary>
    int FreeBytes { get; }

    /// <summary>Has the heap collected and compacted before the next <see cref="Device.Poll"/>.</summary>
    void RequestCollection();
}
