using System.Collections.Concurrent;
using System.Globalization;
using System.Text.RegularExpressions;
using NanoTune.Tests.Desktop.Cli;
using NanoTune.Tests.Desktop.Serial;
using PuppeteerSharp;

namespace NanoTune.Tests.Desktop.Serve;

/// <summary>The dashboard in headless Chromium, which can reach nothing but loopback. Without Chromium, the test is skipped.</summary>
internal sealed class BrowserPage : IAsyncDisposable
{
    private const int Patience = 120_000;

    private readonly TemporaryFolder _downloads = new();
    private readonly ConcurrentQueue<string> _complaints = [];
    private IBrowser _browser;

    public IPage Page { get; private set; }

    public static async Task<BrowserPage> OpenAsync(Uri address, int width = 1366, int height = 768)
    {
        // CI runs as root, where Chromium's sandbox does not start.
        var launch = new LaunchOptions
        {
            ExecutablePath = ExternalProgram.Find("chromium", "chromium-browser", "google-chrome"),
            Args = ["--no-sandbox", "--no-proxy-server", "--host-resolver-rules=\"MAP * ~NOTFOUND, EXCLUDE 127.0.0.1\""],
            DefaultViewport = new ViewPortOptions { Width = width, Height = height },
            Timeout = Patience,
        };
        var opened = new BrowserPage { _browser = await Puppeteer.LaunchAsync(launch) };
        try
        {
            await opened.LoadAsync(address);
            return opened;
        }
        catch
        {
            await opened.DisposeAsync();
            throw;
        }
    }

    public Task<string> TextAsync(string selector) => Page.EvaluateFunctionAsync<string>("selector => document.querySelector(selector)?.innerText ?? ''", selector);

    public Task<string> ValueAsync(string selector) => Page.EvaluateFunctionAsync<string>("selector => document.querySelector(selector).value", selector);

    /// <summary>Waits until an element shows some text.</summary>
    public async Task SeeAsync(string selector, string text)
    {
        string shown = "";
        try
        {
            await Eventually.TrueAsync(
                async () => (shown = await TextAsync(selector)).Contains(text, StringComparison.Ordinal), "it shows");
        }
        catch (AssertFailedException)
        {
            Assert.Fail($"{selector} shows '{shown}', and not '{text}'. {string.Join('\n', _complaints)}");
        }
    }

    public Task ClickAsync(string selector) => WhenUsableAsync(selector, "control.click()");

    /// <summary>Types a value and presses Enter.</summary>
    public Task EnterAsync(string selector, string value) =>
        WhenUsableAsync(selector, "control.value = value; control.dispatchEvent(new Event('input', { bubbles: true })); control.form.requestSubmit()", value);

    /// <summary>Types a value, and sends nothing.</summary>
    public Task TypeAsync(string selector, string value) =>
        WhenUsableAsync(selector, "control.value = value; control.dispatchEvent(new Event('input', { bubbles: true }))", value);

    /// <summary>Clicks with the mouse where an element is, so that whatever covers it takes the click.</summary>
    public async Task PointAtAsync(string selector)
    {
        decimal[] middle = await Page.EvaluateFunctionAsync<decimal[]>(
            "it => (box => [box.x + box.width / 2, box.y + box.height / 2])(document.querySelector(it).getBoundingClientRect())",
            selector);
        await Page.Mouse.ClickAsync(middle[0], middle[1]);
    }

    /// <summary>Waits until an expression is true in the page.</summary>
    public Task UntilAsync(string expression) =>
        Eventually.TrueAsync(() => Page.EvaluateExpressionAsync<bool>($"Boolean({expression})"), expression);

    /// <summary>The first number that an element shows.</summary>
    public async Task<double> NumberAsync(string selector) =>
        double.Parse(Regex.Match(await TextAsync(selector), @"\d+(\.\d+)?").Value, CultureInfo.InvariantCulture);

    /// <summary>Follows a link, and gives the text of the file that the browser saves.</summary>
    public async Task<string> DownloadAsync(string selector, string extension)
    {
        string Saved() => Directory.GetFiles(_downloads.PathOf(""), "*" + extension).SingleOrDefault(path => new FileInfo(path).Length > 0);
        await ClickAsync(selector);
        await Eventually.TrueAsync(() => Saved() is not null, $"the browser has saved a {extension} file");
        string path = Saved();
        string text = await File.ReadAllTextAsync(path);
        File.Delete(path);
        return text;
    }

    /// <summary>Fails if a script has thrown, or the page has broken its own content policy.</summary>
    public void AssertNoComplaints() => Assert.AreEqual("", string.Join('\n', _complaints));

    public async ValueTask DisposeAsync()
    {
        await _browser.DisposeAsync();
        _downloads.Dispose();
    }

    private async Task LoadAsync(Uri address)
    {
        Page = await _browser.NewPageAsync();
        Page.PageError += (_, error) => _complaints.Enqueue(error.Message);
        Page.Console += (_, said) => Hear(said.Message);
        await Page.Client.SendAsync("Browser.setDownloadBehavior", new { behavior = "allow", downloadPath = _downloads.PathOf("") });
        await Page.GoToAsync(address.ToString(), Patience);
        await SeeAsync("#link", "Live");
    }

    private void Hear(ConsoleMessage message)
    {
        if (message.Type == ConsoleType.Error)
        {
            _complaints.Enqueue(message.Text);
        }
    }

    // The look and the act are one step, because a busy machine can make the page stale, and its controls dead, between two.
    private Task WhenUsableAsync(string selector, string action, string value = "") => Eventually.TrueAsync(
        () => Page.EvaluateFunctionAsync<bool>(
            $$"""
            (selector, value) => {
              const control = document.querySelector(selector);
              if (!control?.checkVisibility() || control.disabled) return false;
              {{action}};
              return true;
            }
            """,
            selector,
            value),
        $"{selector} can be used");
}
