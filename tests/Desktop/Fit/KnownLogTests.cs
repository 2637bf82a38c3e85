using NanoTune.Tests.Desktop.Cli;

namespace NanoTune.Tests.Desktop.Fit;

/// <summary>The logs in <c>Logs</c> were made from known plants, which <c>expected.csv</c> gives with each one's options.</summary>
[TestClass]
public class KnownLogTests
{
    public static IEnumerable<string[]> Expected => File.ReadLines(PathOf("expected.csv")).Skip(1).Select(line => line.Split(','));

    [TestMethod]
    [DynamicData(nameof(Expected))]
    public void ALogGivesItsPlantOrSaysWhyNot(string file, string options, string gain, string lag, string must)
    {
        var run = CliRun.Of($"fit \"{PathOf(file)}\" {options} --json");
        if (must == "fit or give no gains" && run.ExitCode == 1)
        {
            Assert.IsEmpty(run.Json["gains"].AsObject());
            return;
        }

        run.HasWithin(15, ("fopdt.k", double.Parse(gain, null)));
        run.HasWithin(20, ("fopdt.t", double.Parse(lag, null) * ((string)run.Json["time"]["unit"] == "ms" ? 1000 : 1)));
        Assert.AreEqual("set 1.action direct", (string)run.Json["gains"]["auto"]["console"][0]);
        Assert.AreEqual(must == "fit or warn time-unit", run.Warnings().Contains("time-unit"));
    }

    [TestMethod]
    public void TwoSetpointStepsAreFittedAndTheLeakAfterThemIsNot()
    {
        string command = $"fit \"{PathOf("setpoint-steps-then-leak.csv")}\" --json";
        var run = CliRun.Of(command);

        Assert.Contains("part", run.Warnings());
        Assert.IsTrue(run.Number("from") < 24 && run.Number("to") is > 40 and < 163, run.Output);
        Assert.IsEmpty(CliRun.Of($"{command} --from 125").Json["gains"].AsObject());
    }

    private static string PathOf(string file) => Checkout.PathOf("tests", "Desktop", "Fit", "Logs", file);
}
