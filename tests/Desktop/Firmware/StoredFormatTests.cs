using System.Text.Json.Nodes;
using NanoTune.Tests.Desktop.Cli;

namespace NanoTune.Tests.Desktop.Firmware;

/// <summary>
/// Opens files that release 1.0 saved, with every setting off its default. <c>typed.txt</c> is what was typed into it; the older copy differs
/// in having 1.kp = 1.5. Never regenerate these files: a later format gets a folder of its own.
/// </summary>
[TestClass]
public class StoredFormatTests
{
    [TestMethod]
    public void Format1OpensWhole()
    {
        string[] typed = File.ReadAllLines(Sample("typed.txt"));
        string[] replies = StartWith(["settings-0.dat", "settings-1.dat"], "export\nstatus");
        Assert.IsNotEmpty(typed);
        Assert.IsEmpty(typed.Except(replies[0].Split(' ')).ToList());
        Assert.Contains("settings stored", replies[1]);
    }

    [TestMethod]
    public void TheOlderCopyOfFormat1OpensAlone()
    {
        string[] replies = StartWith(["settings-1.dat"], "get 1.kp\nstatus");
        Assert.AreEqual("ok 1.5", replies[0]);
        Assert.Contains("settings recovered", replies[1]);
    }

    [TestMethod]
    public void ACrossedPairingOfFormat1KeepsEachActuatorsSafeValue()
    {
        // Loop 2's safe value of 100 went to output 1, trimmed to 97.5. Loop 1's 2 went to output 2: 20.5 + 76·(0.14 + 0.86·0.02).
        string[] replies = StartWith(["settings-0.dat", "settings-1.dat"], "stop\ntick 2000 2000\nset pairing straight\ntick 2000 2000");
        Assert.StartsWith("ok 97.50 32.45 ", replies[1]);
        Assert.AreEqual(("ok", replies[1]), (replies[2], replies[3]));
    }

    // Release 1.1 saved this after a tune of a tank with a gain of 1.4 and lags of 25 and 3 s.
    [TestMethod]
    public void Format1WithAModelAndTheLaterKeysOpensWhole()
    {
        using var storage = new TemporaryFolder();
        File.Copy(Sample("with-model.dat"), storage.PathOf("settings-0.dat"));
        string[] replies = CliRun.Of($"sil --storage \"{storage.PathOf("")}\"", "export\nmodel 1\nredesign 1").Output.Split('\n');
        Assert.IsEmpty(File.ReadAllLines(Sample("with-model.txt")).Except(replies[0].Split(' ')).ToList());
        JsonNode model = JsonNode.Parse(replies[1][3..])["model"];
        Assert.AreEqual(1.4, (double)model["gain"], 0.07);
        Assert.AreEqual(25 + 3, (double)model["den"][1], 1.4);
        Assert.AreEqual("ok", replies[2]);
    }

    private static string Sample(string name) => Checkout.PathOf("tests", "Desktop", "Firmware", "Format1", name);

    private static string[] StartWith(string[] files, string commands)
    {
        using var storage = new TemporaryFolder();
        foreach (string file in files)
        {
            File.Copy(Sample(file), storage.PathOf(file));
        }

        return CliRun.Of($"sil --storage \"{storage.PathOf("")}\"", commands).Output.Split('\n');
    }
}
