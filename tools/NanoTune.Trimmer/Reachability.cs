using Mono.Cecil;
using Mono.Cecil.Cil;
using Mono.Cecil.Rocks;
using Mono.Collections.Generic;

namespace NanoTune.Trimmer;

/// <summary>Finds what the programs and the entry point can reach, and removes the rest of the libraries.</summary>
/// <remarks>A virtual method is kept if a method of its name is called anywhere. A field is kept if it is read.</remarks>
internal sealed class Reachability
{
    private readonly ModuleDefinition[] _modules;
    private readonly HashSet<IMemberDefinition> _reached = [];
    private readonly Queue<IMemberDefinition> _unvisited = [];
    private readonly HashSet<string> _called = [];

    private Reachability(ModuleDefinition[] programs, ModuleDefinition[] libraries)
    {
        _modules = [.. programs, .. libraries];
        Reach(programs.Types());
        Reach(programs.Methods());
        Reach(programs.Types().SelectMany(type => type.Fields));
        Reach(programs.Methods().SelectMany(Members.Instructions).Select(at => at.Operand as FieldReference));
        Reach(libraries.SelectMany(library => new MemberReference?[] { library.EntryPoint, library.GetType("<Module>") }));
        while (_unvisited.Count > 0)
        {
            while (_unvisited.TryDequeue(out IMemberDefinition? member))
            {
                Reach(member switch
                {
                    TypeDefinition type => Needs(type),
                    MethodDefinition method => Needs(method),
                    _ => Needs((FieldDefinition)member),
                });
            }

            Reach(_reached.OfType<TypeDefinition>().SelectMany(type => type.Methods)
                .Where(method => method.IsVirtual && _called.Contains(Slot(method))).ToArray());
        }
    }

    public static void RemoveTheRest(ModuleDefinition[] programs, ModuleDefinition[] libraries)
    {
        Reachability reachability = new(programs, libraries);
        libraries.Methods().Where(reachability._reached.Contains).ToList().ForEach(reachability.DropUnreadStores);
        foreach (ModuleDefinition library in libraries)
        {
            library.CustomAttributes.Clear();
            reachability.Sweep(library.Types);
        }
    }

    // An explicit implementation has its interface's name before its own.
    private static string Slot(MethodReference method) => method.Name[(method.Name.LastIndexOf('.') + 1)..];

    private static IEnumerable<MemberReference?> Needs(FieldDefinition field) => [field.DeclaringType, field.FieldType];

    private IEnumerable<MemberReference?> Needs(TypeDefinition type)
    {
        // The runtime and the packages may call whatever they declare.
        TypeDefinition[] parents = [.. type.Interfaces.Select(implemented => implemented.InterfaceType).Append(type.BaseType)
            .OfType<TypeReference>().Select(parent => parent.Resolve())];
        _called.UnionWith(parents.Where(parent => !_modules.Contains(parent.Module)).SelectMany(Members.Lineage)
            .SelectMany(parent => parent.Methods).Where(method => method.IsVirtual).Select(Slot));
        return
        [
            type.DeclaringType,
            .. parents,
            .. type.Fields.Where(_ => type.IsValueType),
            .. type.Methods.Where(method => method.IsRuntime || (method.IsConstructor && method.IsStatic)),
        ];
    }

    private IEnumerable<MemberReference?> Needs(MethodDefinition method)
    {
        _called.UnionWith(method.Instructions().Select(at => at.Operand).OfType<MethodReference>()
            .Where(callee => callee.Resolve().IsVirtual).Select(Slot));
        return
        [
            method.DeclaringType,
            method.ReturnType,
            .. method.Overrides,
            .. method.Parameters.Select(parameter => parameter.ParameterType),
            .. method.Body?.Variables.Select(variable => variable.VariableType) ?? [],
            .. method.Body?.ExceptionHandlers.Select(handler => handler.CatchType) ?? [],
            .. method.Instructions().Where(at => !IsPlainStore(at)).Select(at => at.Operand as MemberReference),
        ];
    }

    // A field that holds an object of a package may be all that keeps it from its finaliser, which would close a pin or a port.
    private bool IsPlainStore(Instruction at) =>
        at.OpCode.Code is Code.Stfld or Code.Stsfld && ((FieldReference)at.Operand).Resolve() is var field
        && _modules.Contains(field.Module) && field.FieldType.GetElementType() is var type
        && (type.IsPrimitive || type.MetadataType == MetadataType.String || type.Resolve().IsEnum);

    private void Reach(IEnumerable<MemberReference?> references)
    {
        foreach (MemberReference? reference in references)
        {
            IMemberDefinition? member = reference?.Resolve();
            if (member != null && _modules.Contains(((MemberReference)member).Module) && _reached.Add(member))
            {
                _unvisited.Enqueue(member);
            }
        }
    }

    private void DropUnreadStores(MethodDefinition method)
    {
        Instruction[] stores =
            [.. method.Instructions().Where(at => IsPlainStore(at) && !_reached.Contains(((FieldReference)at.Operand).Resolve()))];
        if (stores.Length > 0)
        {
            method.Body.SimplifyMacros();
            foreach (Instruction store in stores)
            {
                method.Body.GetILProcessor()
                    .InsertAfter(store, Instruction.Create(store.OpCode == OpCodes.Stfld ? OpCodes.Pop : OpCodes.Nop));
                store.Become(OpCodes.Pop);
            }

            Branches.Straighten(method.Body);
            Branches.Shorten(method.Body);
        }
    }

    // Properties, events and attributes are only descriptions, which would name what has been removed.
    private void Sweep(Collection<TypeDefinition> types)
    {
        RemoveUnreached(types);
        foreach (TypeDefinition type in types)
        {
            Sweep(type.NestedTypes);
            RemoveUnreached(type.Methods);
            RemoveUnreached(type.Fields);
            type.Properties.Clear();
            type.Events.Clear();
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
