#if !NANOFRAMEWORK_1_0
using System.IO.Ports;
using NanoTune.Tests.Esp32;

namespace nanoFramework.Runtime.Native;

public static class GC
{
    // A line of some 70 characters, at the debugger's speed.
    private const int MessageMicroseconds = 800;

    public static void EnableGCMessages(bool enable) => Chip.ReportsCollections = enable;

    /// <summary>A compaction moves arrays, even one that a serial port's task is still sending from.</summary>
    public static uint Run(bool compactHeap)
    {
        Chip.Collections++;
        Chip.Compactions += compactHeap ? 1 : 0;
        Chip.Block(Chip.ReportsCollections ? MessageMicroseconds : 0);
        foreach (SerialPort port in Chip.Ports)
        {
            if (compactHeap && port.IsBorrowing)
            {
                port.Sent[^1] = (byte)~(byte)port.Sent[^1]!;
            }
        }

        return (uint)Chip.FreeBytes;
    }
}
#endif
