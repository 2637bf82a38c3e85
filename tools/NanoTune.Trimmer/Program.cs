using Mono.Cecil;
using NanoTune.Trimmer;

if (args.Length != 4)
{
    Console.Error.WriteLine("usage: NanoTune.Trimmer OUTPUT_FOLDER PROGRAMS LIBRARIES PACKAGES, the last three being assembly files separated by semicolons");
    return 2;
}

try
{
    using Assemblies assemblies = new();
    ModuleDefinition[] Load(string files) => [.. files.Split(';', StringSplitOptions.RemoveEmptyEntries).Select(file => assemblies.Add(File.ReadAllBytes(file)))];
    ModuleDefinition[] programs = Load(args[1]), libraries = Load(args[2]);
    Load(args[3]);
    Trimming.Apply(programs, libraries);
    Directory.CreateDirectory(args[0]);
    foreach (ModuleDefinition module in programs.Concat(libraries))
    {
        module.Write(Path.Combine(args[0], module.Name));
    }

    return 0;
}
catch (Exception error) when (error is IOException or BadImageFormatException or AssemblyResolutionException)
{
    Console.Error.WriteLine($"NanoTune.Trimmer: error: {error.Message}");
    return 1;
}
