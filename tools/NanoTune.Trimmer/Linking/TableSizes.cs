using Mono.Cecil;

namespace NanoTune.Trimmer;

/// <summary>The counts that decide how much heap the runtime takes for an assembly when it loads it.</summary>
internal readonly record struct TableSizes(int References, int Types, int Fields, int StaticFields, int Methods)
{
    private const int AssemblyBytes = 140;
    private const int Block = 12;

    /// <summary>On 32 bits, with the byte a method that ESP32 runtimes keep for the debugger.</summary>
    public int HeapBytes => RoundUp(
        AssemblyBytes + (4 * References) + (8 * Types) + RoundUp(2 * Fields, 4) + (Block * StaticFields)
            + RoundUp(2 * Methods, 4) + RoundUp(Methods, 4),
        Block);

    /// <summary>Predicts what the metadata processor will make of an assembly that has just been read.</summary>
    public static TableSizes Of(ModuleDefinition module)
    {
        TypeDefinition[] types = [.. module.GetTypes().Where(type => type.Name != "<Module>")];
        FieldDefinition[] fields = [.. types.SelectMany(type => type.Fields).Where(field => !field.HasConstant)];
        return new(
            module.AssemblyReferences.Count + module.GetTypeReferences().Count(type => !type.IsPrimitive)
                + module.GetMemberReferences().Count(),
            types.Length,
            fields.Length,
            fields.Count(field => field.IsStatic),
            types.Sum(type => type.Methods.Count));
    }

    private static int RoundUp(int bytes, int step) => (bytes + step - 1) / step * step;
}
