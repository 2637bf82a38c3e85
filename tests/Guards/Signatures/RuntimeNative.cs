// What the benchmark and the board use of nanoFramework.Runtime.Native. It is compiled against, and never runs.
namespace nanoFramework.Runtime.Native;

public static class GC
{
    public static extern uint Run(bool compactHeap);

    public static extern void EnableGCMessages(bool enable);
}
