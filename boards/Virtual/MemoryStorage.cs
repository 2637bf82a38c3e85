using System;
using NanoTune.Firmware;

namespace NanoTune.Boards.Virtual;

/// <summary>The two settings files, in memory. Hand it to a second board to model a restart.</summary>
public sealed class MemoryStorage : IStorage
{
    private readonly byte[]?[] _files = new byte[2][];

    /// <summary>How many writes have been started.</summary>
    public int Writes { get; private set; }

    /// <summary>A longer write stops after this many bytes and throws, as in a power cut.</summary>
    public int CutAfterBytes { get; set; } = int.MaxValue;

    /// <summary>The file itself, not a copy, so that a caller can damage it.</summary>
    public byte[]? Read(int slot) => _files[slot];

    /// <inheritdoc/>
    public void Write(int slot, byte[] contents, int count)
    {
        Writes++;
        byte[] file = new byte[count < CutAfterBytes ? count : CutAfterBytes];
        Array.Copy(contents, file, file.Length);
        _files[slot] = file;
        if (file.Length < count)
        {
            throw new InvalidOperationException("The power was cut during the write.");
        }
    }
}
