namespace NanoTune.Firmware;

/// <summary>Two files that outlive a power cut. A call may stall the whole program, and may throw.</summary>
public interface IStorage
{
    /// <summary>The contents of file 0 or 1, or null if it does not exist.</summary>
    byte[]? Read(int slot);

    /// <summary>Replaces file 0 or 1 with the first <paramref name="count"/> bytes. A power cut may leave any part of them.</summary>
    void Write(int slot, byte[] contents, int count);
}
