using Mono.Cecil;
using Mono.Cecil.Cil;

namespace NanoTune.Tests.Guards;

/// <summary>Finds conversions to and from text that give other answers on nanoCLR: those of floating-point numbers and enums.</summary>
internal static class TextRule
{
    public static IEnumerable<string> Check(IEnumerable<ModuleDefinition> modules) =>
        from method in modules.Methods()
        from instruction in method.Instructions()
        let type = ConvertedType(method, instruction)
        where type != null && (type.FullName is "System.Double" or "System.Single" || type.IsEnum())
        select $"{method.Place(instruction)} converts a {type.Name} to or from text with the core library; use NumberText or a table of names";

    private static TypeReference ConvertedType(MethodDefinition method, Instruction instruction) => instruction.Operand switch
    {
        MethodReference { Name: "ToString" or "Parse" or "TryParse" } when instruction.Previous?.OpCode.Code == Code.Constrained =>
            (TypeReference)instruction.Previous.Operand,
        MethodReference { Name: "ToString" or "Parse" or "TryParse" } conversion => conversion.DeclaringType,
        TypeReference boxed when instruction.OpCode.Code == Code.Box && Formats(method) => boxed,
        _ => null,
    };

    private static bool Formats(MethodDefinition method) =>
        method.Instructions().Any(call => (call.Operand as MethodReference)?.ShortName() == "String.Format");
}
