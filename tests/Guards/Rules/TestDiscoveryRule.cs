using Mono.Cecil;

namespace NanoTune.Tests.Guards;

/// <summary>Finds what makes nanoCLR run the wrong test methods, or fail to call them.</summary>
internal static class TestDiscoveryRule
{
    public static IEnumerable<string> Check(ModuleDefinition tests) => InjectedTypes(tests).Concat(BadRows(tests));

    // The metadata processor drops these types, but keeps the old method numbers in its table of attributes.
    private static IEnumerable<string> InjectedTypes(ModuleDefinition tests) =>
        from type in tests.Types
        where type.Namespace == "System.Runtime.CompilerServices" && type.Name.StartsWith("Nullable", StringComparison.Ordinal)
        select $"a nullable annotation made the compiler add {type.Name}, which moves attributes to other methods";

    private static IEnumerable<string> BadRows(ModuleDefinition tests) =>
        from method in new[] { tests }.Methods()
        from row in method.CustomAttributes.Where(attribute => attribute.AttributeType.Name == "DataRowAttribute")
        where !Fits(row.ConstructorArguments[0].Value as CustomAttributeArgument[] ?? [], method)
        select $"{method.Place()} has a DataRow whose arguments are not primitives or strings of exactly its parameters' types";

    private static bool Fits(CustomAttributeArgument[] arguments, MethodDefinition method) =>
        arguments.Select(boxed => boxed.Value is CustomAttributeArgument { Value: not null } argument ? argument.Type.FullName : null)
            .SequenceEqual(method.Parameters.Select(parameter => parameter.ParameterType.FullName))
        && method.Parameters.All(parameter => parameter.ParameterType.IsPrimitive || parameter.ParameterType.MetadataType == MetadataType.String);
}
