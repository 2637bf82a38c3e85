namespace NanoTune.Firmware;

/// <summary>A long reply that is made a part at a time. Whole, it would take kilobytes of the heap, and longer than a slice.</summary>
internal interface IReplyParts
{
    /// <summary>The next part, or null after the last.</summary>
    string? Next();
}
