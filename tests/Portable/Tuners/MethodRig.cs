using NanoTune.Boards.Virtual;
using NanoTune.Plants;
using NanoTune.Text;

namespace NanoTune.Tests.Tuners;

/// <summary>Tunes through the console, and reads the result as a script would.</summary>
public static class MethodRig
{
    /// <summary>A rig at rest in manual, with settings written as <c>import</c> takes them.</summary>
    public static VirtualRig Create(TransferFunction plant, string settings, double noise = 0.02, MemoryStorage storage = null)
    {
        VirtualRig rig = new(new LinearPlant(plant), noise, 1, new VirtualBoard(1) { Storage = storage });
        rig.Command("import " + settings);
        rig.Step();
        return rig;
    }

    /// <summary>Runs a tune that must end with this status, and gives its result.</summary>
    public static string Tune(VirtualRig rig, string status = "applied")
    {
        rig.Command("tune 1");
        rig.FinishTune();
        string result = rig.Command("result 1");
        Expect.Contains("\"status\":\"" + status + "\"", result);
        return result;
    }

    /// <summary>The last number of this name in a result.</summary>
    public static double Number(string result, string name)
    {
        string label = "\"" + name + "\":";
        Expect.Contains(label, result);
        int start = result.LastIndexOf(label) + label.Length;
        Assert.IsTrue(NumberText.TryParse(result.Substring(start, result.IndexOfAny(new[] { ',', '}' }, start) - start), out double value), name);
        return value;
    }
}
