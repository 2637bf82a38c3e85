using Mono.Cecil;
using Mono.Cecil.Cil;

namespace NanoTune.Tests.Guards;

/// <summary>Which methods can run from a given one. A virtual call reaches every override, and a delegate every method bound to its type.</summary>
internal sealed class CallGraph(IEnumerable<ModuleDefinition> modules)
{
    private readonly MethodDefinition[] _methods = [.. modules.Methods()];

    /// <summary>Every method reached through the instructions that <paramref name="follow"/> picks, with a shortest chain of calls to it.</summary>
    public Dictionary<MethodDefinition, string> From(MethodDefinition root, Func<MethodDefinition, IEnumerable<Instruction>> follow)
    {
        Dictionary<MethodDefinition, string> chains = new() { [root] = root.ShortName() };
        Queue<MethodDefinition> waiting = new([root]);
        while (waiting.TryDequeue(out MethodDefinition caller))
        {
            foreach (MethodDefinition callee in follow(caller).SelectMany(Targets))
            {
                if (chains.TryAdd(callee, $"{chains[caller]} > {callee.ShortName()}"))
                {
                    waiting.Enqueue(callee);
                }
            }
        }

        return chains;
    }

    private static bool Overrides(MethodDefinition method, MethodDefinition slot) =>
        method.Overrides.Any(explicitly => explicitly.Resolve() == slot) || (method.IsVirtual && method.Name == slot.Name
            && method.Parameters.Select(p => p.ParameterType.FullName).SequenceEqual(slot.Parameters.Select(p => p.ParameterType.FullName)));

    private static IEnumerable<TypeDefinition> Lineage(TypeDefinition type) =>
        type == null ? [] : Lineage(type.BaseType?.Resolve()).Prepend(type);

    private static bool Is(TypeDefinition type, TypeDefinition ancestor) =>
        Lineage(type).Any(link => link == ancestor || link.Interfaces.Any(face => face.InterfaceType.Resolve() == ancestor));

    private IEnumerable<MethodDefinition> Targets(Instruction instruction)
    {
        if (instruction.OpCode.FlowControl != FlowControl.Call || (instruction.Operand as MethodReference)?.Resolve() is not { } callee)
        {
            return [];
        }

        if (callee.IsRuntime)
        {
            return callee.IsConstructor ? [] : BoundTo(callee.DeclaringType);
        }

        return callee.IsVirtual && instruction.OpCode.Code == Code.Callvirt ? Implementations(callee) : [callee];
    }

    // A class can implement an interface with a method that it inherits, hence the search of each lineage.
    private IEnumerable<MethodDefinition> Implementations(MethodDefinition slot) =>
        _methods.Select(method => method.DeclaringType).Distinct().Where(type => Is(type, slot.DeclaringType))
            .SelectMany(Lineage).SelectMany(type => type.Methods).Where(method => Overrides(method, slot)).Prepend(slot);

    private IEnumerable<MethodDefinition> BoundTo(TypeDefinition delegateType) =>
        _methods.SelectMany(Members.Instructions)
            .Where(load => load.OpCode.Code is Code.Ldftn or Code.Ldvirtftn && (load.Next.Operand as MethodReference)?.DeclaringType.Resolve() == delegateType)
            .Select(load => ((MethodReference)load.Operand).Resolve())
            .SelectMany(target => target.IsVirtual ? Implementations(target) : [target]);
}
