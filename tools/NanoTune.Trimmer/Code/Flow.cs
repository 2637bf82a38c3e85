using Mono.Cecil;
using Mono.Cecil.Cil;

namespace NanoTune.Trimmer;

/// <summary>Questions about the order in which a method's instructions run, and edits that keep its branches whole.</summary>
internal static class Flow
{
    public static Instruction[] Targets(this Instruction instruction) => instruction.Operand switch
    {
        Instruction target => [target],
        Instruction[] targets => targets,
        _ => [],
    };

    public static IEnumerable<Instruction> Successors(this Instruction instruction) =>
        instruction.OpCode.FlowControl is FlowControl.Branch or FlowControl.Return or FlowControl.Throw
            ? instruction.Targets()
            : instruction.Targets().Append(instruction.Next);

    /// <summary>The instructions that a branch or the edge of a protected block names.</summary>
    public static HashSet<Instruction> Labels(this MethodBody body) =>
    [
        .. body.Instructions.SelectMany(Targets),
        .. body.ExceptionHandlers
            .SelectMany(block => new[] { block.TryStart, block.TryEnd, block.HandlerStart, block.HandlerEnd, block.FilterStart }),
    ];

    /// <summary>The height of the evaluation stack before each instruction that can run.</summary>
    public static Dictionary<Instruction, int> Depths(this MethodBody body)
    {
        Dictionary<Instruction, int> depths = [];
        Stack<(Instruction, int)> pending = new([(body.Instructions[0], 0)]);
        foreach (ExceptionHandler block in body.ExceptionHandlers)
        {
            pending.Push((block.HandlerStart, block.HandlerType is ExceptionHandlerType.Catch or ExceptionHandlerType.Filter ? 1 : 0));
            pending.Push((block.FilterStart ?? body.Instructions[0], block.FilterStart == null ? 0 : 1));
        }

        while (pending.TryPop(out (Instruction At, int Depth) next))
        {
            if (depths.TryAdd(next.At, next.Depth))
            {
                int after = next.At.OpCode.Code is Code.Leave or Code.Leave_S ? 0 : next.Depth - next.At.Pops() + next.At.Pushes();
                foreach (Instruction successor in next.At.Successors())
                {
                    pending.Push((successor, after));
                }
            }
        }

        return depths;
    }

    public static int Pops(this Instruction instruction) => instruction.OpCode.StackBehaviourPop switch
    {
        StackBehaviour.Pop0 or StackBehaviour.PopAll => 0,
        StackBehaviour.Varpop => instruction.Operand is MethodReference callee
            ? callee.Parameters.Count + (callee.HasThis && instruction.OpCode != OpCodes.Newobj ? 1 : 0)
            : 0,
        StackBehaviour.Pop1 or StackBehaviour.Popi or StackBehaviour.Popref => 1,
        StackBehaviour.Popi_popi_popi or (>= StackBehaviour.Popref_popi_popi and <= StackBehaviour.Popref_popi_popref) => 3,
        _ => 2,
    };

    public static int Pushes(this Instruction instruction) => instruction.OpCode.StackBehaviourPush switch
    {
        StackBehaviour.Push0 => 0,
        StackBehaviour.Push1_push1 => 2,
        StackBehaviour.Varpush => ((MethodReference)instruction.Operand).ReturnType.MetadataType == MetadataType.Void ? 0 : 1,
        _ => 1,
    };

    /// <summary>Changes an instruction in place, so that branches to it stay valid.</summary>
    public static void Become(this Instruction instruction, OpCode code, object? operand = null) =>
        (instruction.OpCode, instruction.Operand) = (code, operand);

    public static void Retarget(this Instruction branch, Func<Instruction, Instruction> map) => branch.Operand = branch.Operand switch
    {
        Instruction target => map(target),
        Instruction[] targets => targets.Select(map).ToArray(),
        var other => other,
    };

    /// <summary>Removes every <c>nop</c>, and every instruction that cannot run.</summary>
    public static void Compact(this MethodBody body)
    {
        Dictionary<Instruction, int> live = body.Depths();
        bool Goes(Instruction instruction) => instruction.OpCode == OpCodes.Nop || !live.ContainsKey(instruction);
        Instruction? Kept(Instruction? instruction) => instruction != null && Goes(instruction) ? Kept(instruction.Next) : instruction;

        Instruction[] kept = [.. body.Instructions.Where(instruction => !Goes(instruction))];
        Array.ForEach(kept, instruction => instruction.Retarget(target => Kept(target)!));
        foreach (ExceptionHandler block in body.ExceptionHandlers)
        {
            (block.TryStart, block.TryEnd, block.FilterStart) = (Kept(block.TryStart), Kept(block.TryEnd), Kept(block.FilterStart));
            (block.HandlerStart, block.HandlerEnd) = (Kept(block.HandlerStart), Kept(block.HandlerEnd));
        }

        for (int i = body.Instructions.Count - 1; i >= 0; i--)
        {
            if (Goes(body.Instructions[i]))
            {
                body.Instructions.RemoveAt(i);
            }
        }
    }
}
