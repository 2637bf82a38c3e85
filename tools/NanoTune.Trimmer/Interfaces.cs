using Mono.Cecil;
using Mono.Cecil.Cil;

namespace NanoTune.Trimmer;

/// <summary>Turns a call through an interface that only one class implements into a direct one, which can then be inlined.</summary>
/// <remarks>The search for the method costs the interpreter as much again as the call.</remarks>
internal static class Interfaces
{
    // Inlining adds about a quarter.
    private const int MostBytesToMerge = 52 * 1024;

    public static void Bypass(ModuleDefinition[] programs, ModuleDefinition[] libraries)
    {
        // An assembly cannot name a later one, so the firmware can only call its board directly from the board's own assembly.
        if (libraries is [.., ModuleDefinition firmware, ModuleDefinition board]
            && CodeSize.Of(firmware) + CodeSize.Of(board) <= MostBytesToMerge
            && SoleClasses(programs, libraries).Any(pair => pair.Key.Module == firmware && pair.Value.Module == board))
        {
            Merger.Move(firmware, board, programs);
        }

        Dictionary<TypeDefinition, TypeDefinition> classes = SoleClasses(programs, libraries);
        foreach (MethodDefinition caller in libraries.Methods())
        {
            foreach (Instruction call in caller.Instructions().Where(at => at.OpCode == OpCodes.Callvirt))
            {
                MethodDefinition slot = ((MethodReference)call.Operand).Resolve();
                if (classes.TryGetValue(slot.DeclaringType, out TypeDefinition? type) && type.Module == caller.Module
                    && Implementation(slot, type) is { IsFinal: true } method)
                {
                    call.Become(OpCodes.Call, method);
                }
            }
        }
    }

    // The libraries' interfaces that have only one class.
    private static Dictionary<TypeDefinition, TypeDefinition> SoleClasses(ModuleDefinition[] programs, ModuleDefinition[] libraries) =>
        programs.Concat(libraries).Types().Where(type => !type.IsInterface)
            .SelectMany(type => type.Interfaces, (type, parent) => (Interface: parent.InterfaceType.Resolve(), Class: type))
            .GroupBy(pair => pair.Interface, pair => pair.Class)
            .Where(group => libraries.Contains(group.Key.Module) && group.ToArray() is [{ IsValueType: false }])
            .ToDictionary(group => group.Key, group => group.Single());

    private static MethodDefinition? Implementation(MethodDefinition slot, TypeDefinition type)
    {
        static IEnumerable<string> Signature(MethodDefinition method) =>
            method.Parameters.Select(parameter => parameter.ParameterType.FullName).Append(method.ReturnType.FullName).Append(method.Name);

        return type.Methods.FirstOrDefault(method => method.Overrides.Any(other => other.Resolve() == slot))
            ?? type.Methods.FirstOrDefault(method => method.IsVirtual && Signature(method).SequenceEqual(Signature(slot)));
    }
}
