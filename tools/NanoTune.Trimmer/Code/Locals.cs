using Mono.Cecil;
using Mono.Cecil.Cil;

namespace NanoTune.Trimmer;

/// <summary>
/// Lets locals that are never alive together share a slot. The interpreter sets up every slot on every call, and each takes 12 bytes.
/// </summary>
internal static class Locals
{
    public static void Share(MethodBody body)
    {
        // An address can be used anywhere, so a local whose address is taken keeps its own slot.
        HashSet<VariableDefinition> fixedSlots =
            [.. body.Instructions.Where(at => at.OpCode == OpCodes.Ldloca).Select(Variable).OfType<VariableDefinition>()];
        VariableDefinition[] used = [.. body.Instructions.Select(Variable).OfType<VariableDefinition>().Distinct()];
        HashSet<(VariableDefinition, VariableDefinition)> conflicts = Conflicts(body);
        List<List<VariableDefinition>> slots = [];
        foreach (VariableDefinition local in used)
        {
            bool canShare = !fixedSlots.Contains(local) && !local.VariableType.IsComposite() && !local.IsPinned;
            local.VariableType = fixedSlots.Contains(local) ? local.VariableType : SlotType(local.VariableType, body.Method.Module);
            List<VariableDefinition>? slot = slots.Find(others => canShare && others.TrueForAll(other =>
                other.VariableType.FullName == local.VariableType.FullName && !fixedSlots.Contains(other)
                && !conflicts.Contains((local, other)) && !conflicts.Contains((other, local))));
            if (slot == null)
            {
                slots.Add(slot = []);
            }

            slot.Add(local);
        }

        foreach (Instruction at in body.Instructions.Where(at => at.Operand is VariableDefinition))
        {
            at.Operand = slots.Find(slot => slot.Contains(at.Operand))![0];
        }

        // The first four slots have shorter instructions.
        body.Variables.Clear();
        body.Instructions.Select(Variable).OfType<VariableDefinition>().CountBy(slot => slot).OrderByDescending(uses => uses.Value).ToList()
            .ForEach(uses => body.Variables.Add(uses.Key));
    }

    private static VariableDefinition? Variable(Instruction at) => at.Operand as VariableDefinition;

    // The interpreter's slots know no class from another, nor an enum from its integer, and a bool is as good as one.
    private static TypeReference SlotType(TypeReference type, ModuleDefinition module) => type switch
    {
        { MetadataType: MetadataType.Class or MetadataType.String or MetadataType.Array } => module.TypeSystem.Object,
        { MetadataType: MetadataType.Boolean } => module.TypeSystem.Int32,
        { MetadataType: MetadataType.ValueType } when type.Resolve().UnderlyingType()?.MetadataType == MetadataType.Int32 =>
            module.TypeSystem.Int32,
        _ => type,
    };

    // Two locals conflict if one is written while the other will still be read.
    private static HashSet<(VariableDefinition, VariableDefinition)> Conflicts(MethodBody body)
    {
        Dictionary<Instruction, HashSet<VariableDefinition>> aliveBefore =
            body.Instructions.ToDictionary(at => at, _ => new HashSet<VariableDefinition>());
        Paths paths = new(body);
        for (bool grew = true; grew;)
        {
            grew = false;
            foreach (Instruction at in body.Instructions.Reverse())
            {
                HashSet<VariableDefinition> alive = aliveBefore[at];
                int count = alive.Count;
                alive.UnionWith(paths.After(at).SelectMany(next => aliveBefore[next])
                    .Where(local => at.OpCode != OpCodes.Stloc || local != at.Operand).ToList());
                alive.UnionWith(at.OpCode == OpCodes.Ldloc ? [Variable(at)!] : []);
                grew |= alive.Count > count;
            }
        }

        return [.. body.Instructions.Where(at => at.OpCode == OpCodes.Stloc)
            .SelectMany(at => aliveBefore[at.Next], (at, alive) => (Variable(at)!, alive))];
    }
}
