using Mono.Cecil;

namespace NanoTune.Tests.Guards;

/// <summary>The heap that the runtime takes for the image's types, methods and fields, before the program has made one object.</summary>
[TestClass]
public class TableTests
{
    // With the packages' tables, this is what a tune leaves of the heap: see docs/real-time.md.
    private const int Share = 13_000;

    // These were measured with the image. Another one adds tables that cannot be counted without it.
    private static readonly string[] Packages =
    [
        "mscorlib", "nanoFramework.Hardware.Esp32", "nanoFramework.Hardware.Esp32.Rmt", "nanoFramework.Runtime.Events",
        "nanoFramework.Runtime.Native", "nanoFramework.System.Text", "System.Device.Adc", "System.Device.Dac", "System.Device.Gpio",
        "System.Device.I2c", "System.Device.Pwm", "System.IO.FileSystem", "System.IO.Ports", "System.IO.Streams",
    ];

    [TestMethod]
    public void TheFirmwaresTablesFitTheirShareAndItsCodeTheFormat()
    {
        using DeviceBuild build = new();
        ModuleDefinition[] libraries = DeviceCode.CompileLibraries(build);
        build.CompileFolder("Signatures", "tests/Guards/Signatures");
        build.CompileFolder("Doubles", "tests/Esp32/Doubles");
        ModuleDefinition board = build.CompileFolder("NanoTune.Esp32", "boards/Esp32");
        board.EntryPoint = board.GetType("NanoTune.Boards.Esp32.Program").Methods.Single(method => method.Name == "Main");
        ModuleDefinition[] image = [.. libraries, board];

        Trimming.Apply([], image);

        TableSizes[] sizes = [.. image.Select(Predict)];
        int bytes = sizes.Sum(size => size.HeapBytes);
        string counts = string.Join('\n', image.Zip(sizes, (module, size) => $"{module.Name}: {size}"));
        Console.WriteLine($"{bytes} bytes\n{counts}");
        Assert.IsLessThanOrEqualTo(Share, bytes, $"The tables have outgrown their share of the heap.\n{counts}");
        Assert.IsEmpty(image.SelectMany(CodeSizeRule.Check));
        Assert.IsNotNull(board.GetType("NanoTune.Firmware.Device"), "The firmware no longer fits into its board's assembly.");
    }

    [TestMethod]
    public void TheImageHasOnlyThePackagesThatWereMeasured() =>
        Assert.IsEmpty(NanoProject.Read("boards/Esp32/nano/NanoTune.Esp32.nfproj").PackageAssemblies.Except(Packages));

    // By nanoCLR's record sizes: 8 bytes a type, 2 a field and 12 more if it is static, and 3 a method, here the constructor.
    [TestMethod]
    public void EachPlantedTypeAddsItsBytes()
    {
        using DeviceBuild build = new();
        int Bytes(int types) => Predict(build.CompileText(
            string.Concat(Enumerable.Range(0, types)
                .Select(n => $"public class T{n} {{ public const int C = 1; public int A; public static int B; }}")),
            $"Planted{types}")).HeapBytes;

        Assert.AreEqual(120 * (8 + 2 + 2 + 12 + 3), Bytes(132) - Bytes(12));
    }

    // Only writing an assembly brings its tables of references up to date.
    private static TableSizes Predict(ModuleDefinition module)
    {
        using MemoryStream file = new();
        module.Write(file);
        file.Position = 0;
        return TableSizes.Of(ModuleDefinition.ReadModule(file));
    }
}
