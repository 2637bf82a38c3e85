using System.Text;
using System.Text.Json.Nodes;
using PuppeteerSharp;

namespace NanoTune.Tests.Desktop.Serve;

/// <summary>Ways in which the page could mislead its user, or keep them from stopping the pump.</summary>
[TestClass]
public class BrowserTruthTests
{
    [TestMethod]
    public async Task StopOutputsWorksFromEveryViewOnADeskAndOnAPhone()
    {
        using var dashboard = new Dashboard("--plant", "level");
        await using BrowserPage page = await BrowserPage.OpenAsync(dashboard.Address);
        foreach ((int width, int height) in new[] { (1440, 900), (390, 844) })
        {
            await page.Page.SetViewportAsync(new ViewPortOptions { Width = width, Height = height });
            foreach (string opener in (string[])["#open-settings", "#open-guide", "#open-what-if", "#fill", "#open-operate"])
            {
                await page.ClickAsync(opener);
                await page.UntilAsync("location.hash === '#/' + document.body.dataset.view && !document.querySelector('#alerts button')");
                await page.Page.EvaluateExpressionAsync("scrollTo(0, 1e4)");
                Assert.AreEqual(width, await page.Page.EvaluateExpressionAsync<int>("document.documentElement.scrollWidth"), opener);
                await page.PointAtAsync("#stop");
                await page.SeeAsync("#alerts", "Stopped");
                await page.ClickAsync("#alerts button");
            }
        }

        page.AssertNoComplaints();
    }

    [TestMethod]
    public async Task GainsSetByHandShowTheirOwnMarginsAndAFailedSensorIsAGap()
    {
        using var dashboard = new Dashboard("--plant", "level", "--speed", "100");
        await using BrowserPage page = await BrowserPage.OpenAsync(dashboard.Address);
        await page.SeeAsync("#loop-1 .margins", "Unknown until a tune");
        Assert.DoesNotContain("menani-koivo",
            await page.Page.EvaluateExpressionAsync<string>("document.querySelector('#tune-options select').textContent"));
        await page.ClickAsync("#tune");
        await page.SeeAsync("#loop-1 .margins", "a balance of speed and robustness");
        Assert.AreEqual(1.6, await page.NumberAsync("#loop-1 .margins dd"), 0.1);

        await page.EnterAsync("#loop-1 [name='1.kp']", "14");
        await page.SeeAsync("#loop-1 .margins", "unstable");
        await page.SeeAsync("#results", "no longer those of this tune. They are unstable");
        await page.SeeAsync("#alerts", "Loop 1 is oscillating");
        await page.SeeAsync("#loop-1 .alarms", "oscillating");
        await page.SeeAsync("#led-means", "oscillating");
        await page.UntilAsync("!document.querySelector('#loop-1 [data-tone=good]')");

        await page.ClickAsync("#disturbances > :nth-last-child(2)");
        await page.SeeAsync("#loop-1 .remark", "no reading");
        Assert.AreEqual("—", await page.TextAsync("#loop-1 .measurement"));
        await page.UntilAsync("echarts.getInstanceByDom(document.querySelector('#trend')).getOption().series[1].data.at(-1)[1] === null");
        await page.SeeAsync("#tune-blocked", "fault");
        await page.UntilAsync("document.querySelector('#tune').disabled && document.querySelector('#button').disabled");
        page.AssertNoComplaints();
    }

    [TestMethod]
    public async Task PastedLinesAndFilesOfSettingsGoInWhole()
    {
        using var dashboard = new Dashboard("--plant", "level");
        await using BrowserPage page = await BrowserPage.OpenAsync(dashboard.Address);
        async Task PasteAsync(string text)
        {
            await page.TypeAsync("#line", "");
            await page.Page.FocusAsync("#line");
            await page.Page.Client.SendAsync("Input.insertText", new { text });
            await page.Page.Keyboard.PressAsync("Enter");
        }

        string export = await dashboard.CommandAsync("export");
        await PasteAsync("set 1.kp 3\r\n\r\nset 1.ti 7\r\nset 1.td -1\r\nset 1.kp 9\r\n");
        await page.SeeAsync("#reply", "were not carried out");
        Assert.AreEqual("ok 3 ok 7", $"{await dashboard.CommandAsync("get 1.kp")} {await dashboard.CommandAsync("get 1.ti")}");
        Assert.AreEqual("set 1.td -1\nset 1.kp 9", await page.ValueAsync("#line"));

        await page.ClickAsync("#open-settings");
        string file = await page.DownloadAsync("#export", ".txt");
        await PasteAsync(export + "\n");
        await Eventually.TrueAsync(async () => await dashboard.CommandAsync("export") == export, "the pasted export is in");

        async Task ImportAsync(string name, string text)
        {
            await File.WriteAllTextAsync(dashboard.Folder.PathOf(name), text, Encoding.Unicode);
            await (await page.Page.QuerySelectorAsync("#settings-file")).UploadFileAsync(dashboard.Folder.PathOf(name));
        }

        await ImportAsync("wrong.txt", "1.kp=5\n<b>x</b>");
        await page.SeeAsync("#settings-reply", "Nothing was changed: wrong.txt has '<b>x</b>'");
        await ImportAsync("backup.txt", "# a backup\r\n" + file.Replace(" 1.", "\r\n1.", StringComparison.Ordinal));
        await page.SeeAsync("#import-question", "changes 2 of the settings: 1.kp, 1.ti");
        await page.ClickAsync("#import-confirm");
        await page.SeeAsync("#settings-reply", "Imported backup.txt");
        Assert.AreEqual($"ok {file.TrimEnd()}", await dashboard.CommandAsync("export"));

        await page.TypeAsync("#settings-filter", "trip level");
        await page.SeeAsync("#settings-list", "0 to 110 %, or off");
        Assert.DoesNotContain("Modbus", await page.TextAsync("#settings-list"));
        JsonNode state = await dashboard.LiveAsync();
        Assert.AreEqual(0, (double)state["device"]["status"]["loops"][0]["output"]);
        page.AssertNoComplaints();
    }
}
