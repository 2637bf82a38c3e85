using Mono.Cecil;
using Mono.Cecil.Cil;

namespace NanoTune.Trimmer;

/// <summary>Ways through the members of assemblies.</summary>
internal static class Members
{
    public static IEnumerable<TypeDefinition> Types(this IEnumerable<ModuleDefinition> modules) =>
        modules.SelectMany(module => module.GetTypes());

    public static IEnumerable<MethodDefinition> Methods(this IEnumerable<ModuleDefinition> modules) =>
        modules.Types().SelectMany(type => type.Methods);

    public static IEnumerable<Instruction> Instructions(this MethodDefinition method) => method.HasBody ? method.Body.Instructions : [];

    /// <summary>A type and its base types.</summary>
    public static IEnumerable<TypeDefinition> Lineage(this TypeDefinition type) => [type, .. type.BaseType?.Resolve().Lineage() ?? []];

    public static bool IsComposite(this TypeReference type) => type.IsValueType && !type.IsPrimitive && !type.Resolve().IsEnum;

    public static TypeReference? UnderlyingType(this TypeDefinition type) =>
        type.IsEnum ? type.Fields.First(field => !field.IsStatic).FieldType : null;
}
