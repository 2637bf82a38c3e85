namespace NanoTune.Tests.Guards;

/// <summary>The source tree that these tests were built from. Paths are relative to its root, with forward slashes.</summary>
internal static class Repository
{
    public static string Root { get; } = FindRoot();

    public static string Read(string path) => File.ReadAllText(Path.Combine(Root, path));

    /// <summary>The sources under a folder, less those of the subfolders that have a device project of their own.</summary>
    public static IEnumerable<string> SourcesIn(string folder)
    {
        IEnumerable<string> others = FilesIn(folder, "*.nfproj").Select(project => project[..project.LastIndexOf("/nano/", StringComparison.Ordinal)]).Except([folder]);
        return FilesIn(folder, "*.cs").Except(others.SelectMany(other => FilesIn(other, "*.cs")));
    }

    private static IEnumerable<string> FilesIn(string folder, string pattern) =>
        Directory.EnumerateFiles(Path.Combine(Root, folder), pattern, SearchOption.AllDirectories)
            .Select(path => Path.GetRelativePath(Root, path).Replace('\\', '/'))
            .Where(path => !path.Contains("/obj/") && !path.Contains("/bin/"))
            .Order(StringComparer.Ordinal);

    private static string FindRoot()
    {
        DirectoryInfo folder = new(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "Firmware.sln")))
        {
            folder = folder.Parent ?? throw new InvalidOperationException("The guards must run inside the source tree.");
        }

        return folder.FullName;
    }
}
