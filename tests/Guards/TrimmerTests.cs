using System.Reflection;
using System.Runtime.Loader;
using Mono.Cecil;
using Mono.Cecil.Cil;

namespace NanoTune.Tests.Guards;

/// <summary>The trimmed assemblies run here on .NET, which checks more than nanoCLR does. <c>run-on-nanoclr --trim</c> runs them there.</summary>
[TestClass]
public class TrimmerTests
{
    private const string Library = """
        public abstract class Shape { public virtual int Sides => 0; public virtual int Corners => 0; }
        public class Square : Shape
        {
            private static readonly int[] Table = { 3, 5, 7, 11 };
            private int _neverRead;
            public int Size { get; set; }
            public override string ToString() { _neverRead = Size; return "square"; }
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

    private const string Caller = "public static class Program { public static int Run(int n) => Device.Scan(n); }";

    private const string Helpers = """
        public class Box
        {
            public Box Next;
            public int Value;
            public Box Swap(Box other) { Value += other.Value + 1; return Next ?? other; }
            public virtual void Grow() => Value += 3;
            public bool IsOver(int limit) => Value > 0 && Value > limit;
        }
        public static class Device
        {
            public static int Scan(int n) { BODY }
            private static int Sub(int a, int b) => a - b;
            private static int Bump(ref int a, int b) { a += 10; return b; }
            private static int Countdown(int n) { int sum = 0; while (n > 0) { sum += n--; } return sum; }
            private static int Pick(int n) => n switch { 0 => 3, 1 => 5, 2 => 8, 3 => 13, _ => 21 };
            private static int Checked(int n) => n >= 0 ? n : throw new System.ArgumentException();
            private static bool IsBelow(double a, double b) => a < b;
            private static bool IsBelow(int a, int b) => a < b;
            private static bool IsInside(int a, int b) => (uint)a < (uint)b;
            private static int Excess(int n) { if (n < 2) { return 0; } if (n == 3) { return 1; } return n - 2; }
            private static int Factorial(int n) => n < 2 ? 1 : n * Factorial(n - 1);
        }
        """;

    [TestMethod]
    public void ALibraryLosesWhatIsUnusedButNotItsBehaviour()
    {
        using DeviceBuild build = new();
        ModuleDefinition library = build.CompileText(Library, "Library"), program = build.CompileText(Program, "Program");

        Trimming.Apply([program], [library]);

        Assert.IsNull(library.GetType("Unused"));
        CollectionAssert.AreEqual(new[] { "get_Sides", ".ctor" }, library.GetType("Shape").Methods.Select(method => method.Name).ToArray());
        CollectionAssert.AreEqual(new[] { "Table", "<Size>k__BackingField" }, library.GetType("Square").Fields.Select(field => field.Name)
            .ToArray());
        Assert.Contains("ToString", library.GetType("Square").Methods.Select(method => method.Name));
        Assert.Contains("FoundByReflection", program.GetType("Program").Methods.Select(method => method.Name));
        Assert.AreEqual((10 * 10 * 7) + 10 + 4, Load([library, program]).GetType("Program").GetMethod("Run").Invoke(null, null));
    }

    [TestMethod]
    [DataRow("int x = n; return Sub(x, x = 5) + Sub(x++, x) + Sub(n > 2 ? 1 : 7, n);")]
    [DataRow("int x = n; return Bump(ref x, x) + Countdown(x) + x;")]
    [DataRow("return 1000 + Countdown(n) * (3 + Countdown(n + 1)) + Pick(n) + (7 * Checked(n));")]
    [DataRow("Box b = new() { Value = n }, a = new() { Next = b };"
        + "return a.Swap(a = b).Value + (a.IsOver(2) && !b.IsOver(4) ? 9 : 0);")]
    [DataRow("try { return Checked(n - 3) + Factorial(n); } catch (System.Exception) { return Sub(n, 100); }")]
    [DataRow("int a = n, b = 0; try { try { int c = Checked(n - 3); return Sub(c, c * c); } finally { b = Pick(n); } }"
        + "catch (System.Exception) { return a + b; }")]
    [DataRow("int sum = 0; for (int i = 0; i < n; i++) { int kept = Sub(i, sum); sum += Countdown(i) + kept; } return sum;")]
    public void InlinedCodeGivesTheSameResults(string body)
    {
        using DeviceBuild build = new();
        ModuleDefinition library = build.CompileText(Helpers.Replace("BODY", body), "Library");
        ModuleDefinition program = build.CompileText(Caller, "Program");
        object[] Results() =>
            [.. Enumerable.Range(0, 6).Select(n => Load([library, program]).GetType("Program").GetMethod("Run").Invoke(null, [n]))];
        object[] whole = Results();

        Trimming.Apply([program], [library]);

        CollectionAssert.AreEqual(whole, Results());
        Assert.IsEmpty(new[] { library }.Methods().Select(method => method.Name).Intersect(["Sub", "Bump", "Swap", "IsOver"]));
    }

    [TestMethod]
    [DataRow("Box b = new() { Value = n }; int before = b.Value + 1; b.Value = 9; return (b.Value * 100) - before;")]
    [DataRow("Box b = new() { Value = n }, c = b; int before = b.Value; Bump(ref c.Value, 0); return (c.Value * 100) - before;")]
    [DataRow("Box b = new() { Value = n }; int before = b.Value; b.Grow(); return (n * 100) - before;")]
    [DataRow("int x = n * 2, y = x; if (n > 2) { x += 7; } return (y * 100) + x + y;")]
    [DataRow("int x = n * 2, y = 1, sum = 0; for (int i = 0; i < n; i++) { sum += y; y = x; x += 3; } return sum;")]
    [DataRow("int x = n + 1; n *= 3; int y = n - 1; n += 5; return (n * 100) - (y * 10) - x;")]
    [DataRow("int x = 1; try { x = n + 2; Checked(n - 3); x = 50; } catch (System.Exception) { return x; } return -x;")]
    [DataRow("int x = n * 2, y = x; try { Pick(n); } finally { x = 9; } return (y * 100) + x;")]
    [DataRow("int[] a = new int[3]; try { int x = a[n]; a[0]++; return n > 3 ? 7 : 9 - x; } catch (System.Exception) { return a[0]; }")]
    [DataRow("int x = n - 3; bool low = x < 1, high = x > -2; return (low ? 1 : 2) + (high ? 10 : 20);")]
    [DataRow("double x = n == 3 ? double.NaN : n; return (IsBelow(x, 2) ? 1 : 2) + (!IsBelow(4, x) ? 10 : 20);")]
    [DataRow("return (IsBelow(n - 3, 1) ? 1 : 2) + (!IsBelow(-1, n - 3) ? 10 : 20) + (IsInside(n - 3, 2) ? 100 : 200);")]
    [DataRow("int x = Excess(n); if (x != 0) { return x + 50; } Excess(n + 2); return x - 9;")]
    [DataRow("int x = Excess(n); try { return x == 0 ? Checked(n - 1) : x; } catch (System.Exception) { return 77; }")]
    public void TidiedCodeGivesTheSameResults(string body) => InlinedCodeGivesTheSameResults(body);

    // Only a store or a conversion tells nanoCLR that the bits of an unsigned value are now a signed one's. .NET would not show the loss.
    [TestMethod]
    [DataRow("int x = Field + 1; Field = 3; return Field - (x >> 1);", 1)]
    [DataRow("int x = Field + n; Other = 3; return Other - (x >> 1);", 0)]
    [DataRow("int x = Field, y = x; Other = y; return y + x;", 0)]
    [DataRow("int x = (int)Unsigned + 1; Other = 3; return Other - (x >> 1);", 1)]
    [DataRow("int x = n + Field; Other = 3; return Other - (x >> 1);", 1)]
    public void OnlyTheStoresThatMatterAreKept(string body, int stores)
    {
        using DeviceBuild build = new();
        ModuleDefinition library = build.CompileText(
            "public static class Device { public static int Field, Other; public static uint Unsigned; "
            + $"public static int Scan(int n) {{ {body} }} }}",
            "Library");

        Trimming.Apply([build.CompileText(Caller, "Program")], [library]);

        Assert.HasCount(stores, new[] { library }.Methods().SelectMany(Members.Instructions)
            .Where(at => at.OpCode.Name.StartsWith("stloc", StringComparison.Ordinal)));
    }

    [TestMethod]
    [DataRow("new Board()", 0, 5 + 7 + 4)]
    [DataRow("new Another()", 1, 5 + 100)]
    public void AnInterfaceIsBypassedOnlyIfItHasOneClass(string board, int interfaceCalls, int result)
    {
        using DeviceBuild build = new();
        ModuleDefinition[] libraries =
        [
            build.CompileText("""
                public interface IBoard { int Read(int channel); }
                public class Device
                {
                    private static readonly int[] Table = { 3, 5, 7, 11 };
                    public enum Channel { First, Second }
                    public int Scan(IBoard board, Channel channel) => Table[(int)channel] + board.Read((int)channel);
                }
                """, "Firmware"),
            build.CompileText("""
                public class Board : IBoard
                {
                    private static readonly int[] Table = { 2, 4, 6, 8 };
                    public int Read(int channel) => -1;
                    int IBoard.Read(int channel) => 7 + Table[channel];
                }
                """, "Boards"),
        ];
        ModuleDefinition program = build.CompileText(
            $"public static class Program {{ public static int Run() => new Device().Scan({board}, Device.Channel.Second); "
            + "static object Keep() => new Board(); }"
            + (interfaceCalls > 0 ? "class Another : IBoard { public int Read(int channel) => 100; }" : ""),
            "Program");

        Trimming.Apply([program], libraries);

        Assert.AreEqual(result, Load([.. libraries, program]).GetType("Program").GetMethod("Run").Invoke(null, null));
        Assert.AreEqual(interfaceCalls, libraries.Methods().SelectMany(Members.Instructions)
            .Count(at => at.Operand is MethodReference { DeclaringType.Name: "IBoard" }));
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
        Assert.IsLessThan(methods * 0.6, libraries.Methods().Count());

        // The metadata processor would make the frame too small.
        Assert.IsEmpty(libraries.Methods().Where(method => method.HasBody).SelectMany(method => method.Body.Depths())
            .Where(at => at.Key.OpCode == OpCodes.Br_S && at.Value > 0));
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
