using System.Globalization;
using Mono.Cecil;

namespace NanoTune.Trimmer;

/// <summary>Numbers each type's fields and methods from 0, so that all types share a few short names.</summary>
/// <remarks>Virtual methods keep their names, by which the interpreter matches overrides. So do types, for stack traces.</remarks>
internal static class ShortNames
{
    public static void Apply(ModuleDefinition[] users, ModuleDefinition[] libraries)
    {
        // A reference finds its definition by name, so every one is followed before any name changes.
        (MemberReference Reference, IMemberDefinition Definition)[] links =
        [
            .. users.Methods().SelectMany(Trimming.Instructions).Select(instruction => instruction.Operand).OfType<MemberReference>()
                .Where(reference => reference is FieldReference or MethodReference).Select(reference => (reference, reference.Resolve())),
        ];

        foreach (TypeDefinition type in libraries.Types().Where(type => !type.IsEnum))
        {
            Number(type.Fields.Where(field => !field.IsLiteral));
            Number(type.Methods.Where(method => !method.IsVirtual && !method.IsConstructor));
        }

        foreach ((MemberReference reference, IMemberDefinition definition) in links)
        {
            reference.Name = definition.Name;
        }
    }

    private static void Number(IEnumerable<IMemberDefinition> members)
    {
        foreach ((int index, IMemberDefinition member) in members.Index())
        {
            member.Name = index.ToString(CultureInfo.InvariantCulture);
        }
    }
}
