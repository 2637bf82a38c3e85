using System.Text.Json.Nodes;
using NanoTune.Boards.Virtual;
using NanoTune.Cli.Plants;
using NanoTune.Cli.Serve;
using NanoTune.Cli.Serve.Results;
using NanoTune.Cli.Simulation;
using NanoTune.Firmware;

namespace NanoTune.Tests.Desktop.Serve;

/// <summary>The dashboard draws its curves from a result's JSON with the desktop's analysis, so the firmware's own Ms is an independent check.</summary>
[TestClass]
public class ResultTests
{
    public static IEnumerable<string> SingleLoopMethods => SettingsTable.MethodNames.Split(' ').Where(name => name != "menani-koivo");

    [TestMethod]
    [DynamicData(nameof(SingleLoopMethods))]
    public void EveryMethodShowsItsGainsItsModelAndACircleOfTheDevicesMs(string method)
    {
        ResultView result = Tune("exp(-2s)/(10s+1)", "1", $"1.tune.method={method}").Single();
        AssertShown(result, method);
        Assert.AreEqual("before tuned", string.Join(' ', result.Gains.Single().Rows.Select(row => row[0])));
        Assert.Contains("dead time", result.Models.Single().Words);
    }

    [TestMethod]
    public void APredictorIsShownAndAnalysedInPlaceOfThePidNearestToIt()
    {
        ResultView result = Tune("exp(-8s)/(4s+1)", "1", "1.tune.method=unified 1.tune.controller=predictor").Single();
        AssertShown(result, "unified");
        Assert.AreEqual("Gains: before; Smith predictor: tuned", string.Join("; ", result.Gains.Select(table => $"{table.Title}: {table.Rows.Single()[0]}")));
    }

    [TestMethod]
    [DataRow("quad-tank", "auto", "")]
    [DataRow("quad-tank", "relay-delay", "")]
    [DataRow("quad-tank", "menani-koivo", "")]
    [DataRow("quad-tank-nmp", "auto", "pairing=crossed")]
    [DataRow("[2exp(-s)/(10s+1), 1/(12s+1); -0.8/(9s+1), -exp(-2s)/(6s+1)]", "menani-koivo", "2.action=reverse")]
    public void APairShowsEachLoopWithTheOtherClosed(string plant, string method, string settings)
    {
        foreach (ResultView result in Tune(plant, "all", $"1.tune.method={method} {settings}"))
        {
            AssertShown(result, method);
            Assert.HasCount(2, result.Models);
            Assert.HasCount(method == "menani-koivo" ? 2 : 1, result.Gains);
            Assert.Contains("relative gain", string.Concat(result.Sentences));
            Assert.DoesNotContain("No rise in gain", string.Concat(result.Sentences));
        }
    }

    [TestMethod]
    public void AWrongPairingShowsThePathsThatProveItAndNoGains()
    {
        ResultView result = Tune("quad-tank-nmp", "all", "pairing=straight")[0];
        Assert.Contains("wrong-pairing", result.Headline);
        Assert.Contains("Set pairing crossed", result.Sentences[0]);
        Assert.HasCount(2, result.Models);
        Assert.IsEmpty(result.Gains);
        Assert.IsNull(result.Nyquist);
    }

    private static void AssertShown(ResultView result, string method)
    {
        Assert.StartsWith($"Tuned with {method}", result.Headline);
        double ms = (double)JsonNode.Parse(result.Json)["margins"]["ms"];
        Assert.AreEqual(ms, result.Nyquist.Ms, 0.03 * ms);
        Assert.AreEqual(1 / ms, result.Nyquist.Curves[0].Points.Min(point => double.Hypot(point.Re + 1, point.Im)), 0.02, "the curve touches the circle");
        Assert.AreEqual("tuned before", string.Join(' ', result.Nyquist.Curves.Select(curve => curve.Name)));
    }

    private static IReadOnlyList<ResultView> Tune(string plant, string loops, string settings)
    {
        VirtualRig rig = new RigSetup(PlantCatalog.Find(plant)).CreateRig();
        rig.Command($"import {settings}");
        DeviceView view = Read(rig, null);
        rig.Command($"tune {loops}");
        while (rig.Device.GetLoop(1).State == LoopState.Tuning)
        {
            rig.Step();
        }

        return Read(rig, view).Results;
    }

    private static DeviceView Read(VirtualRig rig, DeviceView earlier)
    {
        var settings = new DeviceSettings(rig.Command("export"));
        string[] results = [.. rig.Loops().Select(loop => rig.Command($"result {loop.Number}"))];
        return new DeviceView(DeviceStatus.Parse(rig.Command("status json")), settings, ResultView.Of(results, settings, earlier));
    }
}
