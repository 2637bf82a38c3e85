namespace NanoTune.Trimmer;

/// <summary>Sizes and offsets in the records of a .pe file, as runtime 1.x declares them in nanoCLR_Types.h.</summary>
internal static class Layout
{
    public const int None = 0xFFFF;
    public const int Name = 0;

    public static int RowBytes(Table table) => table switch
    {
        Table.AssemblyRef => 12,
        Table.TypeDef => 24,
        Table.MethodDef => 16,
        Table.TypeSpec => 4,
        _ => 8,
    };

    /// <summary>A reference to a field or a method.</summary>
    public static class Member
    {
        public const int Owner = 2;
        public const int Signature = 4;
    }

    public static class Type
    {
        public const int Namespace = 2;

        /// <summary>In a reference: the assembly, or the enclosing type.</summary>
        public const int Scope = 4;
        public const int Base = 4;
        public const int Enclosing = 6;
        public const int Interfaces = 8;
        public const int FirstMethod = 10;
        public const int MethodCounts = 12;
        public const int FirstStaticField = 16;
        public const int FirstField = 18;
        public const int StaticFieldCount = 20;
        public const int FieldCount = 21;
        public const int Flags = 22;

        public const int KindMask = 0x30;
        public const int EnumKind = 0x30;
        public const int StructKind = 0x10;
        public const int DelegateFlags = 0x600;
    }

    public static class Field
    {
        public const int Signature = 2;
    }

    public static class Method
    {
        public const int Code = 2;
        public const int Flags = 4;
        public const int LocalCount = 10;
        public const int Locals = 12;
        public const int Signature = 14;
    }
}
