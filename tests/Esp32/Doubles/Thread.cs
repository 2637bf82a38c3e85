#if !NANOFRAMEWORK_1_0
using NanoTune.Tests.Esp32;

namespace System.Threading;

public static class Thread
{
    /// <summary>Wakes on a tick, however short the sleep.</summary>
    public static void Sleep(int millisecondsTimeout)
    {
        Chip.Microseconds = ((Chip.Microseconds / Chip.TickMicroseconds) + ((millisecondsTimeout + 9) / 10)) * Chip.TickMicroseconds;
        Chip.OnWake?.Invoke();
    }
}
#endif
