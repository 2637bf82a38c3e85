using Mono.Cecil;

namespace NanoTune.Trimmer;

/// <summary>Assemblies in memory that refer to each other by name, and never to those of the desktop.</summary>
internal sealed class Assemblies : IAssemblyResolver
{
    private readonly Dictionary<string, AssemblyDefinition> _byName = [];

    public ModuleDefinition this[string name] => _byName[name].MainModule;

    public ModuleDefinition Add(byte[] image, bool hasSymbols = false)
    {
        AssemblyDefinition assembly = AssemblyDefinition.ReadAssembly(
            new MemoryStream(image), new ReaderParameters { AssemblyResolver = this, ReadSymbols = hasSymbols });
        _byName[assembly.Name.Name] = assembly;
        return assembly.MainModule;
    }

    public AssemblyDefinition Resolve(AssemblyNameReference name) => _byName.GetValueOrDefault(name.Name) ?? throw new AssemblyResolutionException(name);

    public AssemblyDefinition Resolve(AssemblyNameReference name, ReaderParameters parameters) => Resolve(name);

    public void Dispose()
    {
        foreach (AssemblyDefinition assembly in _byName.Values)
        {
            assembly.Dispose();
        }
    }
}
