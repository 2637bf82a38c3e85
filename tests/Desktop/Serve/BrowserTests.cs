using System.Globalization;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Builder;
using NanoTune.Cli.Serve.Web;
using NanoTune.Tests.Desktop.Serial;
using PuppeteerSharp;

namespace NanoTune.Tests.Desktop.Serve;

[TestClass]
public class BrowserTests
{
    [TestMethod]
    public async Task TunesTheLevelRigShowsTheResultAndDownloadsTheLog()
    {
        using var dashboard = new Dashboard("--plant", "level", "--speed", "100");
        await using BrowserPage page = await BrowserPage.OpenAsync(dashboard.Address);
        await page.EnterAsync("[name='1.setpoint']", "140");
        await page.SeeAsync("#toast", "1.setpoint must be from 0 to 100");

        await TuneAndDownloadAsync(page, dashboard, () => Task.CompletedTask);
        string report = await page.DownloadAsync("#get-report", ".html");
        Assert.Contains("The new gains were applied", report);
        Assert.Contains("Nyquist curve", report);

        await page.ClickAsync("#undo");
        await page.SeeAsync("#results", "The tune was undone");
        await Eventually.TrueAsync(async () => await page.ValueAsync("[name='1.ti']") == "20", "the earlier gains show");

        Assert.AreEqual("ok", await dashboard.PostAsync("speed", new { speed = 0.5 }));
        await page.ClickAsync("#button");
        await page.SeeAsync("#results", "Tuning with auto");
        await page.ClickAsync("#abort");
        await page.SeeAsync("#results", "The tune was aborted");
        page.AssertNoComplaints();
    }

    [TestMethod]
    public async Task TunesAnEmulatedDeviceWithTheLinkCutAndRestored()
    {
        using var cable = new PseudoTerminalPair();
        using var emulator = new Emulator("--plant", "level", "--console", cable.DeviceEnd, "--speed", "50");
        using var dashboard = new Dashboard("--port", cable.HostEnd);
        await using BrowserPage page = await BrowserPage.OpenAsync(dashboard.Address);

        string[][] log = await TuneAndDownloadAsync(page, dashboard, async () =>
        {
            cable.Cut();
            await page.SeeAsync("#events", "The link is lost");
            Assert.AreEqual("Not live", await page.TextAsync("#link"));
            Assert.AreEqual("—", await page.TextAsync("#loop-1 .measurement"));
            Assert.AreEqual("", await page.ValueAsync("#loop-1 [name='1.output']"));
            Assert.DoesNotContain("%", await page.Page.EvaluateExpressionAsync<string>("document.querySelector('#picture').textContent"));
            await page.ClickAsync("#stop");
            await page.SeeAsync("#toast", "nothing was sent");
            cable.Connect();
        });

        int gap = Array.FindIndex(log, row => row[4] == "link lost");
        Assert.IsInRange(1, log.Length - 2, gap);
        Assert.AreEqual("", log[gap][1]);
        Assert.IsFalse((bool)(await dashboard.LiveAsync())["device"]["status"]["stopped"], "the stop that was refused must not arrive later");
        page.AssertNoComplaints();
    }

    [TestMethod]
    public async Task APhoneTunesAPairShowsAFaultsRemedyAndCanZoomAndChangeSettings()
    {
        using var dashboard = new Dashboard("--plant", "quad-tank", "--speed", "300");
        await using BrowserPage page = await BrowserPage.OpenAsync(dashboard.Address, width: 360, height: 740);
        await page.ClickAsync("#tune");
        await page.SeeAsync("#events", "Sent: tune all");
        await page.SeeAsync("#results > :first-child", "Loop 1: Tuned with auto");
        await page.SeeAsync("#results > :last-child .nyquist", "other loop closed");
        await page.ClickAsync("#speeds > :nth-child(3)");

        await page.ClickAsync("#disturbances > :last-child");
        await page.SeeAsync("#alerts", "Lower the level or release the switch");
        await page.SeeAsync("#led-means", "fault");
        Assert.AreEqual(360, await page.Page.EvaluateExpressionAsync<int>("document.documentElement.scrollWidth"));
        await page.ClickAsync("#disturbances > :last-child");
        await page.SeeAsync("#events", "Stop input: off");
        await dashboard.RunAsync(5);
        await page.ClickAsync("#alerts button");
        await page.SeeAsync("#loop-1 .state", "manual");

        await page.ClickAsync("#pause");
        await page.ClickAsync("#zoom-in");
        await Eventually.TrueAsync(async () => await SecondsInViewAsync(page) == 150, "half of five minutes is in view");
        await page.SeeAsync("#trend-hint", "Paused");

        await page.ClickAsync("#open-settings");
        await page.TypeAsync("#settings-filter", "2.unit");
        await page.EnterAsync("#settings [name='2.unit']", "cm");
        await page.SeeAsync("#loop-2 .unit", "cm");
        page.AssertNoComplaints();
    }

