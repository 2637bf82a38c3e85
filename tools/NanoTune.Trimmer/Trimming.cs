using Mono.Cecil;
using Mono.Cecil.Cil;

namespace NanoTune.Trimmer;

/// <summary>Shrinks libraries to what some programs need of them. The programs keep every member and every name, so they may use reflection on themselves.</summary>
/// <remarks>nanoFramework's tools deploy each library whole, with the name of every private field, and inline nothing.</remarks>
internal static class Trimming
{
    public static void Apply(ModuleDefinition[] programs, ModuleDefinition[] libraries)
    {
        ModuleDefinition[] all = [.. programs, .. libraries];
        Accessors.Inline(all, libraries);
        Reachability.RemoveTheRest(programs, libraries);
        ShortNames.Apply(all, libraries);
    }

    public static IEnumerable<TypeDefinition> Types(this IEnumerable<ModuleDefinition> modules) => modules.SelectMany(module => module.GetTypes());

    public static IEnumerable<MethodDefinition> Methods(this IEnumerable<ModuleDefinition> modules) => modules.Types().SelectMany(type => type.Methods);

    public static IEnumerable<Instruction> Instructions(this MethodDefinition method) => method.HasBody ? method.Body.Instructions : [];
}
