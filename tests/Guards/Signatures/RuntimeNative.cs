// What the benchmark uses of nanoFramework.Runtime.Native. It is compiled against, and never runs.
namespace nanoFramework.Runtime.Native;

public static class GC
{
    public static extern uint Run(bool compactHeap);
}
