using Mono.Cecil;
using Mono.Cecil.Cil;

namespace NanoTune.Tests.Guards;

/// <summary>Finds constructs that compile against the core library but crash nanoCLR, stop it loading, or throw.</summary>
internal static class ConstructRule
{
    public static IEnumerable<string> Check(ModuleDefinition module) => module.GetTypes().SelectMany(Check).Distinct();

    private static IEnumerable<string> Check(TypeDefinition type)
    {
        IEnumerable<TypeReference> used = type.Fields.Select(field => field.FieldType).Concat(type.Interfaces.Select(face => face.InterfaceType)).Append(type.BaseType);
        return used.Select(Describe).Append(type.HasGenericParameters ? "is generic" : null)
            .Where(problem => problem != null).Select(problem => $"{type.FullName} {problem}").Concat(type.Methods.SelectMany(Check));
    }

    private static IEnumerable<string> Check(MethodDefinition method)
    {
        IEnumerable<string> inSignature = method.Parameters.Select(parameter => parameter.ParameterType).Append(method.ReturnType)
            .Concat(method.HasBody ? method.Body.Variables.Select(local => local.VariableType) : []).Select(Describe)
            .Append(method.HasGenericParameters ? "is generic" : null)
            .Append(method.DeclaringType.IsInterface && method.HasBody && !method.IsStatic ? "is a default interface method" : null);
        return inSignature.Where(problem => problem != null).Select(problem => $"{method.Place()} {problem}").Concat(
            from instruction in method.Instructions()
            let problem = Describe(instruction)
            where problem != null
            select $"{method.Place(instruction)} {problem}");
    }

    private static string Describe(Instruction instruction) => instruction.Operand switch
    {
        _ when instruction.OpCode.Code == Code.Localloc => "uses stackalloc",
        _ when instruction.OpCode.Name.Contains(".ovf") => "uses checked arithmetic, which nanoCLR ignores",
        GenericInstanceMethod method => $"calls the generic {method.Name}",
        TypeReference type => Describe(type),
        MemberReference member => Describe(member.DeclaringType),
        _ => null,
    };

    private static string Describe(TypeReference type) => type switch
    {
        GenericInstanceType => $"uses the generic {type.Name}",
        ArrayType { Rank: > 1 } => "uses an array of more than one dimension",
        TypeSpecification wrapper => Describe(wrapper.ElementType),
        _ => null,
    };
}
