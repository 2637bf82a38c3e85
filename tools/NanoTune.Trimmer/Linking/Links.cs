using System.Buffers.Binary;
using System.Reflection.Emit;

namespace NanoTune.Trimmer;

/// <summary>
/// Copies records, signatures and code of one .pe file, and asks <paramref name="place"/> for the new index of each row that they name.
/// </summary>
internal sealed class Links(PeFile file, Func<Row, int> place)
{
    private const int External = 0x8000;
    private const int HandlerBytes = 12;
    private const byte Class = 17, Struct = 18, Array = 19, Reference = 20, Pinned = 0x45;

    private static readonly Table[] TypeTables = [Table.TypeDef, Table.TypeRef, Table.TypeSpec];
    private static readonly Dictionary<short, OperandType> Operands =
        typeof(OpCodes).GetFields().Select(field => (OpCode)field.GetValue(null)!)
            .ToDictionary(code => code.Value, code => code.OperandType);

    /// <summary>The signatures that were copied. They follow the file's own, among which the fields' initial values lie.</summary>
    public List<byte> Signatures { get; } = [];

    public List<byte> Code { get; } = [];

    /// <summary>The rows that a row names, in its record, its signatures or its code.</summary>
    public static List<Row> Named(Row row)
    {
        List<Row> named = [];
        new Links(row.File, other =>
        {
            named.Add(other);
            return 0;
        }).Copy(row);
        return named;
    }

    public byte[] Copy(Row row)
    {
        byte[] copy = row.Bytes.ToArray();
        void Change(int offset, Func<int, int> change) => Put(copy, offset, row[offset] == Layout.None ? Layout.None : change(row[offset]));
        switch (row.Table)
        {
            case Table.TypeRef:
                Change(Layout.Type.Scope, scope => Either(scope, Table.AssemblyRef, Table.TypeRef));
                break;
            case Table.FieldRef or Table.MethodRef:
                Change(Layout.Member.Owner, type => Place(Table.TypeRef, type));
                Change(Layout.Member.Signature, at => CopySignature(at, row.Table));
                break;
            case Table.TypeDef:
                Change(Layout.Type.Base, type => Either(type, Table.TypeDef, Table.TypeRef));
                Change(Layout.Type.Enclosing, type => Place(Table.TypeDef, type));
                Change(Layout.Type.Interfaces, at => CopySignature(at, row.Table));
                break;
            case Table.FieldDef:
                Change(Layout.Field.Signature, at => CopySignature(at, row.Table));
                break;
            case Table.MethodDef:
                Change(Layout.Method.Signature, at => CopySignature(at, row.Table));
                Change(Layout.Method.Locals, at => CopyTypes(at, 0, row.Bytes[Layout.Method.LocalCount]));
                Change(Layout.Method.Code, _ => CopyCode(row));
                break;
            case Table.TypeSpec:
                Change(0, at => CopyTypes(at, 0, 1));
                break;
        }

        return copy;
    }

    /// <summary>
    /// A signature begins with its kind; a method's goes on with its count of parameters, and a type's has only its interfaces.
    /// </summary>
    public int CopySignature(int at, Table owner) => owner switch
    {
        Table.FieldDef or Table.FieldRef => CopyTypes(at, 1, 1),
        Table.TypeDef => CopyTypes(at, 1, file[Table.Signatures][at], areBare: true),
        _ => CopyTypes(at, 2, file[Table.Signatures][at + 1] + 1),
    };

    public static void Put(Span<byte> bytes, int offset, int value) =>
        BinaryPrimitives.WriteUInt16LittleEndian(bytes[offset..], checked((ushort)value));

    private int Place(Table table, int index) => place(new Row(file, table, index));

    private int Either(int token, Table own, Table external) =>
        token < External ? Place(own, token) : External | Place(external, token - External);

    private int CopyTypes(int at, int heading, int count, bool areBare = false)
    {
        byte[] source = file[Table.Signatures];
        int start = source.Length + Signatures.Count;
        Signatures.AddRange(source.AsSpan(at, heading));
        for (at += heading; count > 0;)
        {
            byte kind = areBare ? Class : source[at++];
            Signatures.AddRange(areBare ? [] : [kind]);
            count -= kind is Array or Reference or Pinned ? 0 : 1;
            if (kind is Class or Struct)
            {
                // One byte, or two with the high bit set. The copy always has two.
                int token = source[at] < 0x80 ? source[at++] : ((source[at++] & 0x3F) << 8) | source[at++];
                token = (Place(TypeTables[token & 3], token >> 2) << 2) | (token & 3);
                Signatures.AddRange([(byte)(0x80 | (token >> 8)), (byte)token]);
            }
        }

        return start;
    }

    // The handlers follow the instructions, and a last byte counts them.
    private int CopyCode(Row method)
    {
        byte[] code = file.Code(method);
        void Change(int at, Func<int, int> change) => Put(code, at, change(BitConverter.ToUInt16(code, at)));
        int end = method.Flags.HasFlag(MethodFlags.HasHandlers) ? code.Length - 1 - (HandlerBytes * code[^1]) : code.Length;
        for (int at = 0; at < end;)
        {
            OperandType operand = Operands[(short)(code[at] == OpCodes.Prefix1.Value ? (code[at++] << 8) | code[at++] : code[at++])];
            Func<int, int>? change = operand switch
            {
                OperandType.InlineMethod => token => Either(token, Table.MethodDef, Table.MethodRef),
                OperandType.InlineField => token => Either(token, Table.FieldDef, Table.FieldRef),
                OperandType.InlineType => token => (token & 0xC000) | Place(TypeTables[token >> 14], token & 0x3FFF),
                OperandType.InlineTok => index => Place((Table)code[at + 3], index),
                _ => null,
            };
            if (change != null)
            {
                Change(at, change);
            }

            at += operand switch
            {
                OperandType.InlineNone => 0,
                OperandType.ShortInlineBrTarget or OperandType.ShortInlineI or OperandType.ShortInlineVar => 1,
                OperandType.InlineI or OperandType.ShortInlineR or OperandType.InlineTok => 4,
                OperandType.InlineI8 or OperandType.InlineR => 8,
                OperandType.InlineSwitch => 1 + (2 * code[at]),
                _ => 2,
            };
        }

        // A handler of kind 0 names the type that it catches.
        for (int at = end; at + HandlerBytes < code.Length; at += HandlerBytes)
        {
            Change(at + 2, token => code[at] == 0 ? Either(token, Table.TypeDef, Table.TypeRef) : token);
        }

        Code.AddRange(code);
        return Code.Count - code.Length;
    }
}