    [TestMethod]
    public async Task MarkupFromADeviceStaysTextInThePageAndTheReport()
    {
        const string Markup = "<b id=planted>x</b>";
        string Plant(string line) =>
            line.StartsWith("ok {\"board\"", StringComparison.Ordinal) ? With(line, status =>
            {
                JsonNode loop = status["loops"][0];
                loop["alarms"] = new JsonArray(Markup);
                Array.ForEach(["board", "settings"], name => status[name] = Markup);
                Array.ForEach(["state", "unit", "fault", "cause", "remedy"], name => loop[name] = Markup);
            })
            : line.StartsWith("ok {\"status\"", StringComparison.Ordinal) ? With(line, result =>
            {
                Array.ForEach(["status", "reason", "advice"], name => result[name] = Markup);
                result["details"] = new JsonObject { [Markup] = Markup, ["warning"] = Markup };
            })
            : line.Replace("ok commands", $"ok {Markup}", StringComparison.Ordinal);
        await using var device = new BenchDevice(Plant);
        await using WebApplication server = await DashboardServer.StartAsync(new DashboardApi(Markup, device.Monitor, null), 0);
        await using BrowserPage page = await BrowserPage.OpenAsync(new Uri(server.Urls.Single()));
        await page.EnterAsync("#line", "help");

        foreach (string part in (string[])["#source", "#alerts", "#loop-1 .state", "#loop-1 .unit", "#loop-1 .alarms",
            "#results", "#events", "#stored", "#scan", "#reply"])
        {
            await page.SeeAsync(part, Markup);
        }

        Assert.IsNull(await page.Page.QuerySelectorAsync("#planted"));
        string report = await page.DownloadAsync("#get-report", ".html");
        Assert.Contains("&lt;b id=planted&gt;", report);
        Assert.DoesNotContain("<b ", report);

        // The server's end is a lost link too.
        await server.StopAsync();
        await page.SeeAsync("#alerts", "nanotune serve does not answer");
        Assert.AreEqual("—", await page.TextAsync("#loop-1 .measurement"));
    }

    private static string With(string reply, Action<JsonNode> change)
    {
        JsonNode json = JsonNode.Parse(reply[3..]);
        change(json);
        return $"ok {json.ToJsonString()}";
    }

    private static Task<double> SecondsInViewAsync(BrowserPage page) => page.Page.EvaluateExpressionAsync<double>(
        "(axis => Math.round(axis.max - axis.min))(echarts.getInstanceByDom(document.querySelector('#trend')).getOption()?.xAxis[0] ?? { min: 0, max: 0 })");

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static async Task<string[][]> TuneAndDownloadAsync(BrowserPage page, Dashboard dashboard, Func<Task> meanwhile)
    {
        await page.EnterAsync("[name='1.setpoint']", "40");
        await page.ClickAsync("#record");
        await page.SeeAsync("#recording", "scans to");
        await page.EnterAsync("#tune-options [name='1.tune.ms']", "1.4");
        await page.SeeAsync("#events", "set 1.tune.ms 1.4");
        await page.ClickAsync("#tune");
        await page.SeeAsync("#events", "Sent: tune 1");
        await dashboard.RunAsync(2);
        await meanwhile();

        await page.SeeAsync("#results", "The new gains were applied");
        await page.SeeAsync("#loop-1 .state", "auto");
        await page.SeeAsync("#results .model", "dead time");
        Assert.IsNotNull(await page.Page.QuerySelectorAsync("#results .nyquist canvas"));
        double kp = Number((await dashboard.CommandAsync("get 1.kp"))[3..]);
        await Eventually.TrueAsync(async () => Math.Abs((Number(await page.ValueAsync("[name='1.kp']")) / kp) - 1) < 1e-3, "the page shows the device's kp");
        await dashboard.RunAsync(60);

        string[] lines = (await page.DownloadAsync("#get-recording", ".csv")).TrimEnd().Split('\n');
        Assert.AreEqual("time (s),measurement 1 (%),setpoint 1 (%),output 1 (%),state 1", lines[0]);
        string[][] log = [.. lines.Skip(1).Select(line => line.Split(','))];
        Assert.IsTrue(log.Zip(log.Skip(1)).All(rows => Number(rows.First[0]) < Number(rows.Second[0])), "time must rise");
        Assert.Contains(row => row[4] == "tuning", log);
        Assert.AreEqual(40, Number(log[^1][1]), 1);
        return log;
    }
}
