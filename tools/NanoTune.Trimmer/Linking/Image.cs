namespace NanoTune.Trimmer;

/// <summary>What is deployed: the packages' .pe files, the libraries' and the programs', one after another.</summary>
internal sealed class Image
{
    public const int MostBytes = 512 * 1024;

    /// <summary>Trims the packages, and keeps the runtime from inlining.</summary>
    /// <remarks>
    /// A collection beneath a call that the runtime has inlined follows a stack slot that was never set, and can crash. Only a program's
    /// methods that call nothing stay as they are, since the benchmark's unit is one.
    /// </remarks>
    public Image(PeFile[] programs, PeFile[] libraries, PeFile[] packages)
    {
        PackageUse use = new([.. programs, .. libraries], packages);
        PeFile[] used = [.. packages.Where(use.Includes)];
        Array.ForEach(used, package => PackageTrimmer.Apply(package, use.Includes));
        foreach (Row method in Methods([.. used, .. libraries]).Concat(Methods(programs).Where(Calls)))
        {
            method.Mark(MethodFlags.HasSecurity);
        }

        Files = [.. used, .. libraries, .. programs];
    }

    public PeFile[] Files { get; }

    public byte[] ToBytes() => [.. Files.SelectMany(file => file.ToBytes())];

    private static IEnumerable<Row> Methods(PeFile[] files) => files.SelectMany(file => file.Rows(Table.MethodDef));

    private static bool Calls(Row method) => Links.Named(method).Exists(row => row.Table is Table.MethodDef or Table.MethodRef);
}
