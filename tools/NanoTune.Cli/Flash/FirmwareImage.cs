namespace NanoTune.Cli.Flash;

/// <summary>The file that holds the firmware's assemblies.</summary>
internal static class FirmwareImage
{
    public const string FileName = "NanoTune.Esp32.bin";

    /// <summary>Where the runtime looks for it on a classic ESP32. nanoff's own default lies inside the runtime.</summary>
    public const string Address = "0x1E0000";

    private const int PartitionBytes = 0x1C0000;
    private const string Remedy = "Build it with 'dotnet build nano', or download it from a release, and name it with --image.";

    /// <summary>The image in the present folder or beside this program, or else the one built in a clone that holds either.</summary>
    public static string Find()
    {
        string[] folders = [Environment.CurrentDirectory, AppContext.BaseDirectory];
        return folders.Concat(folders.SelectMany(Lineage).Select(folder => Path.Combine(folder, "nano", "bin", "Release")))
            .Select(folder => Path.Combine(folder, FileName))
            .FirstOrDefault(File.Exists, FileName);
    }

    /// <summary>Null if runtime 1 could load the file; otherwise why not, and what to do.</summary>
    public static string? Check(string path) =>
        !File.Exists(path) ? $"There is no image at '{path}'. {Remedy}"
        : new FileInfo(path).Length > PartitionBytes ? $"'{path}' is larger than a board's {PartitionBytes / 1024} KB. {Remedy}"
        : File.ReadAllBytes(path) switch
        {
            var bytes when bytes.AsSpan().StartsWith("NFMRK1"u8) => null,
            var bytes when bytes.AsSpan().StartsWith("NFMRK"u8) =>
                $"'{path}' was built with nanoFramework's preview tools, and runtime {Nanoff.RuntimeLine} cannot load it. {Remedy}",
            _ => $"'{path}' is not a nanoFramework image. {Remedy}",
        };

    /// <summary>Copies it, filled out with erased bytes. The runtime would load what a longer, earlier program left behind it.</summary>
    public static void CopyPadded(string path, string copy)
    {
        byte[] partition = new byte[PartitionBytes];
        Array.Fill(partition, byte.MaxValue);
        File.ReadAllBytes(path).CopyTo(partition, 0);
        File.WriteAllBytes(copy, partition);
    }

    private static IEnumerable<string> Lineage(string? folder) =>
        folder is null ? [] : Lineage(Path.GetDirectoryName(folder)).Prepend(folder);
}
