using Mono.Cecil;

namespace NanoTune.Tests.Guards;

[TestClass]
public class DeviceCodeTests
{
    private static DeviceCode Device => DeviceCode.Current;

    [TestMethod]
    public void NothingBreaksTheInterpreter() => AssertNone(Device.Programs.Append(Device.Tests).SelectMany(ConstructRule.Check));

    [TestMethod]
    public void EveryAssemblyFitsTheInterpretersFormat() => AssertNone(Device.Programs.Append(Device.Tests).SelectMany(CodeSizeRule.Check));

    [TestMethod]
    public void NoTextDependsOnTheRuntime() => AssertNone(TextRule.Check(Device.Programs));

    [TestMethod]
    public void NoStaticInitialiserNeedsAnother() => AssertNone(StaticInitialiserRule.Check([.. Device.Programs, Device.Tests]));

    [TestMethod]
    public void ThePortableTestsCanBeFoundAndCalled() => AssertNone(TestDiscoveryRule.Check(Device.Tests));

    [TestMethod]
    public void NothingReachableFromTheScanAllocates() => AssertNone(ScanAllocations(Device.Firmware));

    [TestMethod]
    [DataRow("Pid.Step")]
    [DataRow("TuneSupervisor.Step")]
    [DataRow("StagedSupervisor.Step")]
    [DataRow("Loop.Lead")]
    [DataRow("PwmOutput.Write")]
    public void TheAllocationGuardReaches(string method) =>
        Assert.Contains(method, AllocationRule.Reached(Device.Firmware, Scan(Device.Firmware).First()).Keys.Select(Il.ShortName));

    [TestMethod]
    public void TheBoardCompilesAgainstTheRealPackagesAndItsScanAllocatesNothingInThem()
    {
        string[] packages = [.. NanoProject.Read("boards/Esp32/nano/NanoTune.Esp32.nfproj").PackageAssemblies.Where(name => name != "mscorlib")];
        string folder = Environment.GetEnvironmentVariable("NANO_REFS");
        string[] files = [.. packages.Select(name => Directory.Exists(folder) ? Directory.GetFiles(folder, name + ".dll", SearchOption.AllDirectories).Max() : null)];
        if (files.Contains(null))
        {
            Assert.Inconclusive("NANO_REFS does not hold the device packages, so the board was compiled against their doubles only.");
        }

        using DeviceBuild build = new();
        ModuleDefinition[] libraries = DeviceCode.CompileLibraries(build);
        Array.ForEach(files, build.Reference);
        ModuleDefinition board = build.CompileFolder("NanoTune.Esp32", "boards/Esp32");

        AssertNone(ScanAllocations([.. libraries, board, .. packages.Select(name => build[name])]));
    }

    // The scan, the protections between slow scans, and the clock that times them.
    private static IEnumerable<MethodDefinition> Scan(ModuleDefinition[] modules) =>
        from name in new[] { "Device.Scan", "ControlSystem.Watch", "ScanClock.BeginScan", "ScanClock.EndScan" }
        select modules.Methods().Single(method => method.ShortName() == name);

    // The on-chip tank stands for the world outside. It sizes its pipe in its first step, and the benchmark does not count it either.
    private static IEnumerable<string> ScanAllocations(ModuleDefinition[] modules) =>
        Scan(modules).SelectMany(root => AllocationRule.Check(modules, root)).Where(finding => !finding.Contains("> LevelTank.Advance"));

    private static void AssertNone(IEnumerable<string> findings)
    {
        string[] all = [.. findings];
        Assert.IsEmpty(all, "\n" + string.Join('\n', all));
    }
}
