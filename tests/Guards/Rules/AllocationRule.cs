using Mono.Cecil;
using Mono.Cecil.Cil;

namespace NanoTune.Tests.Guards;

/// <summary>Finds what would allocate on nanoCLR, where string literals and structs do too. Throwing and catching are exempt: that is a fault already.</summary>
internal static class AllocationRule
{
    public static IEnumerable<string> Check(IEnumerable<ModuleDefinition> modules, MethodDefinition root) =>
        Reached(modules, root).SelectMany(reached => Allocations(reached.Key).Select(finding => $"{finding}, by {reached.Value}")).Distinct();

    public static Dictionary<MethodDefinition, string> Reached(IEnumerable<ModuleDefinition> modules, MethodDefinition root) =>
        new CallGraph(modules).From(root, HealthyPath);

    private static IEnumerable<string> Allocations(MethodDefinition method)
    {
        IEnumerable<TypeReference> values = method.Parameters.Select(parameter => parameter.ParameterType).Append(method.ReturnType)
            .Concat(method.HasBody ? method.Body.Variables.Select(local => local.VariableType) : []);
        foreach (TypeReference type in values.Where(Il.IsStruct))
        {
            yield return $"{method.Place()} holds the struct {type.Name} by value";
        }

        if (method.IsInternalCall && !method.ReturnType.IsValueType && method.ReturnType.MetadataType != MetadataType.Void)
        {
            yield return $"{method.Place()} is native and returns a {method.ReturnType.Name}";
        }

        foreach (Instruction instruction in HealthyPath(method))
        {
            if (Describe(instruction) is { } allocation)
            {
                yield return $"{method.Place(instruction)} {allocation}";
            }
        }
    }

    private static string Describe(Instruction instruction) => (instruction.OpCode.Code, instruction.Operand) switch
    {
        (Code.Newobj, MethodReference constructor) when !constructor.DeclaringType.IsValueType || constructor.DeclaringType.IsStruct() =>
            $"creates a {constructor.DeclaringType.Name}",
        (Code.Newarr, _) => "creates an array",
        (Code.Ldstr, _) => "evaluates a string literal",
        (Code.Box, _) => "boxes a value",
        (Code.Ldfld or Code.Ldsfld, FieldReference field) when field.FieldType.IsStruct() => $"copies the struct {field.FieldType.Name}",
        (Code.Ldobj or Code.Ldelem_Any, TypeReference type) when type.IsStruct() => $"copies the struct {type.Name}",
        _ => null,
    };

    // What the entry reaches, which leaves out catch blocks, less the straight runs that end in a throw.
    private static IEnumerable<Instruction> HealthyPath(MethodDefinition method)
    {
        if (!method.HasBody || method.Body.Instructions.Count == 0)
        {
            return [];
        }

        HashSet<Instruction> reached = [];
        Stack<Instruction> waiting = new(method.Body.ExceptionHandlers
            .Where(handler => handler.HandlerType == ExceptionHandlerType.Finally).Select(handler => handler.HandlerStart).Append(method.Body.Instructions[0]));
        while (waiting.TryPop(out Instruction instruction))
        {
            if (!LeadsToThrow(instruction) && reached.Add(instruction))
            {
                Successors(instruction).ToList().ForEach(waiting.Push);
            }
        }

        return reached.OrderBy(instruction => instruction.Offset);
    }

    private static bool LeadsToThrow(Instruction instruction)
    {
        while (instruction.OpCode.FlowControl is FlowControl.Next or FlowControl.Call or FlowControl.Meta)
        {
            instruction = instruction.Next;
        }

        return instruction.OpCode.FlowControl == FlowControl.Throw;
    }

    private static IEnumerable<Instruction> Successors(Instruction instruction) => (instruction.OpCode.FlowControl, instruction.Operand) switch
    {
        (FlowControl.Branch, Instruction target) => [target],
        (FlowControl.Cond_Branch, Instruction target) => [target, instruction.Next],
        (FlowControl.Cond_Branch, Instruction[] targets) => [.. targets, instruction.Next],
        (FlowControl.Return or FlowControl.Throw, _) => [],
        _ => [instruction.Next],
    };
}
