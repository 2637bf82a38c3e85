namespace NanoTune.Trimmer;

/// <summary>What is deployed: the packages' .pe files, the libraries' and the programs', one after another.</summary>
internal sealed class Image
{
    public const int MostBytes = 512 * 1024;

    /// <summary>
    /// Trims the packages, and keeps the runtime from inlining their methods and the libraries'. The programs stay as they are.
    /// </summary>
    /// <remarks>A collection beneath a call that the runtime has inlined follows a stack slot that was never set, and can crash.</remarks>
    public Image(PeFile[] programs, PeFile[] libraries, PeFile[] packages)
    {
        PackageUse use = new([.. programs, .. libraries], packages);
        PeFile[] used = [.. packages.Where(use.Includes)];
        Array.ForEach(used, package => PackageTrimmer.Apply(package, use.Includes));
        foreach (Row method in used.Concat(libraries).SelectMany(file => file.Rows(Table.MethodDef)))
        {
            method.Mark(MethodFlags.HasSecurity);
        }

        Files = [.. used, .. libraries, .. programs];
    }

    public PeFile[] Files { get; }

    public byte[] ToBytes() => [.. Files.SelectMany(file => file.ToBytes())];
}
