using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace NanoTune.Tests.Guards;

[TestClass]
public class FolderCycleTests
{
    [TestMethod]
    [DataRow("firmware")]
    [DataRow("lib/NanoTune")]
    public void NoFolderDependsOnItselfThroughAnother(string project)
    {
        string root = Path.Combine(Repository.Root, project);
        (string, string)[] sources =
        [
            .. from path in Directory.GetFiles(root, "*.cs", SearchOption.AllDirectories)
               let folder = Path.GetDirectoryName(Path.GetRelativePath(root, path)).Split(Path.DirectorySeparatorChar)[0]
               where folder is not ("bin" or "obj" or "nano")
               select (folder, File.ReadAllText(path)),
        ];
        Assert.IsNotEmpty(sources);
        Assert.AreEqual("", string.Join("\n", UsesOnCycles(sources)));
    }

    [TestMethod]
    public void APlantedCycleIsFoundEvenThroughAConstant() => CollectionAssert.AreEquivalent(
        new[] { "a uses B of b", "b uses C of c", "c uses A of a" },
        UsesOnCycles([("a", "class A { public const int One = 1; B b; }"), ("b", "class B : C { }"), ("c", "class C { int n = A.One; }"),
            ("d", "class D : A { }")]));

    // The compiler says which type each name stands for. Constants and enums would leave no trace in the compiled code.
    private static string[] UsesOnCycles((string Folder, string Text)[] sources)
    {
        var compilation = CSharpCompilation.Create(
            "folders",
            sources.Select(source => CSharpSyntaxTree.ParseText(source.Text, path: source.Folder)),
            [MetadataReference.CreateFromFile(typeof(object).Assembly.Location)]);
        (string From, string Type, string To)[] uses =
        [
            .. (from tree in compilation.SyntaxTrees
                let model = compilation.GetSemanticModel(tree)
                from name in tree.GetRoot().DescendantNodes().OfType<SimpleNameSyntax>()
                let symbol = model.GetSymbolInfo(name).Symbol
                let type = symbol as INamedTypeSymbol ?? symbol?.ContainingType
                where type?.Locations.FirstOrDefault()?.SourceTree is { } home && home.FilePath != tree.FilePath
                select (tree.FilePath, type.Name, type.Locations[0].SourceTree.FilePath)).Distinct(),
        ];

        bool Reaches(string from, string to, HashSet<string> seen) =>
            from == to || (seen.Add(from) && uses.Any(use => use.From == from && Reaches(use.To, to, seen)));

        return [.. uses.Where(use => Reaches(use.To, use.From, [])).Select(use => $"{use.From} uses {use.Type} of {use.To}")];
    }
}
