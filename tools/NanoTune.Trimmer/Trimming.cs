using Mono.Cecil;

namespace NanoTune.Trimmer;

/// <summary>Shrinks libraries to what some programs, or an entry point among the libraries, need of them.</summary>
/// <remarks>
/// nanoFramework's tools deploy each library whole and inline nothing, and every type, method and field takes heap. The programs stay as
/// they are, so they may use reflection on themselves.
/// </remarks>
internal static class Trimming
{
    public static void Apply(ModuleDefinition[] programs, ModuleDefinition[] libraries)
    {
        Reachability.RemoveTheRest(programs, libraries);
        Array.ForEach(libraries, Open);
        Interfaces.Bypass(programs, libraries);
        Inliner.Apply(programs, libraries);
    }

    // Inlined code takes its use of private members along.
    private static void Open(ModuleDefinition library)
    {
        foreach (TypeDefinition type in library.GetTypes().Where(type => type.Name != "<Module>"))
        {
            type.Attributes =
                (type.Attributes & ~TypeAttributes.VisibilityMask) | (type.IsNested ? TypeAttributes.NestedPublic : TypeAttributes.Public);
            type.Fields.ToList().ForEach(field => (field.IsPublic, field.IsInitOnly) = (true, false));
            type.Methods.ToList().ForEach(method => method.IsPublic = true);
        }
    }
}
