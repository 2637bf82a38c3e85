using System.Buffers.Binary;
using System.Text;

namespace NanoTune.Trimmer;

/// <summary>An assembly in the interpreter's format: a header, and tables.</summary>
internal sealed class PeFile
{
    private const string Marker = "NFMRK1";
    private const int HeaderBytes = 124;
    private const int HeaderCrcAt = 8;
    private const int BodyCrcAt = 12;
    private const int NativeChecksumAt = 20;
    private const int NameAt = 36;
    private const int StartsAt = 40;
    private const int PaddingsAt = 108;

    private readonly byte[] _header;
    private readonly byte[][] _tables;

    /// <exception cref="BadImageFormatException">Runtime 1.x would not load it.</exception>
    public PeFile(byte[] file, string path)
    {
        string marker = Encoding.ASCII.GetString(file.AsSpan(0, Math.Min(file.Length, Marker.Length)));
        if (marker != Marker || file.Length < HeaderBytes)
        {
            throw new BadImageFormatException(marker == "NFMRK2"
                ? $"{path} is for runtime 2, and 1.17 loads only {Marker} files. Use version 3 of the metadata processor."
                : $"{path} is not a nanoFramework assembly: it does not begin with {Marker}.");
        }

        int Start(Table table) => BinaryPrimitives.ReadInt32LittleEndian(file.AsSpan(StartsAt + (4 * (int)table)));
        int end = Start(Table.ResourcesFiles + 1);
        if (end < HeaderBytes || end > file.Length || Crc(file.AsSpan(HeaderBytes..end)) != BitConverter.ToUInt32(file, BodyCrcAt))
        {
            throw new BadImageFormatException($"{path} is cut short or damaged. Delete it, and build or restore it again.");
        }

        _header = file[..HeaderBytes];
        _tables = [.. Enum.GetValues<Table>().Select(table => file[Start(table)..(Start(table + 1) - file[PaddingsAt + (int)table])])];
    }

    public string Name => String(BinaryPrimitives.ReadUInt16LittleEndian(_header.AsSpan(NameAt)));

    public bool HasNativeCode => BitConverter.ToUInt32(_header, NativeChecksumAt) != 0;

    public TableSizes Sizes => new(
        Count(Table.AssemblyRef) + Count(Table.TypeRef) + Count(Table.FieldRef) + Count(Table.MethodRef),
        Count(Table.TypeDef),
        Count(Table.FieldDef),
        Rows(Table.TypeDef).Sum(type => type.Bytes[Layout.Type.StaticFieldCount]),
        Count(Table.MethodDef));

    public byte[] this[Table table]
    {
        get => _tables[(int)table];
        set => _tables[(int)table] = value;
    }

    public int Count(Table table) => this[table].Length / Layout.RowBytes(table);

    public IEnumerable<Row> Rows(Table table) => Enumerable.Range(0, Count(table)).Select(index => new Row(this, table, index));

    public string String(int id) => id < this[Table.Strings].Length
        ? Encoding.UTF8.GetString(this[Table.Strings], id, Array.IndexOf(this[Table.Strings], (byte)0, id) - id)
        : $"#{Layout.None - id}";

    /// <summary>A method's code runs up to the next method's.</summary>
    public byte[] Code(Row method)
    {
        int end = Rows(Table.MethodDef).Skip(method.Index + 1).Select(next => next[Layout.Method.Code])
            .FirstOrDefault(start => start != Layout.None, this[Table.ByteCode].Length);
        return this[Table.ByteCode][method[Layout.Method.Code]..end];
    }

    /// <summary>The file, whose length is a multiple of four, as an image needs.</summary>
    public byte[] ToBytes()
    {
        byte[] header = [.. _header];
        List<byte> body = [];
        for (int table = 0; table <= _tables.Length; table++)
        {
            BinaryPrimitives.WriteInt32LittleEndian(header.AsSpan(StartsAt + (4 * table)), HeaderBytes + body.Count);
            body.AddRange(_tables.ElementAtOrDefault(table) ?? []);
            header[PaddingsAt + table] = (byte)(-body.Count & 3);
            body.AddRange(new byte[-body.Count & 3]);
        }

        BinaryPrimitives.WriteUInt32LittleEndian(header.AsSpan(BodyCrcAt), Crc([.. body]));
        BinaryPrimitives.WriteUInt32LittleEndian(header.AsSpan(HeaderCrcAt), 0);
        BinaryPrimitives.WriteUInt32LittleEndian(header.AsSpan(HeaderCrcAt), Crc(header));
        return [.. header, .. body];
    }

    // CRC-32 with the high bit first, from zero and not inverted. System.IO.Hashing has only the reflected kind.
    private static uint Crc(ReadOnlySpan<byte> bytes)
    {
        const uint Polynomial = 0x04C11DB7;
        uint crc = 0;
        foreach (byte next in bytes)
        {
            crc ^= (uint)next << 24;
            for (int bit = 0; bit < 8; bit++)
            {
                crc = (crc << 1) ^ (crc >> 31 == 0 ? 0 : Polynomial);
            }
        }

        return crc;
    }
}
