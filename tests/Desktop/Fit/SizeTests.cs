using System.Diagnostics;
using System.Text;
using System.Text.Json.Nodes;
using NanoTune.Cli.Fit.Logs;
using NanoTune.Tests.Desktop.Cli;
using static NanoTune.Tests.Desktop.Fit.LoggedTest;

namespace NanoTune.Tests.Desktop.Fit;

[TestClass]
public class SizeTests
{
    [TestMethod]
    public void TheHeaderDoesNotCountAgainstTheRowLimit()
    {
        byte[] full = Encoding.ASCII.GetBytes("Rig 4\ntime,pump,level\n" + new StringBuilder().Insert(0, "1,2,3\n", LogFile.MostRows));
        using var stream = new MemoryStream(full);

        Assert.AreEqual("Rig 4", new TextFile(stream, full[..1000]).Opening[0].Text);
    }

    [TestMethod]
    public void ALogThatIsThinnedOutKeepsItsOneFastResponse()
    {
        var run = Fitted(Csv(Of("2exp(-3s)/(6s+1)", Step(100_000), 150_000, 1, 0.05), "time,pump,level"));

        run.HasWithin(2, ("fopdt.k", 2), ("fopdt.t", 6), ("fopdt.l", 3));
        Assert.AreEqual(150_000, run.Number("samples"));
    }

    [TestMethod]
    public void RunningOutOfMemoryGivesAMessageAndJson()
    {
        using var folder = new TemporaryFolder();
        File.WriteAllLines(folder.PathOf("log"), Enumerable.Range(0, 1_000_000).Select(i => $"{i},{i / 9000 % 2},{i % 7}"));
        string program = Path.Combine(AppContext.BaseDirectory, "nanotune.dll");
        var start = new ProcessStartInfo("dotnet", [program, "fit", folder.PathOf("log"), "--json"])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["DOTNET_GCHeapHardLimit"] = "0x1000000" },
        };

        using Process run = Process.Start(start);
        string output = run.StandardOutput.ReadToEnd();
        run.WaitForExit();

        Assert.AreEqual(1, run.ExitCode);
        Assert.Contains("not enough memory", (string)JsonNode.Parse(output)["error"]);
    }
}
