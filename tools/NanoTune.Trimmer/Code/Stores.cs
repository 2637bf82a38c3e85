using Mono.Cecil;
using Mono.Cecil.Cil;

namespace NanoTune.Trimmer;

/// <summary>Removes the stores to locals that a method can do without, and the loads that go with them.</summary>
/// <remarks>A field that is read later than it was, or no longer at all, checks its object for null only then.</remarks>
internal sealed class Stores
{
    private readonly MethodBody _body;
    private readonly HashSet<object> _addressed;
    private Paths? _paths;

    private Stores(MethodBody body)
    {
        _body = body;
        _addressed = [.. body.Instructions.Where(at => at.OpCode.Code is Code.Ldloca or Code.Ldarga).Select(at => at.Operand)];
    }

    private Paths Paths => _paths ??= new Paths(_body);

    /// <summary>True means that some have gone.</summary>
    public static bool Remove(MethodBody body)
    {
        Stores stores = new(body);
        return body.Instructions.ToArray().Aggregate(false, (any, at) => (stores.IsPlainStore(at) && stores.TryToRemove(at)) | any);
    }

    /// <summary>Spells a <c>dup</c> out as a second load, which shows who uses the value.</summary>
    public static void SpellOutCopies(MethodBody body)
    {
        Stores stores = new(body);
        foreach (Instruction dup in body.Instructions.Where(at => at.OpCode == OpCodes.Dup))
        {
            if (stores.Before(dup) is { } load && stores.IsPlainLoad(load) && !load.IsConstant())
            {
                dup.Become(load.OpCode, load.Operand);
            }
            else if (stores.Before(dup.Next) == dup && stores.IsMereCopy(dup.Next))
            {
                dup.Become(OpCodes.Stloc, dup.Next.Operand);
                dup.Next.OpCode = OpCodes.Ldloc;
            }
        }
    }

    /// <summary>The reverse, since a <c>dup</c> is the shorter and the quicker.</summary>
    public static void UseCopies(MethodBody body)
    {
        Stores stores = new(body);
        foreach (Instruction load in body.Instructions.Where(at => at.Operand is VariableDefinition or ParameterDefinition).Reverse())
        {
            if (!stores.IsPlainLoad(load) || stores.Before(load) is not { } before || before.Operand != load.Operand)
            {
                continue;
            }

            if (before.OpCode == load.OpCode)
            {
                load.Become(OpCodes.Dup);
            }
            else if (stores.IsMereCopy(before))
            {
                before.Become(OpCodes.Dup);
                load.OpCode = OpCodes.Stloc;
            }
        }
    }

    private static bool Overwrites(Instruction at, Instruction load) => load.Operand switch
    {
        FieldReference field => at.OpCode.Code is Code.Stfld or Code.Stsfld
            ? ((FieldReference)at.Operand).Resolve() == field.Resolve()
            : at.OpCode.FlowControl == FlowControl.Call || at.OpCode.Code is Code.Stobj or Code.Cpobj or Code.Initobj
                || at.OpCode.Name.StartsWith("stind", StringComparison.Ordinal),
        VariableDefinition or ParameterDefinition => at.OpCode.Code is Code.Stloc or Code.Starg && at.Operand == load.Operand,
        _ => false,
    };

    private bool TryToRemove(Instruction store)
    {
        Instruction[] readers = Paths.Readers(store);
        if (readers.Length == 0)
        {
            // A null that nothing reads may be there to let an object go.
            bool isKept = Paths.Sources(store, 0).Any(source => source.OpCode == OpCodes.Ldnull);
            store.Become(isKept ? OpCodes.Stloc : OpCodes.Pop, isKept ? store.Operand : null);
            return !isKept;
        }

        return Paths.KeepsItsValue(store) && (ReadTheOriginal(store, readers)
            || (readers is [Instruction only] && Between(store, only) is { } between
                && (LeaveOnTheStack(store, only, between) || ComputeLater(store, only, between))));
    }

