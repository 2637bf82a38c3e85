using Mono.Cecil;
using Mono.Cecil.Cil;

namespace NanoTune.Tests.Guards;

/// <summary>Finds an assembly with more IL than nanoCLR's 16-bit offsets can reach, which the metadata processor would refuse.</summary>
internal static class CodeSizeRule
{
    // The limit is 65,535. This count falls up to 0.4 % short of a large assembly's in the real build.
    private const int MostBytes = 65_200;
    private const int HandlerBytes = 12;

    public static IEnumerable<string> Check(ModuleDefinition module)
    {
        int bytes = Bytes(module);
        return bytes <= MostBytes ? [] : [$"{module.Name} has {bytes} bytes of IL, and nanoCLR allows 64 KB. Move code to another assembly."];
    }

    private static int Bytes(ModuleDefinition module) => new[] { module }.Methods().Where(method => method.HasBody).Sum(method => Bytes(method.Body));

    // A method's handlers follow its code, with a byte that counts them.
    private static int Bytes(MethodBody body) => body.Instructions.Sum(Bytes) + (body.HasExceptionHandlers ? 1 + (HandlerBytes * body.ExceptionHandlers.Count) : 0);

    // Tokens and long branches shrink from four bytes to two.
    private static int Bytes(Instruction instruction) => instruction.Operand switch
    {
        Instruction[] targets => 2 + (2 * targets.Length),
        MemberReference when instruction.OpCode.OperandType == OperandType.InlineTok => instruction.GetSize(),
        MemberReference or string => instruction.GetSize() - 2,
        Instruction when instruction.OpCode.OperandType == OperandType.InlineBrTarget => instruction.GetSize() - 2,
        _ => instruction.GetSize(),
    };
}
