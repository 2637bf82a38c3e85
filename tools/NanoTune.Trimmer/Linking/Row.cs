using System.Buffers.Binary;

namespace NanoTune.Trimmer;

/// <summary>One record of a .pe file. Its indexer reads the 16 bits at an offset from <see cref="Layout"/>.</summary>
internal readonly record struct Row(PeFile File, Table Table, int Index)
{
    public Span<byte> Bytes => File[Table].AsSpan(Index * Layout.RowBytes(Table), Layout.RowBytes(Table));

    /// <summary>A name that the runtime holds, and the file only numbers, is given as that number.</summary>
    public string Name => File.String(this[Layout.Name]);

    public MethodFlags Flags => (MethodFlags)BinaryPrimitives.ReadUInt32LittleEndian(Bytes[Layout.Method.Flags..]);

    /// <summary>For a method: whether the runtime supplies it, which it does by the method's place in its table.</summary>
    public bool IsNative => this[Layout.Method.Code] == Layout.None && !Flags.HasFlag(MethodFlags.Abstract);

    /// <summary>For a type: its virtual methods, then its other instance methods, then its static ones.</summary>
    public IEnumerable<Row> Methods => Range(Table.MethodDef, Layout.Type.FirstMethod, Layout.Type.MethodCounts, 3);

    public IEnumerable<Row> StaticFields => Range(Table.FieldDef, Layout.Type.FirstStaticField, Layout.Type.StaticFieldCount, 1);

    public IEnumerable<Row> Fields => StaticFields.Concat(Range(Table.FieldDef, Layout.Type.FirstField, Layout.Type.FieldCount, 1));

    public int this[int offset] => BinaryPrimitives.ReadUInt16LittleEndian(Bytes[offset..]);

    public void Mark(MethodFlags flag) => BinaryPrimitives.WriteUInt32LittleEndian(Bytes[Layout.Method.Flags..], (uint)(Flags | flag));

    private IEnumerable<Row> Range(Table table, int first, int counts, int kinds) =>
        File.Rows(table).Skip(this[first]).Take(Bytes.Slice(counts, kinds).ToArray().Sum(count => count));
}
