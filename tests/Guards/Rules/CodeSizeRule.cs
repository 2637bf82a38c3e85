using Mono.Cecil;

namespace NanoTune.Tests.Guards;

/// <summary>Finds an assembly with more IL than nanoCLR's 16-bit offsets can reach, which the metadata processor would refuse.</summary>
internal static class CodeSizeRule
{
    // The limit is 65,535. This count falls up to 0.4 % short of a large assembly's in the real build.
    private const int MostBytes = 65_200;

    public static IEnumerable<string> Check(ModuleDefinition module)
    {
        int bytes = CodeSize.Of(module);
        return bytes <= MostBytes ? [] : [$"{module.Name} has {bytes} bytes of IL, and nanoCLR allows 64 KB. Move code to another assembly."];
    }
}
