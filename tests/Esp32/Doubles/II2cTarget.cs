using System;

namespace NanoTune.Tests.Esp32;

/// <summary>A part on the pretend chip's I2C bus.</summary>
public interface II2cTarget
{
    /// <summary>Takes a write and then fills a read. False means that the address is not its own.</summary>
    bool Transfer(int address, SpanByte written, SpanByte read);
}
