namespace NanoTune.Benchmarks;

/// <summary>Collects nanoCLR's heap.</summary>
internal static class Heap
{
    /// <summary>Gives the bytes free. It does not compact, which crashes the 64-bit Linux interpreter.</summary>
    public static int Collect() => (int)nanoFramework.Runtime.Native.GC.Run(false);
}
