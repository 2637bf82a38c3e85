using System.Text.Json;
using NanoTune.Cli.Serve;
using NanoTune.Cli.Serve.Results;
using NanoTune.Cli.Serve.WhatIf;

namespace NanoTune.Tests.Desktop.Serve;

[TestClass]
public class WhatIfTests
{
    private const string Lag = """{"model":{"num":[2],"den":[20,1],"delay":0},"noise":0.2,"at":50}""";
    private const string DelayedIntegrator = """{"model":{"num":[0.1],"den":[1,0],"delay":2},"noise":0.1,"at":50}""";

    // A PI that cancels the lag leaves the closed loop 1/(5s + 1), and a load the answer (2/3)(exp(-t/20) - exp(-t/5)).
    [TestMethod]
    public void TypedGainsMeetTheClosedForms()
    {
        Prediction prediction = new Proposal(Kp: 2, Ti: 20).Predict(ViewOf(Lag)).Proposed;
        double peakTime = Math.Log(4) * 20 / 3;
        Assert.AreEqual(0, prediction.Overshoot.Value, 0.1);
        Assert.AreEqual(5 * Math.Log(20), prediction.SettlingTime.Value, 0.4);
        Assert.AreEqual(10 * 2.0 / 3 * (Math.Exp(-peakTime / 20) - Math.Exp(-peakTime / 5)), prediction.LoadPeak.Value, 0.05);
        Assert.AreEqual(2 * 0.2, prediction.OutputNoise.Value, 0.01);
        Assert.AreEqual(100 * (1 - Math.Exp(-1)), prediction.SetpointCurve.MinBy(point => Math.Abs(point[0] - 5))[1], 2);
    }

    // Under proportional control the loop's gain is 1 at 0.1·kp rad/s, and its phase -180° at π/2 over the dead time and half a scan.
    [TestMethod]
    public void MarginsMeetTheClosedFormsAndInstabilityIsSaid()
    {
        double ultimate = Math.PI / 2 / 2.05 / 0.1;
        Robustness margins = new Proposal(Kp: 3, Ti: 0).Predict(ViewOf(DelayedIntegrator)).Proposed.Margins;
        Assert.AreEqual(ultimate / 3, margins.GainMargin.Value, 0.02);
        Assert.AreEqual(90 - double.RadiansToDegrees(0.3 * 2.05), margins.PhaseMargin.Value, 0.3);

        Prediction unstable = new Proposal(Kp: 1.1 * ultimate, Ti: 0).Predict(ViewOf(DelayedIntegrator)).Proposed;
        Assert.AreEqual("unstable", unstable.Margins.Words);
        Assert.IsNull(unstable.Overshoot);
    }

    [TestMethod]
    [DataRow(1.3, "pi")]
    [DataRow(2.0, "pid")]
    public void TheSliderGivesTheMsAskedFor(double ms, string structure)
    {
        Prediction prediction = new Proposal(Ms: ms, Structure: structure).Predict(ViewOf(DelayedIntegrator)).Proposed;
        Assert.AreEqual(ms, prediction.Margins.Ms.Value, 0.08 * ms);
        Assert.AreEqual(structure == "pid", prediction.Gains.Td > 0);
    }

    [TestMethod]
    public void WhatCannotBePredictedIsNamed()
    {
        Assert.Contains("Tune it once", new Proposal(Ms: 1.4).Predict(ViewOf("{}")).Problem);
        Assert.Contains("no loop 2", new Proposal(Loop: 2).Predict(ViewOf(Lag)).Problem);
        Assert.Contains("cannot hold", new Proposal(Kp: -1).Predict(ViewOf(Lag)).Problem);
        Assert.Contains("cannot hold", new Proposal(Ti: double.NaN).Predict(ViewOf(Lag)).Problem);
        Assert.Contains("ms must be", new Proposal(Ms: 0.5).Predict(ViewOf(Lag)).Problem);
    }

    [TestMethod]
    [DataRow(Lag)]
    [DataRow(DelayedIntegrator)]
    public void ExtremeGainsStillGiveFiguresThatCanBeSent(string model)
    {
        foreach (string gains in (string[])["1.kp=0", "1.kp=1000 1.ti=0", "1.kp=0.001 1.ti=1e4", "1.kp=5 1.td=50"])
        {
            DeviceView view = ViewOf(model, gains);
            Assert.Contains("Words", JsonSerializer.Serialize(view.InUse), gains);
            Assert.Contains("LoadCurve", JsonSerializer.Serialize(new Proposal(Ms: 1.1).Predict(view)), gains);
        }
    }

    [TestMethod]
    public void AModelSaysNothingOfGainsOnceTheDirectionHasChanged()
    {
        Assert.IsNotNull(ViewOf(Lag).InUse[0].Margins);
        DeviceView turned = ViewOf(Lag, "1.action=reverse");
        Assert.IsNull(turned.InUse[0].Margins);
        Assert.Contains("direction", new Proposal(Ms: 1.4).Predict(turned).Problem);
    }

    private static DeviceView ViewOf(string model, string laterChange = "1.unit=%")
    {
        var device = new Boards.Virtual.VirtualDevice(new Boards.Virtual.VirtualBoard(1));
        LoopModel found = LoopModel.Of(model, new DeviceSettings(device.Command("export")), 0, null);
        device.Command($"import {laterChange}");
        var settings = new DeviceSettings(device.Command("export"));
        ResultView[] results = ResultView.Of([device.Command("result 1")], settings, null);
        return new DeviceView(DeviceStatus.Parse(device.Command("status json")), settings, results) { Models = [found] };
    }
}
