namespace NanoTune.Tests.Guards;

/// <summary>The linker, on the published core library. <c>run-on-nanoclr --trim</c> runs what it makes.</summary>
[TestClass]
public class LinkerTests
{
    private const int NameAt = 36;

    private static byte[] Published => File.ReadAllBytes(Path.Combine(AppContext.BaseDirectory, "nanoFramework", "mscorlib.pe"));

    private static PeFile Core => new(Published, "mscorlib.pe");

    [TestMethod]
    public void AFileIsWrittenBackWithThePublishedChecksums() => CollectionAssert.AreEqual(Published, Core.ToBytes());

    // The 32-bit runtime reports 4,048 bytes when it loads this file, and the heap deals in blocks of 12.
    [TestMethod]
    public void TheTablesTakeWhatTheRuntimeReports() => Assert.AreEqual(4056, Core.Sizes.HeapBytes);

    [TestMethod]
    [DataRow(5, (byte)'2', "version 3 of the metadata processor")]
    [DataRow(0, (byte)'M', "does not begin with NFMRK1")]
    [DataRow(9000, (byte)0xA5, "damaged")]
    public void AFileThatWouldNotLoadIsRefused(int at, byte value, string cause)
    {
        byte[] file = Published;
        file[at] = value;

        Assert.Contains(cause, Assert.Throws<BadImageFormatException>(() => new PeFile(file, "bad.pe")).Message);
    }

    [TestMethod]
    public void APackageKeepsWhatIsCalledWithItsNativeMethodsInPlace()
    {
        Row[] before = [.. Core.Rows(Table.MethodDef)];
        Row called = before.Where(method => method[Layout.Method.Code] != Layout.None && HasOnlyPrimitives(method))
            .MaxBy(method => method.File.Code(method).Length);

        byte[] image = new Image([CallerOf(called)], [], [Core]).ToBytes();

        PeFile linked = new(image, "image.bin");
        Row[] after = [.. linked.Rows(Table.MethodDef).Where(method => method.Name != "")];
        Assert.IsLessThan(before.Length / 2, after.Length);
        Assert.IsLessThan(Core.Sizes.HeapBytes, linked.Sizes.HeapBytes);
        Assert.AreEqual(Core.Sizes.StaticFields, linked.Sizes.StaticFields);
        Assert.Contains(Core.Code(called).Length, after.Where(method => method.Name == called.Name && !method.IsNative)
            .Select(method => linked.Code(method).Length));
        Assert.IsNotEmpty(after.Where(method => method.IsNative));
        Assert.IsEmpty(after.Where(method => method.IsNative != before[method.Index].IsNative));
        Assert.IsEmpty(after.Where(method => method.IsNative && method.Name != before[method.Index].Name));
        Assert.IsEmpty(after.Where(method => !method.Flags.HasFlag(MethodFlags.HasSecurity)), "The runtime could inline these.");
    }

    [TestMethod]
    public void AMissingPackageIsNamed()
    {
        PeFile program = CallerOf(Core.Rows(Table.MethodDef).First(HasOnlyPrimitives));

        Assert.Contains("which is not in the image", Assert.Throws<BadImageFormatException>(() => new Image([program], [], [])).Message);
    }

    private static bool HasOnlyPrimitives(Row method)
    {
        int types = 0;
        new Links(method.File, _ => types++).CopySignature(method[Layout.Method.Signature], Table.MethodDef);
        return types == 0;
    }

    // A program that refers to one method and has nothing else. It borrows the core library's strings, and takes the method's name for its
    // own.
    private static PeFile CallerOf(Row method)
    {
        static byte[] Record(params int[] words) => [.. words.SelectMany(word => BitConverter.GetBytes((ushort)word))];
        Row type = method.File.Rows(Table.TypeDef).Single(type => type.Methods.Contains(method));
        byte[] file = Published;
        Links.Put(file, NameAt, method[Layout.Name]);
        PeFile program = new(file, "program.pe");
        program[Table.TypeDef] = program[Table.FieldDef] = program[Table.MethodDef] = [];
        program[Table.AssemblyRef] = Record(BitConverter.ToUInt16(Published, NameAt), 0, 1, 17, 11, 0);
        program[Table.TypeRef] = Record(type[Layout.Name], type[Layout.Type.Namespace], 0, 0);
        program[Table.MethodRef] = Record(method[Layout.Name], 0, method[Layout.Method.Signature], 0);
        return program;
    }
}
