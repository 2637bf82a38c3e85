namespace NanoTune.Trimmer;

/// <summary>Finds what a reference in a .pe file names, by name and signature, as the runtime does when it loads an image.</summary>
internal sealed class Definitions(IEnumerable<PeFile> files)
{
    private readonly Dictionary<string, PeFile> _files = files.ToDictionary(file => file.Name);
    private readonly Dictionary<Row, Row> _found = [];

    /// <exception cref="BadImageFormatException">The runtime would not find it either.</exception>
    public Row Of(Row row) => row.Table is not (Table.TypeRef or Table.FieldRef or Table.MethodRef) ? row
        : _found.TryGetValue(row, out Row known) ? known
        : _found[row] = Candidates(row).Cast<Row?>().FirstOrDefault()
            ?? throw new BadImageFormatException($"{row.File.Name} uses {row.Name}, which the image lacks. Check the packages' versions.");

    public PeFile FileOf(Row assembly) => _files.GetValueOrDefault(assembly.Name)
        ?? throw new BadImageFormatException($"{assembly.File.Name} needs {assembly.Name}, which is not in the image. Add its package.");

    /// <summary>A type and its base types.</summary>
    public IEnumerable<Row> Lineage(Row type) => type[Layout.Type.Base] is var parent && parent == Layout.None
        ? [type]
        : Lineage(Of(new Row(type.File, parent < 0x8000 ? Table.TypeDef : Table.TypeRef, parent & 0x7FFF))).Prepend(type);

    private IEnumerable<Row> Candidates(Row reference)
    {
        if (reference.Table == Table.TypeRef)
        {
            return Types(reference).Where(type => type.Name == reference.Name);
        }

        Row owner = Of(new Row(reference.File, Table.TypeRef, reference[Layout.Member.Owner]));
        return reference.Table == Table.FieldRef
            ? owner.Fields.Where(field => field.Name == reference.Name)
            : Lineage(owner).SelectMany(type => type.Methods).Where(method =>
                method.Name == reference.Name
                    && Signature(method, Layout.Method.Signature).SequenceEqual(Signature(reference, Layout.Member.Signature)));
    }

    private IEnumerable<Row> Types(Row reference)
    {
        int scope = reference[Layout.Type.Scope];
        if (scope >= 0x8000)
        {
            Row outer = Of(reference with { Index = scope & 0x7FFF });
            return outer.File.Rows(Table.TypeDef).Where(type => type[Layout.Type.Enclosing] == outer.Index);
        }

        return FileOf(new Row(reference.File, Table.AssemblyRef, scope)).Rows(Table.TypeDef)
            .Where(type => type[Layout.Type.Enclosing] == Layout.None
                && type.File.String(type[Layout.Type.Namespace]) == reference.File.String(reference[Layout.Type.Namespace]));
    }

    // The shape of a method's signature, and the types in it, in a form that does not depend on its file.
    private List<object> Signature(Row method, int offset)
    {
        List<object> parts = [];
        Links links = new(method.File, type =>
        {
            parts.Add(Of(type));
            return 0;
        });
        links.CopySignature(method[offset], Table.MethodDef);

        // The first byte is the calling convention, and the byte after 0x80 says which table a type was in.
        parts.AddRange(links.Signatures.Where((_, at) => at > 0 && links.Signatures[at - 1] != 0x80).Cast<object>());
        return parts;
    }
}
