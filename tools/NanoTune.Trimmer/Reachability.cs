using Mono.Cecil;
using Mono.Collections.Generic;

namespace NanoTune.Trimmer;

/// <summary>Finds the types and methods that programs can reach. A type that is kept keeps its fields, its initialiser and its virtual methods.</summary>
internal sealed class Reachability
{
    private readonly ModuleDefinition[] _modules;
    private readonly HashSet<IMemberDefinition> _reached = [];
    private readonly Queue<IMemberDefinition> _unvisited = [];

    private Reachability(ModuleDefinition[] programs, ModuleDefinition[] libraries)
    {
        _modules = [.. programs, .. libraries];
        Reach(programs.Types());
        Reach(programs.Methods());
        while (_unvisited.TryDequeue(out IMemberDefinition? member))
        {
            Reach(member is TypeDefinition type ? Needs(type) : Needs((MethodDefinition)member));
        }
    }

    public static void RemoveTheRest(ModuleDefinition[] programs, ModuleDefinition[] libraries)
    {
        Reachability reachability = new(programs, libraries);
        foreach (ModuleDefinition library in libraries)
        {
            reachability.Reach([library.GetType("<Module>")]);
            library.CustomAttributes.Clear();
            reachability.Sweep(library.Types);
        }
    }

    private static IEnumerable<MemberReference?> Needs(TypeDefinition type) =>
    [
        type.BaseType,
        type.DeclaringType,
        .. type.Interfaces.Select(implemented => implemented.InterfaceType),
        .. type.Fields.Select(field => field.FieldType),
        .. type.Methods.Where(method => method.IsVirtual || method.IsRuntime || (method.IsConstructor && method.IsStatic)),
    ];

    private static IEnumerable<MemberReference?> Needs(MethodDefinition method) =>
    [
        method.DeclaringType,
        method.ReturnType,
        .. method.Parameters.Select(parameter => parameter.ParameterType),
        .. method.Body?.Variables.Select(variable => variable.VariableType) ?? [],
        .. method.Body?.ExceptionHandlers.Select(handler => handler.CatchType) ?? [],
        .. method.Instructions().Select(instruction => instruction.Operand as MemberReference),
    ];

    private void Reach(IEnumerable<MemberReference?> references)
    {
        foreach (MemberReference? reference in references)
        {
            IMemberDefinition? member = (reference is FieldReference ? reference.DeclaringType : reference)?.Resolve();
            if (member != null && _modules.Contains(((MemberReference)member).Module) && _reached.Add(member))
            {
                _unvisited.Enqueue(member);
            }
        }
    }

    // Properties and attributes are only descriptions, which would name what has been removed.
    private void Sweep(Collection<TypeDefinition> types)
    {
        RemoveUnreached(types);
        foreach (TypeDefinition type in types)
        {
            Sweep(type.NestedTypes);
            RemoveUnreached(type.Methods);
            type.Properties.Clear();
            ICustomAttributeProvider[] described =
            [
                type, .. type.Interfaces, .. type.Fields, .. type.Methods,
                .. type.Methods.Select(method => method.MethodReturnType), .. type.Methods.SelectMany(method => method.Parameters),
            ];
            Array.ForEach(described, member => member.CustomAttributes.Clear());
        }
    }

    private void RemoveUnreached<T>(Collection<T> members)
        where T : IMemberDefinition
    {
        foreach (T member in members.Where(member => !_reached.Contains(member)).ToArray())
        {
            members.Remove(member);
        }
    }
}
