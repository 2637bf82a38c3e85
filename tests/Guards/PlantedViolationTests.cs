using Mono.Cecil;

namespace NanoTune.Tests.Guards;

/// <summary>Each guard must fail on a violation, and pass the harmless code that looks like it.</summary>
[TestClass]
public class PlantedViolationTests
{
    private const string Helpers = """
        struct Pair { public float X, Y; }
        enum Colour { Red }
        delegate void Callback();
        interface IStep { void Step(); }
        abstract class Base { public abstract void Run(); }
        """;

    [TestMethod]
    [DataRow("double F(double x) => Math.Sqrt(x);")]
    [DataRow("object F() => new System.Collections.Generic.List<int>();")]
    [DataRow("int? F() => null;")]
    [DataRow("string F(string s) => s.Replace(\"a\", \"b\");")]
    [DataRow("string F() => \"\"\"C# 11\"\"\";")]
    public void WhatTheDeviceLacksDoesNotCompile(string member) =>
        Assert.Contains("Planted.cs", Assert.ThrowsExactly<InvalidOperationException>(() => Plant(member)).Message);

    [TestMethod]
    [DataRow("class Box<T> { }", "is generic")]
    [DataRow("T Same<T>(T x) => x;", "is generic")]
    [DataRow("Action<int> _handler;", "generic Action")]
    [DataRow("void F(Func<int>[] all) { }", "generic Func")]
    [DataRow("int F() { var twice = (int x) => 2 * x; return twice(1); }", "generic Func")]
    [DataRow("object F() => new int[2, 3];", "more than one dimension")]
    [DataRow("interface IDefault { int One() => 1; }", "default interface method")]
    [DataRow("unsafe int F(int n) { int* p = stackalloc int[4]; return p[n]; }", "stackalloc")]
    [DataRow("int F(int x) => checked(x + 1);", "checked")]
    public void AFatalConstructIsRejected(string member, string finding) => AssertFinds(finding, ConstructRule.Check(Plant(member)));

    [TestMethod]
    public void JaggedArraysAndPlainDelegatesAreAccepted() =>
        Assert.IsEmpty(ConstructRule.Check(Plant("int[][] _rows = new int[2][]; Action F() => () => _rows[0] = null;")));

    [TestMethod]
    [DataRow("string F(double x) => x.ToString();", "Double")]
    [DataRow("string F(double x) => \"x is \" + x;", "Double")]
    [DataRow("string F(float x) => $\"{x:F2}\";", "Single")]
    [DataRow("double F(string s) => double.Parse(s);", "Double")]
    [DataRow("string F(Colour c) => c.ToString();", "Colour")]
    [DataRow("string F(Colour c) => $\"{c}\";", "Colour")]
    public void TextThatDiffersOnTheDeviceIsRejected(string member, string finding) => AssertFinds(finding, TextRule.Check([Plant(member)]));

    [TestMethod]
    public void WholeNumbersMayBecomeText() => Assert.IsEmpty(TextRule.Check([Plant("string F(int n) => \"n is \" + n + $\"{n}\";")]));

    [TestMethod]
    [DataRow("object _o; void Scan() => _o = new object();", "creates a Object")]
    [DataRow("int[] _a; void Scan() => _a = new int[1];", "creates an array")]
    [DataRow("bool Scan(string s) => s == \"auto\";", "string literal")]
    [DataRow("object Scan(int x) => x;", "boxes")]
    [DataRow("void Sum(params int[] all) { } void Scan() => Sum(1, 2);", "creates an array")]
    [DataRow("float Scan(bool never) { if (never) { Pair p = default; p.X = 1; return p.Y; } return 0; }", "struct Pair")]
    [DataRow("Pair _a, _b; void Scan() => _a = _b;", "struct Pair")]
    [DataRow("int Scan(int x) { int Twice() => 2 * x; return Twice(); }", "struct <>c__DisplayClass")]
    [DataRow("string Scan(string s) => s.Substring(1);", "native")]
    [DataRow("byte[] Scan(int x) => BitConverter.GetBytes(x);", "native")]
    [DataRow("object _o; void Scan() { try { _o = null; } finally { _o = new object(); } }", "creates a Object")]
    [DataRow("class S : IStep { public object O; void IStep.Step() => O = new object(); } void Scan(IStep s) => s.Step();", "Planted.Scan > S.IStep.Step")]
    [DataRow("class B { public object O; public void Step() => O = 1; } class S : B, IStep { } void Scan(IStep s) => s.Step();", "Planted.Scan > B.Step")]
    [DataRow("class D : Base { public object O; public override void Run() => O = 1; } void Scan(Base b) => b.Run();", "Planted.Scan > D.Run")]
    [DataRow("object _o; void Box() => _o = 1; Callback Bind() => Box; void Scan(Callback c) => c();", "Planted.Scan > Planted.Box")]
    public void AnAllocationReachableFromTheScanIsRejected(string members, string finding) => AssertFinds(finding, Allocations(members));

