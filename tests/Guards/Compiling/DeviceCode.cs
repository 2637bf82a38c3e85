using Microsoft.CodeAnalysis;
using Mono.Cecil;

namespace NanoTune.Tests.Guards;

/// <summary>Every device source file, compiled once for all the guards.</summary>
internal sealed class DeviceCode
{
    private static readonly Lazy<DeviceCode> Compiled = new(() => new DeviceCode(new DeviceBuild()));

    private DeviceCode(DeviceBuild build)
    {
        ModuleDefinition[] libraries = CompileLibraries(build);
        ModuleDefinition virtualBoard = build.CompileFolder("NanoTune.Boards.Virtual", "boards/Virtual");
        build.CompileFolder("Signatures", "tests/Guards/Signatures");
        ModuleDefinition benchmarks = build.CompileFolder("NanoTune.Benchmarks", "tests/Benchmarks");
        ModuleDefinition scenarios = build.CompileFolder("NanoTune.Agreement", "tests/Agreement/Shared");
        Tests = build.CompileFolder("NFUnitTest", "tests/Portable", NullableContextOptions.Disable);
        build.CompileFolder("Doubles", "tests/Esp32/Doubles");
        Firmware = [.. libraries, build.CompileFolder("NanoTune.Esp32", "boards/Esp32")];
        Programs = [.. Firmware, virtualBoard, benchmarks, scenarios];
    }

    public static DeviceCode Current => Compiled.Value;

    /// <summary>What goes on a board, with doubles in place of the device packages.</summary>
    public ModuleDefinition[] Firmware { get; }

    /// <summary>Everything but the tests.</summary>
    public ModuleDefinition[] Programs { get; }

    public ModuleDefinition Tests { get; }

    public static ModuleDefinition[] CompileLibraries(DeviceBuild build) =>
    [
        build.CompileFolder("NanoTune.Core", "lib/NanoTune"),
        build.CompileFolder("NanoTune.Pairs", "lib/NanoTune/Pairs"),
        build.CompileFolder("NanoTune.Plants", "lib/NanoTune.Plants"),
        build.CompileFolder("NanoTune.Firmware", "firmware"),
    ];
}
