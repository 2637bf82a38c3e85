using Mono.Cecil;
using NanoTune.Trimmer;

const string Usage = """
    usage: NanoTune.Trimmer OUTPUT_FOLDER PROGRAMS LIBRARIES PACKAGES   trims the libraries, before the metadata processor
           NanoTune.Trimmer --link IMAGE PROGRAMS LIBRARIES PACKAGES    joins the .pe files beside them, and trims the packages
    An IMAGE that ends in a slash is a folder, and gets the .pe files apart, for a desktop interpreter.
    The lists are of files, separated by semicolons. Programs are kept whole; a library may have an entry point instead.
    """;

try
{
    return args switch
    {
        ["--link", string image, string programs, string libraries, string packages] => Link(image, programs, libraries, packages),
        [not "--link" and string folder, string programs, string libraries, string packages] => Trim(folder, programs, libraries, packages),
        _ => Fail(2, Usage),
    };
}
catch (Exception error) when (error is IOException or UnauthorizedAccessException or BadImageFormatException or AssemblyResolutionException)
{
    return Fail(1, $"NanoTune.Trimmer: error: {error.Message}");
}

static int Trim(string folder, string programFiles, string libraryFiles, string packageFiles)
{
    using Assemblies assemblies = new();
    ModuleDefinition[] Load(string list) => [.. Files(list).Select(file => assemblies.Add(File.ReadAllBytes(file)))];
    ModuleDefinition[] programs = Load(programFiles), libraries = Load(libraryFiles);
    Load(packageFiles);
    Trimming.Apply(programs, libraries);
    Directory.CreateDirectory(folder);
    foreach (ModuleDefinition module in programs.Concat(libraries))
    {
        module.Write(Path.Combine(folder, module.Name));
    }

    return 0;
}

static int Link(string path, string programs, string libraries, string packages)
{
    static PeFile[] Load(string list) =>
        [.. Files(list).Select(file => Path.ChangeExtension(file, "pe")).Select(file => new PeFile(File.ReadAllBytes(file), file))];
    Image image = new(Load(programs), Load(libraries), Load(packages));
    byte[] bytes = image.ToBytes();
    if (bytes.Length > Image.MostBytes)
    {
        return Fail(1, $"NanoTune.Trimmer: error: {path} would have {bytes.Length} bytes, and may have {Image.MostBytes}.");
    }

    Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
    if (Path.EndsInDirectorySeparator(path))
    {
        Array.ForEach(image.Files, file => File.WriteAllBytes($"{path}{Array.IndexOf(image.Files, file):D2}.pe", file.ToBytes()));
        return 0;
    }

    File.WriteAllBytes(path, bytes);
    Console.WriteLine($"{path}: {bytes.Length} bytes, whose tables take {image.Files.Sum(file => file.Sizes.HeapBytes)} bytes of heap");
    return 0;
}

static string[] Files(string list) => list.Split(';', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);

static int Fail(int code, string message)
{
    Console.Error.WriteLine(message);
    return code;
}
