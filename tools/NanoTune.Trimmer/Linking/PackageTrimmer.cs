namespace NanoTune.Trimmer;

/// <summary>Removes the rows of a package that are not in use, and leaves each native method in its place.</summary>
internal static class PackageTrimmer
{
    private static readonly Table[] Trimmed =
        [Table.AssemblyRef, Table.TypeRef, Table.FieldRef, Table.MethodRef, Table.TypeDef, Table.FieldDef, Table.MethodDef, Table.TypeSpec];

    public static void Apply(PeFile file, Func<Row, bool> isUsed)
    {
        Dictionary<Row, int> places = Trimmed
            .SelectMany(table => table == Table.MethodDef
                ? PlaceMethods(file, isUsed)
                : file.Rows(table).Where(isUsed).Select((row, index) => (row, index)))
            .ToDictionary();
        Links links = new(file, row => places[row]);
        byte[][] tables = [.. Trimmed.Select(table => Copy(table, places, links))];

        Array.ForEach(Trimmed, table => file[table] = tables[Array.IndexOf(Trimmed, table)]);
        file[Table.Signatures] = [.. file[Table.Signatures], .. links.Signatures];
        file[Table.ByteCode] = [.. links.Code];
        file[Table.Attributes] = [];
    }

    // Up to the last native method in use nothing moves. The rest close up, but stay clear of places that the runtime has native code for.
    private static IEnumerable<(Row, int)> PlaceMethods(PeFile file, Func<Row, bool> isUsed)
    {
        Row[] methods = [.. file.Rows(Table.MethodDef)];
        bool IsPinned(Row method) => file.HasNativeCode && method.IsNative;
        int last = Array.FindLastIndex(methods, method => IsPinned(method) && isUsed(method));
        int next = last + 1;
        foreach (Row method in methods.Where(isUsed))
        {
            next = method.Index <= last ? next : Array.FindIndex(methods, next, other => !IsPinned(other)) + 1;
            yield return (method, method.Index <= last ? method.Index : next - 1);
        }
    }

    private static byte[] Copy(Table table, Dictionary<Row, int> places, Links links)
    {
        Row[] rows = [.. places.Keys.Where(row => row.Table == table).OrderBy(row => row.Index)];
        int size = Layout.RowBytes(table);
        byte[] bytes = new byte[rows.Length == 0 ? 0 : (places[rows[^1]] + 1) * size];

        // A gap between methods is one with no code and no name.
        for (int at = 0; table == Table.MethodDef && at < bytes.Length; at += size)
        {
            Links.Put(bytes, at + Layout.Method.Code, Layout.None);
        }

        foreach (Row row in rows)
        {
            byte[] copy = links.Copy(row);
            if (table == Table.TypeDef)
            {
                MoveMembers(row, copy, places);
            }

            copy.CopyTo(bytes, places[row] * size);
        }

        return bytes;
    }

    private static void MoveMembers(Row type, byte[] copy, Dictionary<Row, int> places)
    {
        int First(IEnumerable<Row> members) => members.Where(places.ContainsKey).Select(member => places[member]).FirstOrDefault();
        Links.Put(copy, Layout.Type.FirstStaticField, First(type.StaticFields));
        Links.Put(copy, Layout.Type.FirstField, First(type.Fields.Except(type.StaticFields)));

        int end = First(type.Methods), counted = 0;
        Links.Put(copy, Layout.Type.FirstMethod, end);
        for (int at = Layout.Type.MethodCounts; at < Layout.Type.MethodCounts + 3; at++)
        {
            counted += type.Bytes[at];
            int start = end;
            end = type.Methods.Take(counted).Where(places.ContainsKey).Select(method => places[method] + 1).LastOrDefault(start);
            copy[at] = checked((byte)(end - start));
        }
    }
}
