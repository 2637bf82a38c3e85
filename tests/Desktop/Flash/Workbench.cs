using System.Runtime.CompilerServices;
using NanoTune.Tests.Desktop.Cli;
using NanoTune.Tests.Desktop.Serial;

namespace NanoTune.Tests.Desktop.Flash;

/// <summary>An image, a cable, and the stand-in nanoff with the board that it pretends to flash.</summary>
internal sealed class Workbench : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    /// <param name="facts">NAME=TEXT for each file that the stand-in reads.</param>
    public Workbench(params string[] facts)
    {
        if (!OperatingSystem.IsLinux())
        {
            Assert.Inconclusive("The stand-in nanoff needs Linux.");
        }

        Cable = new PseudoTerminalPair();
        File.CreateSymbolicLink(PathOf("nanoff"), StandIn());
        File.CreateSymbolicLink(PathOf("dotnet"), StandIn());
        foreach (string[] fact in facts.Prepend("my image.bin=NFMRK1 and the rest").Select(fact => fact.Split('=', 2)))
        {
            File.WriteAllText(PathOf(fact[0]), fact[1]);
        }
    }

    public PseudoTerminalPair Cable { get; }

    public bool IsUntouched => !File.Exists(PathOf("runtime")) && Directory.GetFiles(PathOf(""), "flash-*").Length == 0;

    public string PathOf(string name) => _folder.PathOf(name);

    public CliRun Flash(string options = "") =>
        CliRun.Of($"flash --port \"{Cable.HostEnd}\" --image \"{PathOf("my image.bin")}\" --nanoff \"{PathOf("nanoff")}\" {options}");

    public void Dispose()
    {
        Cable.Dispose();
        _folder.Dispose();
    }

    private static string StandIn([CallerFilePath] string source = "") => Path.Combine(Path.GetDirectoryName(source), "nanoff");
}
