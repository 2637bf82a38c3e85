using Mono.Cecil;
using Mono.Cecil.Cil;

namespace NanoTune.Trimmer;

/// <summary>
/// The bytes that methods take in the interpreter's format, whose tokens and long branches are two bytes shorter than .NET's.
/// </summary>
internal static class CodeSize
{
    /// <summary>The format has 16 bits for the place of a method in its assembly.</summary>
    public const int Limit = ushort.MaxValue;

    private const int HandlerBytes = 12;

    public static int Of(ModuleDefinition module) => module.GetTypes().SelectMany(type => type.Methods).Sum(Of);

    public static int Of(MethodDefinition method) => method.Instructions().Sum(Of)
        + (method.Body is { HasExceptionHandlers: true } ? (HandlerBytes * method.Body.ExceptionHandlers.Count) + 1 : 0);

    private static int Of(Instruction instruction) => instruction.OpCode.OperandType switch
    {
        OperandType.InlineSwitch => 2 + (2 * instruction.Targets().Length),
        OperandType.InlineString or OperandType.InlineMethod or OperandType.InlineField or OperandType.InlineType
            or OperandType.InlineBrTarget => instruction.GetSize() - 2,
        _ => instruction.GetSize(),
    };
}
