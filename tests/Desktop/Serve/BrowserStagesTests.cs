using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Builder;
using NanoTune.Cli.Serve.Web;

namespace NanoTune.Tests.Desktop.Serve;

/// <summary>Gain schedules, cascades and a board's wiring, on the page.</summary>
[TestClass]
public class BrowserStagesTests
{
    [TestMethod]
    public async Task AScheduleIsTunedShownAndEdited()
    {
        using var dashboard = new Dashboard("--plant", "level", "--set", "tune.low=30", "--set", "tune.high=60", "--speed", "200");
        await using BrowserPage page = await BrowserPage.OpenAsync(dashboard.Address);
        await page.TypeAsync("#tune-options [name='1.tune.points']", "2");
        await page.ClickAsync("#tune");
        await page.SeeAsync("#loop-1 .margins", "checked the schedule from 30 to 60 % of span");

        // Equal gains at both ends leave no doubt of those between.
        await page.TypeAsync("#schedules [name='1.schedule.1.kp']", "1.5");
        await page.EnterAsync("#schedules [name='1.schedule.2.kp']", "1.5");
        await page.SeeAsync("#schedules .now", "1.5");
        await page.SeeAsync("#results", "no longer those of this tune");
        Assert.DoesNotContain("checked the schedule", await page.TextAsync("#loop-1 .margins"));

        await page.EnterAsync("#schedules [name='1.schedule.points']", "0");
        await page.SeeAsync("#schedules", "the gains are fixed");
        page.AssertNoComplaints();
    }

    [TestMethod]
    public async Task ACascadeGoesThroughItsThreeModes()
    {
        using var dashboard = new Dashboard("--plant", "level-flow", "--speed", "20");
        await using BrowserPage page = await BrowserPage.OpenAsync(dashboard.Address);
        foreach ((string mode, string states) in new[] { ("closed", "auto auto"), ("inner", "manual auto"), ("manual", "manual manual") })
        {
            await page.ClickAsync($"#cascade-{mode}");
            await page.UntilAsync($"document.querySelector('#cascade-{mode}').ariaPressed === 'true'");
            JsonArray loops = (await dashboard.LiveAsync())["device"]["status"]["loops"].AsArray();
            Assert.AreEqual(states, string.Join(' ', loops.Select(loop => (string)loop["state"])));
            await page.UntilAsync($"document.querySelector('#loop-2 .setpoint-form :{(mode == "closed" ? "disabled" : "enabled")}')");
        }

        await page.SeeAsync("#loop-2 h2", "inner");
        await page.ClickAsync("#cascade-switch");
        await page.SeeAsync("#cascade-means", "Off.");
        page.AssertNoComplaints();
    }

    [TestMethod]
    public async Task TheGuidePicksABoardsProfileAndSensor()
    {
        await using var device = new BenchDevice();
        await using WebApplication server = await DashboardServer.StartAsync(new DashboardApi("board", device.Monitor, null), 0);
        await using BrowserPage page = await BrowserPage.OpenAsync(new Uri(server.Urls.Single()));
        await page.ClickAsync("#open-guide");
        await page.TypeAsync("#step-sensor [name='profile']", "level");
        await page.TypeAsync("#step-sensor [name='1.input.source']", "ultrasonic");
        await page.TypeAsync("#step-sensor [name='1.input.empty']", "42");
        await page.ClickAsync("#wiring button");
        await page.SeeAsync("#wiring", "not yet as 'level'");
        await Eventually.TrueAsync(() => device.Heard.Contains("save"), "the wiring is saved");
        Assert.Contains("import profile=level 1.input.source=ultrasonic 1.input.empty=42", device.Heard);
        page.AssertNoComplaints();
    }
}
