using System.IO;
using NanoTune.Firmware;

namespace NanoTune.Boards.Esp32;

/// <summary>Two files on the chip's flash. Each profile has its own pair, so that one rig's gains never drive another.</summary>
internal sealed class FlashStorage : IStorage
{
    private readonly string _profile;

    public FlashStorage(string profile) => _profile = profile;

    public byte[]? Read(int slot) => File.Exists(PathOf(slot)) ? File.ReadAllBytes(PathOf(slot)) : null;

    public void Write(int slot, byte[] contents, int count)
    {
        // Only closing a file commits it; Flush does not.
        using FileStream file = new(PathOf(slot), FileMode.Create, FileAccess.Write);
        file.Write(contents, 0, count);
    }

    private string PathOf(int slot) => "I:\\nanotune-" + _profile + "." + slot;
}
