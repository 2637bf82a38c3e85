using System.Net;
using System.Net.NetworkInformation;
using System.Text;

namespace NanoTune.Tests.Desktop.Serve;

/// <summary>Every request goes to the test's own server on loopback. Only its headers claim otherwise.</summary>
[TestClass]
public class GuardTests
{
    private static Dashboard _dashboard;

    [ClassInitialize]
    public static async Task StartAsync(TestContext _)
    {
        _dashboard = new Dashboard("--plant", "level");
        await _dashboard.LiveAsync();
    }

    [ClassCleanup]
    public static void Stop() => _dashboard.Dispose();

    [TestMethod]
    [DataRow("Origin", "http://other.test")]
    [DataRow("Origin", "http://127.0.0.1:1")]
    [DataRow("Origin", "http://127.0.0.1:PORT.other.test")]
    [DataRow("Origin", "null")]
    [DataRow("Host", "other.test:PORT")]
    [DataRow("Host", "localhost.other.test:PORT")]
    [DataRow("Sec-Fetch-Site", "cross-site")]
    [DataRow("Sec-Fetch-Site", "same-site")]
    public async Task OtherSitesCanNeitherCommandNorRead(string header, string value)
    {
        Assert.AreEqual(HttpStatusCode.Forbidden, await SendAsync("api/command", Command("set 1.output 77"), (header, value)));
        Assert.AreEqual(HttpStatusCode.Forbidden, await SendAsync("api/state", null, (header, value)));
        Assert.AreEqual("ok 0", await _dashboard.CommandAsync("get 1.output"));
    }

    [TestMethod]
    public async Task ANameThatPointsHereIsRefusedEvenFromItsOwnOrigin() => Assert.AreEqual(
        HttpStatusCode.Forbidden, await SendAsync("api/command", Command("status"), ("Host", "other.test:PORT"), ("Origin", "http://other.test:PORT")));

    [TestMethod]
    [DataRow("127.0.0.1:PORT")]
    [DataRow("localhost:9000")]
    public async Task ItsOwnPageMayCommandAlsoThroughATunnel(string host) => Assert.AreEqual(
        HttpStatusCode.OK, await SendAsync("api/command", Command("status"), ("Host", host), ("Origin", $"http://{host}"), ("Sec-Fetch-Site", "same-origin")));

    [TestMethod]
    public async Task AFormCannotCommand()
    {
        Assert.AreEqual(HttpStatusCode.Forbidden, await SendAsync("api/command", Command("set 1.output 77", "text/plain")));
        Assert.AreEqual("ok 0", await _dashboard.CommandAsync("get 1.output"));
    }

    [TestMethod]
    public async Task ALinkMayOpenThePageButNoFrameMayHoldIt()
    {
        Assert.AreEqual(HttpStatusCode.OK, await SendAsync("", null, ("Sec-Fetch-Site", "cross-site")));
        using HttpResponseMessage page = await _dashboard.Client.GetAsync("");
        Assert.Contains("frame-ancestors 'none'", page.Headers.GetValues("Content-Security-Policy").Single());
    }

    [TestMethod]
    public void ItListensOnLoopbackOnly() => Assert.AreEqual(
        IPAddress.Loopback, IPGlobalProperties.GetIPGlobalProperties().GetActiveTcpListeners().Single(listener => listener.Port == _dashboard.Address.Port).Address);

    [TestMethod]
    [DataRow("status\nset 1.output 77")]
    [DataRow("set 1.output 77\u2212")]
    [DataRow("  ")]
    [DataRow("STREAM off")]
    public async Task ALineThatWouldUpsetTheConversationIsNotSent(string line)
    {
        Assert.StartsWith("err ", await _dashboard.CommandAsync(line));
        Assert.AreEqual("ok 0", await _dashboard.CommandAsync("get 1.output"));
    }

    [TestMethod]
    [DataRow("api/command", "{}")]
    [DataRow("api/command", "{\"line\":null}")]
    [DataRow("api/speed", "{\"speed\":\"fast\"}")]
    [DataRow("api/trend?from=x&to=1&columns=1", null)]
    public async Task AMalformedRequestIsRefused(string path, string body) =>
        Assert.AreEqual(HttpStatusCode.BadRequest, await SendAsync(path, body is null ? null : new StringContent(body, Encoding.UTF8, "application/json")));

    [TestMethod]
    [DataRow("from=9&to=1&columns=0")]
    [DataRow("from=NaN&to=Infinity&columns=2000000000")]
    public async Task AnyRangeOfTheTrendCanBeAskedFor(string query) => Assert.AreEqual(HttpStatusCode.OK, await SendAsync($"api/trend?{query}", null));

    private static StringContent Command(string line, string type = "application/json") => new($$"""{"line":"{{line}}"}""", Encoding.UTF8, type);

    private static async Task<HttpStatusCode> SendAsync(string path, HttpContent body, params (string Name, string Value)[] headers)
    {
        using var request = new HttpRequestMessage(body is null ? HttpMethod.Get : HttpMethod.Post, path) { Content = body };
        foreach ((string name, string value) in headers)
        {
            request.Headers.Add(name, value.Replace("PORT", $"{_dashboard.Address.Port}", StringComparison.Ordinal));
        }

        using HttpResponseMessage response = await _dashboard.Client.SendAsync(request);
        return response.StatusCode;
    }
}