    // The copy of a variable or of a constant. A wide constant takes nine bytes each time.
    private bool ReadTheOriginal(Instruction store, Instruction[] readers)
    {
        if (Before(store) is not { } load || !IsPlainLoad(load) || (load.Operand is long or double && readers.Length > 1)
            || !(load.Operand == store.Operand || readers.All(reader => Paths.AlwaysFollows(reader, store, store.Operand, load.Operand))))
        {
            return false;
        }

        Array.ForEach(readers, reader => reader.Become(load.OpCode, load.Operand));
        load.Become(OpCodes.Nop);
        store.Become(OpCodes.Nop);
        return true;
    }

    private static bool LeaveOnTheStack(Instruction store, Instruction reader, List<Instruction> between)
    {
        int above = 0;
        foreach (Instruction at in between)
        {
            if (at.Pops() > above || at.Targets().Length > 0)
            {
                return false;
            }

            above += at.Pushes() - at.Pops();
        }

        if (above == 0)
        {
            store.Become(OpCodes.Nop);
            reader.Become(OpCodes.Nop);
        }

        return above == 0;
    }

    private bool ComputeLater(Instruction store, Instruction reader, List<Instruction> between)
    {
        List<Instruction> formula = [];
        Instruction? at = store;
        for (int missing = 1; missing > 0; missing += at.Pops() - at.Pushes())
        {
            if ((at = Before(at)) is not { } part || !HasNoEffect(part) || between.Exists(later => Overwrites(later, part)))
            {
                return false;
            }

            formula.Add(part);
        }

        foreach (Instruction part in formula)
        {
            Instruction copy = Instruction.Create(OpCodes.Nop);
            copy.Become(part.OpCode, part.Operand);
            _body.GetILProcessor().InsertAfter(reader, copy);
            part.Become(OpCodes.Nop);
        }

        store.Become(OpCodes.Nop);
        reader.Become(OpCodes.Nop);
        _paths = null;
        return true;
    }

    // What runs from one instruction to another, if no branch leads into it.
    private List<Instruction>? Between(Instruction first, Instruction last)
    {
        List<Instruction> between = [];
        for (Instruction? at = first.Next; at != null && !Paths.Labels.Contains(at); at = at.Next)
        {
            if (at == last)
            {
                return between;
            }

            between.Add(at);
        }

        return null;
    }

    // The only instruction that can come just before another.
    private Instruction? Before(Instruction at) =>
        Paths.Labels.Contains(at) ? null : at.Previous?.OpCode == OpCodes.Nop ? Before(at.Previous) : at.Previous;

    private bool IsPlainStore(Instruction at) => at.OpCode == OpCodes.Stloc && IsPlain(at.Operand);

    private bool IsMereCopy(Instruction at) => IsPlainStore(at) && Paths.KeepsItsValue(at);

    private bool IsPlainLoad(Instruction at) => at.IsConstant() || (at.OpCode.Code is Code.Ldloc or Code.Ldarg && IsPlain(at.Operand));

    private bool IsPlain(object variable) => !_addressed.Contains(variable)
        && (variable is VariableDefinition local ? local.VariableType : ((ParameterDefinition)variable).ParameterType).IsPlain();

    // A division or an array's element can throw.
    private bool HasNoEffect(Instruction at) => IsPlainLoad(at) || at.OpCode.Code switch
    {
        Code.Ldfld or Code.Ldsfld => ((FieldReference)at.Operand).FieldType.IsPlain(),
        Code.Add or Code.Sub or Code.Mul or Code.Neg or Code.And or Code.Or or Code.Xor or Code.Not or Code.Shl or Code.Shr
            or Code.Conv_I4 or Code.Conv_I8 or Code.Conv_R4 or Code.Conv_R8 or Code.Ceq or Code.Cgt or Code.Cgt_Un or Code.Clt
            or Code.Clt_Un => true,
        _ => false,
    };
}
