namespace NanoTune.Trimmer;

/// <summary>Finds the rows of the packages that the program, or the runtime itself, can reach.</summary>
/// <remarks>
/// Native code finds a field by its place, so a type keeps all of its fields or none, and an assembly with native code all of its statics.
/// It creates objects of the core library's types and of those in a native method's signature, so these keep their virtual methods.
/// </remarks>
internal sealed class PackageUse
{
    // The runtime's number for the name System.Attribute.
    private const string Attribute = "#40";

    private readonly Definitions _definitions;
    private readonly Dictionary<Row, Row> _owners;
    private readonly HashSet<PeFile> _files = [];
    private readonly HashSet<Row> _reached = [];
    private readonly Queue<Row> _unvisited = [];
    private readonly HashSet<Row> _alive = [];
    private readonly HashSet<string> _called = [];

    public PackageUse(PeFile[] own, PeFile[] packages)
    {
        _definitions = new([.. own, .. packages]);
        _owners = packages.SelectMany(file => file.Rows(Table.TypeDef))
            .SelectMany(type => type.Methods.Concat(type.Fields), (type, member) => (member, type)).ToDictionary();
        Table[] references = [Table.AssemblyRef, Table.TypeRef, Table.FieldRef, Table.MethodRef];
        _files.UnionWith(own);
        Reach(own.SelectMany(file => references.SelectMany(file.Rows)));
        while (_unvisited.Count > 0)
        {
            while (_unvisited.TryDequeue(out Row row))
            {
                Visit(row, own.Contains(row.File));
            }

            // An explicit implementation has a dot in its name.
            Reach([.. _alive.SelectMany(_definitions.Lineage).SelectMany(type => type.Methods)
                .Where(method => method.Flags.HasFlag(MethodFlags.Finalizer)
                    || (method.Flags.HasFlag(MethodFlags.Virtual) && (_called.Contains(method.Name) || method.Name.Contains('.'))))]);
        }
    }

    public bool Includes(PeFile file) => _files.Contains(file);

    public bool Includes(Row row) => _reached.Contains(row);

    private void Reach(IEnumerable<Row> rows) => rows.Where(_reached.Add).ToList().ForEach(_unvisited.Enqueue);

    private void Visit(Row row, bool isOwn)
    {
        if (isOwn && row.Table is Table.TypeDef or Table.FieldDef or Table.MethodDef)
        {
            return;
        }

        List<Row> named = isOwn ? [] : Links.Named(row);
        Row definition = _definitions.Of(row);
        Reach([.. named, definition]);
        if (row.Table == Table.AssemblyRef)
        {
            Include(_definitions.FileOf(row));
        }
        else if (row.Table == Table.TypeDef)
        {
            Reach(row.Fields);
            _alive.UnionWith((row[Layout.Type.Flags] & Layout.Type.KindMask) == Layout.Type.StructKind ? [row] : []);
        }
        else if (row.Table == Table.MethodDef)
        {
            _called.UnionWith(row.Flags.HasFlag(MethodFlags.Virtual) ? [row.Name] : []);
            named.Where(_ => row.IsNative).Select(_definitions.Of).Where(type => type.Table == Table.TypeDef).ToList().ForEach(Use);
            named.Where(other => other.Table == Table.FieldDef).Append(row).ToList().ForEach(member => Use(_owners[member]));
        }
        else if (row.Table == Table.FieldRef && _owners.TryGetValue(definition, out Row owner))
        {
            Use(owner);
        }
    }

    private void Include(PeFile file)
    {
        if (_files.Add(file) && file.HasNativeCode)
        {
            Reach(file.Rows(Table.TypeDef).Where(type => type.StaticFields.Any()));
            Row[] known = [.. file.Rows(Table.TypeDef).Where(type => file.Count(Table.AssemblyRef) == 0 && !IsOnlyADescription(type))];
            Reach(known);
            _alive.UnionWith(known.Where(type => (type[Layout.Type.Flags] & Layout.Type.DelegateFlags) == 0));
        }
    }

    private bool IsOnlyADescription(Row type) =>
        (type[Layout.Type.Flags] & Layout.Type.KindMask) == Layout.Type.EnumKind
            || _definitions.Lineage(type).Any(parent => parent.Name == Attribute);

    // As on .NET, a type's initialiser runs only if the type is used.
    private void Use(Row type)
    {
        _alive.Add(type);
        Reach(type.Methods.Where(method => method.Flags.HasFlag(MethodFlags.StaticConstructor)).Prepend(type));
    }
}
