using System.Net.Http.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using NanoTune.Tests.Desktop.Cli;

namespace NanoTune.Tests.Desktop.Serve;

/// <summary><c>nanotune serve</c> on a free port, and a client for it.</summary>
internal sealed class Dashboard : IDisposable
{
    private readonly RunningCommand _command;

    public Dashboard(params string[] arguments)
    {
        _command = new RunningCommand(["serve", "--http-port", "0", "--logs", Folder.PathOf(""), .. arguments]);
        Address = new Uri(Regex.Match(_command.Output, @"http://\S+").Value);
        Client = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = Address };
    }

    public Uri Address { get; }

    public HttpClient Client { get; }

    /// <summary>Where its recordings go.</summary>
    public TemporaryFolder Folder { get; } = new();

    /// <summary>Gives the first state that is live and meets the condition.</summary>
    public async Task<JsonNode> WaitAsync(Func<JsonNode, bool> condition, string what)
    {
        JsonNode state = null;
        await Eventually.TrueAsync(async () => (state = await Client.GetFromJsonAsync<JsonNode>("api/state"))["problem"] is null && condition(state), what);
        return state;
    }

    public Task<JsonNode> LiveAsync() => WaitAsync(_ => true, "the device has answered");

    /// <summary>Waits while so many seconds pass on the rig.</summary>
    public async Task RunAsync(double seconds)
    {
        double end = (double)(await LiveAsync())["now"] + seconds;
        await WaitAsync(state => (double)state["now"] >= end, $"{seconds} s have passed");
    }

    public async Task<string> PostAsync(string path, object body)
    {
        using HttpResponseMessage response = await Client.PostAsJsonAsync($"api/{path}", body);
        return (string)(await response.EnsureSuccessStatusCode().Content.ReadFromJsonAsync<JsonNode>())["reply"];
    }

    public Task<string> CommandAsync(string line) => PostAsync("command", new { line });

    public void Dispose()
    {
        Client.Dispose();
        _command.Dispose();
        Folder.Dispose();
    }
}
