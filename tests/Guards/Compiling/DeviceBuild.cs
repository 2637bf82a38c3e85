using System.Text;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Emit;
using Mono.Cecil;

namespace NanoTune.Tests.Guards;

/// <summary>A set of assemblies compiled as for the device: optimised C# 10, against nanoFramework's core library and each other.</summary>
internal sealed class DeviceBuild : IDisposable
{
    private static readonly CSharpParseOptions Language = new(LanguageVersion.CSharp10, preprocessorSymbols: ["NANOFRAMEWORK_1_0"]);

    private readonly List<MetadataReference> _references = [];
    private readonly Assemblies _assemblies = new();

    public DeviceBuild() => Reference(Path.Combine(AppContext.BaseDirectory, "nanoFramework", "mscorlib.dll"));

    public ModuleDefinition this[string name] => _assemblies[name];

    public void Reference(string path) => Add(File.ReadAllBytes(path), hasSymbols: false);

    /// <summary>Compiles the sources of a folder of the repository.</summary>
    public ModuleDefinition CompileFolder(string name, string folder, NullableContextOptions nullable = NullableContextOptions.Enable) =>
        Compile(name, Repository.SourcesIn(folder).Append("nano/AssemblyInfo.cs").Select(path => Parse(Repository.Read(path), path)), nullable);

    public ModuleDefinition CompileText(string source, string name = "Planted") => Compile(name, [Parse(source, "Planted.cs")], NullableContextOptions.Disable);

    public void Dispose() => _assemblies.Dispose();

    private static SyntaxTree Parse(string source, string path) => CSharpSyntaxTree.ParseText(source, Language, path, Encoding.UTF8);

    private ModuleDefinition Compile(string name, IEnumerable<SyntaxTree> sources, NullableContextOptions nullable)
    {
        CSharpCompilationOptions options = new(
            OutputKind.DynamicallyLinkedLibrary, optimizationLevel: OptimizationLevel.Release, allowUnsafe: true, nullableContextOptions: nullable);
        using MemoryStream image = new();
        EmitResult result = CSharpCompilation.Create(name, sources, _references, options)
            .Emit(image, options: new EmitOptions(debugInformationFormat: DebugInformationFormat.Embedded));
        if (!result.Success)
        {
            IEnumerable<Diagnostic> errors = result.Diagnostics.Where(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error);
            throw new InvalidOperationException($"{name} does not compile for nanoFramework:\n{string.Join('\n', errors)}");
        }

        return Add(image.ToArray(), hasSymbols: true);
    }

    private ModuleDefinition Add(byte[] image, bool hasSymbols)
    {
        _references.Add(MetadataReference.CreateFromImage(image));
        return _assemblies.Add(image, hasSymbols);
    }
}
