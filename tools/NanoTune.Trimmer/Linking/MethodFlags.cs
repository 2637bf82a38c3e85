namespace NanoTune.Trimmer;

/// <summary>Those flags of a method in a .pe file that the linker uses.</summary>
[Flags]
internal enum MethodFlags : uint
{
    None = 0,
    Virtual = 0x40,
    Abstract = 0x200,
    StaticConstructor = 0x2000,
    Finalizer = 0x4000,

    /// <summary>The runtime has no use for this flag, but inlines no method that has it.</summary>
    HasSecurity = 0x20000000,
    HasHandlers = 0x40000000,
}