    [TestMethod]
    [DataRow("object Elsewhere() => new object(); int Scan(int[] a, string s) => a[0] + s[0] + s.Length;")]
    [DataRow("Pair _p; Pair[] _all; void Scan() { _p.X += 1; _all[0].Y = 2; }")]
    [DataRow("long Scan(Colour c) { Colour d = c; return DateTime.UtcNow.Ticks + (int)d; }")]
    [DataRow("void Scan(int x) { if (x < 0) { throw new ArgumentException(\"x is \" + x); } }")]
    [DataRow("string _why; void Scan(int[] a) { try { a[0]++; } catch (Exception e) { _why = \"failed: \" + e.Message; } }")]
    public void AScanThatMakesNoGarbageIsAccepted(string members) => Assert.AreEqual("", string.Join('\n', Allocations(members)));

    [TestMethod]
    [DataRow("static int Twice = 2 * Other.Table.Length;")]
    [DataRow("static int Twice = 2 * Size(); static int Size() => Other.Table.Length;")]
    [DataRow("class User { int _n = Other.Table.Length; } static User Shared = new User();")]
    public void AStaticInitialiserThatNeedsAnotherIsRejected(string members) =>
        AssertFinds("Other.Table", StaticInitialiserRule.Check([Plant(members + "static class Other { public static int[] Table = new int[3]; }")]));

    [TestMethod]
    public void AStaticInitialiserMayUseConstantsAndItsOwnFields() =>
        Assert.IsEmpty(StaticInitialiserRule.Check([Plant("class Other { public const int N = 3; } static int[] A = { 1, 2, Other.N }; static int B = A[0];")]));

    [TestMethod]
    [DataRow("[DataRow(1)] void T(double x) { }", "DataRow")]
    [DataRow("[DataRow(Colour.Red)] void T(Colour c) { }", "DataRow")]
    [DataRow("[DataRow(1, new[] { 2 })] void T(int x, int[] a) { }", "DataRow")]
    [DataRow("[DataRow(1, null)] void T(int x, string s) { }", "DataRow")]
    [DataRow("public string? Maybe() => null;", "nullable annotation")]
    public void ATestThatTheDeviceWouldMiscallIsRejected(string member, string finding) =>
        AssertFinds(finding, TestDiscoveryRule.Check(Plant(member + "class DataRowAttribute : Attribute { public DataRowAttribute(params object[] a) { } }")));

    [TestMethod]
    public void TooMuchCodeInOneAssemblyIsRejected()
    {
        // Each call is a one-byte opcode and a two-byte token.
        static ModuleDefinition Calls(int count) => Plant("static void F() { " + string.Concat(Enumerable.Repeat("F();", count)) + " }");

        Assert.IsEmpty(CodeSizeRule.Check(Calls(21_700)));
        AssertFinds("bytes of IL", CodeSizeRule.Check(Calls(21_850)));
    }

    private static ModuleDefinition Plant(string members) => new DeviceBuild().CompileText($"using System; {Helpers} class Planted {{ {members} }}");

    private static IEnumerable<string> Allocations(string members)
    {
        ModuleDefinition[] planted = [Plant(members)];
        return AllocationRule.Check(planted, planted.Methods().Single(method => method.Name == "Scan"));
    }

    private static void AssertFinds(string expected, IEnumerable<string> findings) => Assert.Contains(expected, string.Join('\n', findings));
}
