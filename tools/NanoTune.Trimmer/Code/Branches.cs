using Mono.Cecil.Cil;
using Mono.Cecil.Rocks;

namespace NanoTune.Trimmer;

/// <summary>Straightens the jumps that inlining leaves behind.</summary>
internal static class Branches
{
    public static void Straighten(MethodBody body)
    {
        bool changed;
        do
        {
            body.Compact();
            HashSet<Instruction> labels = body.Labels();
            changed = body.Instructions.ToArray().Aggregate(false, (any, instruction) => Straighten(body, instruction, labels) | any);
        }
        while (changed);
    }

    /// <summary>Returns a method to the short forms of its instructions.</summary>
    /// <remarks>
    /// The metadata processor sizes a method's stack in one pass, and takes it for empty after a short jump. So a jump over a stack that is
    /// not empty stays long: the frame could be too small otherwise.
    /// </remarks>
    public static void Shorten(MethodBody body)
    {
        // Meanwhile those jumps pose as an instruction of the same size that has no short form.
        (Instruction Jump, object Target)[] loaded =
            [.. body.Depths().Where(at => at.Key.OpCode == OpCodes.Br && at.Value > 0).Select(at => (at.Key, at.Key.Operand))];
        Array.ForEach(loaded, pair => pair.Jump.Become(OpCodes.Ldc_R4, 0f));
        body.OptimizeMacros();
        Array.ForEach(loaded, pair => pair.Jump.Become(OpCodes.Br, pair.Target));
    }

    private static bool Straighten(MethodBody body, Instruction at, HashSet<Instruction> labels)
    {
        bool isAlone = !labels.Contains(at.Next);
        switch (at.OpCode.Code)
        {
            case Code.Br when at.Operand == at.Next:
                at.Become(OpCodes.Nop);
                return true;
            case Code.Br when at.Operand is Instruction { OpCode.Code: Code.Ret }:
                at.Become(OpCodes.Ret);
                return true;
            case Code.Ldc_I4 when Landing(at.Next) is { OpCode.Code: Code.Brtrue or Code.Brfalse } test:
                labels.Add(Outcome(at, test));
                at.Become(OpCodes.Br, Outcome(at, test));
                return true;
            case Code.Ldc_I4 when Landing(at.Next) is { OpCode.Code: Code.Stloc, Next: { OpCode.Code: Code.Ldloc } load } store
                && (int)at.Operand is 0 or 1 && load.Operand == store.Operand && !labels.Contains(load)
                && load.Next.OpCode.Code is Code.Brtrue or Code.Brfalse:
                labels.Add(Outcome(at, load.Next));
                body.GetILProcessor().InsertAfter(at, Instruction.Create(OpCodes.Br, Outcome(at, load.Next)));
                body.GetILProcessor().InsertAfter(at, Instruction.Create(OpCodes.Stloc, (VariableDefinition)store.Operand));
                return true;
            case Code.Ldc_I4 when Landing(at.Next) is { OpCode.Code: Code.Pop } pop:
                at.Become(OpCodes.Br, pop.Next);
                labels.Add(pop.Next);
                return true;
            case Code.Ceq when isAlone && at.Next.OpCode.Code is Code.Brtrue or Code.Brfalse
                && at.Previous is { OpCode.Code: Code.Ldc_I4, Operand: 0 } && !labels.Contains(at):
                at.Next.OpCode = at.Next.OpCode == OpCodes.Brtrue ? OpCodes.Brfalse : OpCodes.Brtrue;
                at.Previous.Become(OpCodes.Nop);
                at.Become(OpCodes.Nop);
                return true;
            case Code.Ldarg or Code.Ldloc or Code.Ldc_I4 or Code.Ldc_I8 or Code.Ldc_R8 or Code.Ldnull or Code.Dup when isAlone
                && at.Next.OpCode == OpCodes.Pop:
                at.Next.Become(OpCodes.Nop);
                at.Become(OpCodes.Nop);
                return true;
            case Code.Ldloc when isAlone && at.Next.OpCode == OpCodes.Stloc && at.Next.Operand == at.Operand:
                at.Next.Become(OpCodes.Nop);
                at.Become(OpCodes.Nop);
                return true;
            case Code.Ldc_I4 when isAlone && at.Next.OpCode == OpCodes.Conv_I8:
                at.Next.Become(OpCodes.Nop);
                at.Become(OpCodes.Ldc_I8, (long)(int)at.Operand);
                return true;
            case Code.Brtrue or Code.Brfalse when isAlone && at.Next.OpCode == OpCodes.Br && at.Operand == at.Next.Next:
                at.Become(at.OpCode == OpCodes.Brtrue ? OpCodes.Brfalse : OpCodes.Brtrue, at.Next.Operand);
                at.Next.Become(OpCodes.Nop);
                return true;
            case not Code.Leave when at.Operand is Instruction { OpCode.Code: Code.Br } jump && Landing(jump).OpCode != OpCodes.Br:
                at.Operand = Landing(jump);
                return true;
            default:
                return false;
        }
    }

    private static Instruction Outcome(Instruction constant, Instruction test) =>
        ((int)constant.Operand != 0) == (test.OpCode == OpCodes.Brtrue) ? (Instruction)test.Operand : test.Next;

    private static Instruction Landing(Instruction at) => at.OpCode == OpCodes.Br ? (Instruction)at.Operand : at;
}
