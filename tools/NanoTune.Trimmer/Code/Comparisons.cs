using Mono.Cecil.Cil;

namespace NanoTune.Trimmer;

/// <summary>Joins a comparison with the branch that tests it, and turns a branch round that only skips a jump.</summary>
internal static class Comparisons
{
    private static readonly Dictionary<OpCode, OpCode> BranchOf = new()
    {
        [OpCodes.Ceq] = OpCodes.Beq,
        [OpCodes.Cgt] = OpCodes.Bgt,
        [OpCodes.Cgt_Un] = OpCodes.Bgt_Un,
        [OpCodes.Clt] = OpCodes.Blt,
        [OpCodes.Clt_Un] = OpCodes.Blt_Un,
    };

    // "Un" means unsigned between integers, but between reals that a NaN takes the branch. So their opposites differ.
    private static readonly (OpCode, OpCode)[] Equality = [(OpCodes.Beq, OpCodes.Bne_Un)];

    private static readonly (OpCode, OpCode)[] OfIntegers =
    [
        .. Equality,
        (OpCodes.Blt, OpCodes.Bge), (OpCodes.Bgt, OpCodes.Ble), (OpCodes.Blt_Un, OpCodes.Bge_Un), (OpCodes.Bgt_Un, OpCodes.Ble_Un),
    ];

    private static readonly (OpCode, OpCode)[] OfReals =
    [
        .. Equality,
        (OpCodes.Blt, OpCodes.Bge_Un), (OpCodes.Bgt, OpCodes.Ble_Un), (OpCodes.Blt_Un, OpCodes.Bge), (OpCodes.Bgt_Un, OpCodes.Ble),
    ];

    /// <summary>True means that something has changed.</summary>
    public static bool Join(MethodBody body)
    {
        Paths paths = new(body);
        List<(Instruction At, OpCode Branch)> joined = [];
        foreach (Instruction at in body.Instructions.Where(at => at.Next != null && !paths.Labels.Contains(at.Next)))
        {
            OpCode? branch = at.Next.OpCode.Code switch
            {
                Code.Brtrue when BranchOf.TryGetValue(at.OpCode, out OpCode same) => same,
                Code.Brfalse when BranchOf.TryGetValue(at.OpCode, out OpCode same) => Opposite(same, at, paths),
                Code.Br when at.Operand != null && at.Operand == at.Next.Next => Opposite(at.OpCode, at, paths),
                _ => null,
            };
            joined.AddRange(branch == null ? [] : [(at, branch.Value)]);
        }

        foreach ((Instruction at, OpCode branch) in joined)
        {
            at.Become(branch, at.Next.Operand);
            at.Next.Become(OpCodes.Nop);
        }

        return joined.Count > 0;
    }

    private static OpCode? Opposite(OpCode branch, Instruction at, Paths paths) =>
        (paths.TakesIntegers(at) ? OfIntegers : paths.TakesReals(at) ? OfReals : Equality)
            .Select(pair => pair.Item1 == branch ? pair.Item2 : pair.Item2 == branch ? pair.Item1 : (OpCode?)null)
            .FirstOrDefault(opposite => opposite != null);
}
