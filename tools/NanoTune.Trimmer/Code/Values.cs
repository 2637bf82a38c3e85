using Mono.Cecil;
using Mono.Cecil.Cil;

namespace NanoTune.Trimmer;

/// <summary>What is known of a value on the stack.</summary>
/// <remarks>
/// nanoCLR marks each integer as signed or unsigned, and shifts, divides and widens it by that mark. A cast leaves the mark as it is, and
/// so do a call and a return. Only a conversion or a store sets it, so a store is not always a mere copy.
/// </remarks>
internal static class Values
{
    private enum Kind
    {
        Unknown,
        Signed,
        Integer,
        Real,
    }

    public static bool IsConstant(this Instruction at) => at.OpCode.Code is Code.Ldc_I4 or Code.Ldc_I8 or Code.Ldc_R4 or Code.Ldc_R8;

    /// <summary>Whether it is loaded and stored as it is: not a struct, an address, or a narrow or unsigned integer.</summary>
    public static bool IsPlain(this TypeReference type) => Underlying(type) is MetadataType.Boolean or MetadataType.Int32
        or MetadataType.Int64 or MetadataType.Single or MetadataType.Double or MetadataType.Class or MetadataType.Object
        or MetadataType.String or MetadataType.Array;

    /// <summary>Whether a store leaves in its local the very value that was on the stack.</summary>
    public static bool KeepsItsValue(this Paths paths, Instruction store) =>
        ((VariableDefinition)store.Operand).VariableType is var type && type.IsPlain()
        && (Underlying(type) is not (MetadataType.Int32 or MetadataType.Int64) || paths.KindAt(store, 0) == Kind.Signed);

    public static bool TakesIntegers(this Paths paths, Instruction user) => paths.KindAt(user, 0) is Kind.Signed or Kind.Integer;

    public static bool TakesReals(this Paths paths, Instruction user) => paths.KindAt(user, 0) == Kind.Real;

    private static MetadataType Underlying(TypeReference type) =>
        (type.MetadataType == MetadataType.ValueType ? type.Resolve().UnderlyingType() ?? type : type).MetadataType;

    // C# carries no value around a loop on the stack, so this ends.
    private static Kind KindAt(this Paths paths, Instruction user, int depth) =>
        paths.Sources(user, depth).Select(source => paths.KindOf(source)).Distinct().Order().ToArray() switch
        {
            [Kind only] => only,
            [Kind.Signed, Kind.Integer] => Kind.Integer,
            _ => Kind.Unknown,
        };

    private static Kind KindOf(this Paths paths, Instruction source) => source.OpCode.Code switch
    {
        Code.Ldc_I4 or Code.Ldc_I8 or Code.Conv_I4 or Code.Conv_I8 or Code.Ldelem_I4 or Code.Ldelem_I8 or Code.Ceq or Code.Cgt
            or Code.Cgt_Un or Code.Clt or Code.Clt_Un => Kind.Signed,
        Code.Ldc_R4 or Code.Ldc_R8 or Code.Conv_R4 or Code.Conv_R8 or Code.Ldelem_R4 or Code.Ldelem_R8 => Kind.Real,
        Code.Add or Code.Sub or Code.Mul or Code.Div or Code.Rem or Code.And or Code.Or or Code.Xor or Code.Shl or Code.Shr =>
            paths.KindAt(source, 1),
        Code.Neg or Code.Not => paths.KindAt(source, 0),
        Code.Ldloc => KindOf(((VariableDefinition)source.Operand).VariableType, Kind.Signed),
        Code.Ldfld or Code.Ldsfld => KindOf(((FieldReference)source.Operand).FieldType, Kind.Signed),
        Code.Ldarg => KindOf(((ParameterDefinition)source.Operand).ParameterType, Kind.Integer),
        Code.Call or Code.Callvirt => KindOf(((MethodReference)source.Operand).ReturnType, Kind.Integer),
        _ => Kind.Unknown,
    };

    private static Kind KindOf(TypeReference type, Kind ifSigned) => Underlying(type) switch
    {
        MetadataType.Int32 or MetadataType.Int64 => ifSigned,
        MetadataType.Single or MetadataType.Double => Kind.Real,
        _ => Kind.Unknown,
    };
}
