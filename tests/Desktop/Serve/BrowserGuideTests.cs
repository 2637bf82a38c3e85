using System.Globalization;
using System.Text.Json.Nodes;

namespace NanoTune.Tests.Desktop.Serve;

[TestClass]
public class BrowserGuideTests
{
    /// <summary>The tutorial's way. Every act is on the page; the server is asked only to check.</summary>
    [TestMethod]
    public async Task TheGuideTakesAnUncalibratedRigToATunedLoopAndWhatIfRedesignsIt()
    {
        using var dashboard = new Dashboard("--plant", "level:dead-zone=20", "--set", "action=reverse", "--speed", "50");
        await using BrowserPage page = await BrowserPage.OpenAsync(dashboard.Address, 1440, 900);
        await page.ClickAsync("#open-guide");
        await CalibrateAsync(page, dashboard);

        await NextAsync(page, "#step-trip [name='1.trip.high']", "27");
        await page.ClickAsync("#test-output");
        await page.SeeAsync("#test-result", "More output raises the measurement. The dead zone is about");
        await page.ClickAsync("#test-use");
        await page.SeeAsync("#test-result", "The device is set to that");
        Assert.IsInRange(12, 21, await NumberInAsync(page, "#step-output [name='1.actuator.dead-zone']"));
        await page.ClickAsync("#guide-next");

        await page.TypeAsync("#step-tune [name='1.setpoint']", "12");
        await page.ClickAsync("#guide-tune");
        await page.SeeAsync("#results", "The new gains were applied");
        await dashboard.RunAsync(60);
        JsonNode state = await dashboard.LiveAsync();
        Assert.AreEqual("auto", (string)state["device"]["status"]["loops"][0]["state"]);
        Assert.AreEqual("27", (string)state["device"]["settings"]["1.trip.high"]);
        Assert.AreEqual(100 * 12 / 30.0, (double)state["bench"]["ruler"][0], 1, "the true level, in percent of a 30 cm tank");

        await RedesignAsync(page);
        page.AssertNoComplaints();
    }

    private static async Task<double> NumberInAsync(BrowserPage page, string field) =>
        double.Parse(await page.ValueAsync(field), CultureInfo.InvariantCulture);

    private static async Task NextAsync(BrowserPage page, string field, string value)
    {
        await page.TypeAsync(field, value);
        await page.ClickAsync("#guide-next");
    }

    private static async Task CalibrateAsync(BrowserPage page, Dashboard dashboard)
    {
        await page.ClickAsync("#rehearse");
        await page.SeeAsync("#events", "Uncalibrated: on");
        await page.ClickAsync("#step-sensor .pour");
        await page.SeeAsync("#step-sensor .ruler", "20.0 %");
        await page.SeeAsync("#step-sensor .raw-verdict", "it answers");
        await page.ClickAsync("#guide-next");

        await page.TypeAsync("#step-units [name='1.unit']", "cm");
        await NextAsync(page, "#step-units [name='1.span.high']", "30");
        foreach (string level in (string[])["6.00", "12.00", "18.00", "24.00"])
        {
            await page.SeeAsync("#step-calibration .ruler", $"reads {level} cm");
            await dashboard.RunAsync(5);
            await page.SeeAsync("#step-calibration .raw-verdict", "steady");
            await page.TypeAsync("#true-value", level);
            await page.ClickAsync("#calibrate");
            await page.SeeAsync("#points", $"{level} cm");
            await page.ClickAsync("#step-calibration .pour");
        }

        await page.ClickAsync("#guide-next");
    }

    private static async Task RedesignAsync(BrowserPage page)
    {
        const string ProposedMs = "#what-if tbody :nth-last-child(3) :last-child";
        await page.ClickAsync("#open-what-if");
        await page.TypeAsync("#what-if-kp", "40");
        await page.SeeAsync("#what-if-verdict", "unstable");
        await page.UntilAsync("document.querySelector('#what-if-apply').disabled");

        await page.TypeAsync("#what-if-ms", "1.3");
        await page.SeeAsync("#what-if-verdict", "calm and robust");
        Assert.AreEqual(1.3, await page.NumberAsync(ProposedMs), 0.05);
        double predicted = await NumberInAsync(page, "#what-if-kp");
        await page.ClickAsync("#what-if-apply");
        await page.SeeAsync("#what-if-result", "Redesigned from the model");
        await page.SeeAsync("#loop-1 .margins", "calm and robust");
        Assert.AreEqual(predicted, await NumberInAsync(page, "#loop-1 [name='1.kp']"), 0.1 * predicted);

        await page.ClickAsync("#what-if-undo");
        await page.SeeAsync("#loop-1 .margins", "a balance of speed and robustness");
        await page.ClickAsync("#open-operate");
        await page.SeeAsync("#earlier tbody > :first-child", "undone");
        await page.SeeAsync("#earlier tbody > :last-child", "applied");
    }
}
