using Mono.Cecil;
using Mono.Cecil.Cil;

namespace NanoTune.Tests.Guards;

/// <summary>Small questions about compiled code.</summary>
internal static class Il
{
    public static string ShortName(this MethodReference method) => $"{method.DeclaringType.Name}.{method.Name}";

    /// <summary>The method's name, with the file and line of an instruction, or of its start.</summary>
    public static string Place(this MethodDefinition method, Instruction instruction = null)
    {
        SequencePoint[] points = [.. method.DebugInformation.SequencePoints.Where(point => !point.IsHidden)];
        SequencePoint point = points.LastOrDefault(point => point.Offset <= instruction?.Offset) ?? points.FirstOrDefault();
        return point == null ? method.ShortName() : $"{point.Document.Url}:{point.StartLine} {method.ShortName()}";
    }

    public static bool IsEnum(this TypeReference type) => type.IsValueType && type.Resolve().IsEnum;

    /// <summary>Whether the interpreter keeps a value of this type on the heap. DateTime and TimeSpan are built in.</summary>
    public static bool IsStruct(this TypeReference type) =>
        type.IsValueType && !type.IsPrimitive && !type.IsEnum() && type.FullName is not ("System.Void" or "System.DateTime" or "System.TimeSpan");
}
