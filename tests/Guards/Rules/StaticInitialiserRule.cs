using Mono.Cecil;
using Mono.Cecil.Cil;

namespace NanoTune.Tests.Guards;

/// <summary>nanoCLR runs all static initialisers before Main, in an order that ignores what they need. So none may use what another sets.</summary>
internal static class StaticInitialiserRule
{
    public static IEnumerable<string> Check(ModuleDefinition[] modules)
    {
        CallGraph graph = new(modules);
        return
            from initialiser in modules.Methods().Where(IsInitialiser)
            from reached in graph.From(initialiser, Members.Instructions)
            from instruction in reached.Key.Instructions()
            where instruction.OpCode.Code is Code.Ldsfld or Code.Ldsflda or Code.Stsfld
            let variable = ((FieldReference)instruction.Operand).Resolve()
            where variable.DeclaringType != initialiser.DeclaringType && modules.Contains(variable.Module) && variable.DeclaringType.Methods.Any(IsInitialiser)
            select $"{reached.Key.Place(instruction)} uses {variable.DeclaringType.Name}.{variable.Name}, which may not be initialised yet, by {reached.Value}";
    }

    private static bool IsInitialiser(MethodDefinition method) => method.IsConstructor && method.IsStatic;
}
