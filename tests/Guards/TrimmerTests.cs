using System.Reflection;
using System.Runtime.Loader;
using Mono.Cecil;

namespace NanoTune.Tests.Guards;

/// <summary>The trimmed assemblies run here on .NET, which checks more than nanoCLR does. <c>run-on-nanoclr --trim</c> runs them there.</summary>
[TestClass]
public class TrimmerTests
{
    private const string Library = """
        public abstract class Shape { public virtual int Sides => 0; }
        public class Square : Shape
        {
            private static readonly int[] Table = { 3, 5, 7, 11 };
            public int Size { get; set; }
            public override int Sides => 4;
            public int Area() => Size * Size * Table[2];
            public int NeverCalled() => new Unused().GetHashCode();
        }
        public class Unused { }
        """;

    private const string Program = """
        public static class Program
        {
            public static int Run() { Square square = new Square { Size = 10 }; Shape shape = square; return square.Area() + square.Size + shape.Sides; }
            private static void FoundByReflection() { }
        }
        """;

    [TestMethod]
    public void ALibraryLosesWhatIsUnusedAndItsNamesButNotItsBehaviour()
    {
        using DeviceBuild build = new();
        ModuleDefinition library = build.CompileText(Library, "Library"), program = build.CompileText(Program, "Program");

        Trimming.Apply([program], [library]);

        Assert.IsNull(library.GetType("Unused"));
        CollectionAssert.AreEqual(new[] { "get_Sides", "0", ".ctor", ".cctor" }, library.GetType("Square").Methods.Select(method => method.Name).ToArray());
        Assert.Contains("FoundByReflection", program.GetType("Program").Methods.Select(method => method.Name));
        Assert.AreEqual((10 * 10 * 7) + 10 + 4, Load([library, program]).GetType("Program").GetMethod("Run").Invoke(null, null));
    }

    [TestMethod]
    public void TheTrimmedFirmwareTunesToTheSameBits()
    {
        using DeviceBuild build = new();
        ModuleDefinition[] libraries = [.. DeviceCode.CompileLibraries(build), build.CompileFolder("NanoTune.Boards.Virtual", "boards/Virtual")];
        ModuleDefinition program = build.CompileFolder("NanoTune.Agreement", "tests/Agreement/Shared");
        object Tune() => Load([.. libraries, program]).GetType("NanoTune.Agreement.Transcript").GetMethod("Of").Invoke(null, ["tank", "tune 1"]);
        object whole = Tune();
        int methods = libraries.Methods().Count();

        Trimming.Apply([program], libraries);

        Assert.Contains("\"applied\"", (string)whole);
        Assert.AreEqual(whole, Tune());
        Assert.IsLessThan(methods * 0.8, libraries.Methods().Count());
    }

    // Gives the last of them.
    private static Assembly Load(ModuleDefinition[] modules)
    {
        AssemblyLoadContext context = new(null);
        return modules.Select(module =>
        {
            using MemoryStream image = new();
            module.Write(image);
            image.Position = 0;
            return context.LoadFromStream(image);
        }).ToArray()[^1];
    }
}
