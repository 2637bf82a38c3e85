using System.Text;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Routing;
using NanoTune.Cli.Serve.Links;
using NanoTune.Cli.Serve.Results;
using NanoTune.Cli.Serve.Trends;
using NanoTune.Cli.Serve.WhatIf;

namespace NanoTune.Cli.Serve.Web;

/// <summary>What the page asks of the server. The page keeps no history of its own, so it can be reloaded or left open for days.</summary>
/// <param name="source">The plant or the port, in words.</param>
/// <param name="bench">Null for a device on a serial port.</param>
internal sealed class DashboardApi(string source, DeviceMonitor monitor, VirtualBench? bench)
{
    private const int MostColumns = 2000;

    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet("/state", State);
        routes.MapGet("/settings", () => SettingView.All);
        routes.MapGet("/settings.txt", ExportAsync);
        routes.MapGet("/what-if", WhatIf);
        routes.MapGet("/trend", Trend);
        routes.MapGet("/scans.csv", Scans);
        routes.MapGet("/recording.csv", Recording);
        routes.MapGet("/report.html", Report);
        routes.MapPost("/command", async (Order order) => new Answer(await monitor.CommandAsync(order.Line)));
        routes.MapPost("/recording", Record);
        routes.MapPost("/output-test", async (Trial trial) =>
            new Answer(await monitor.TestOutputAsync(trial.On, trial.Loop, trial.Travel)));
        if (bench is not null)
        {
            bench.IsLeashed = () => monitor.Test is { State: "running" };
            routes.MapPost("/pour", (Water water) => Pour(bench, water));
            routes.MapPost("/speed", (Pace pace) => SetSpeed(bench, pace.Speed));
            routes.MapPost("/disturbance", (Upset upset) => Disturb(bench, upset));
        }
    }

    private static Answer Pour(VirtualBench bench, Water water) =>
        bench.Pour(water.Tank, water.Level) ? Answer.Done : new Answer("err range name a tank of the rig, and a level from 0 to 100 %");

    private static Answer SetSpeed(VirtualBench bench, double speed)
    {
        if (!VirtualBench.IsSpeed(speed))
        {
            return new Answer($"err range the speed must be from {VirtualBench.LowestSpeed} to {VirtualBench.HighestSpeed}");
        }

        bench.SetSpeed(speed);
        return Answer.Done;
    }

    private static double? OrNull(double value) => double.IsFinite(value) ? value : null;

    private static FileContentHttpResult Download(string text, string type, string name) => TypedResults.File(Encoding.UTF8.GetBytes(text), $"{type}; charset=utf-8", name);

    private static ContentHttpResult Missing(string why) => TypedResults.Text(why, statusCode: StatusCodes.Status404NotFound);

    private object State()
    {
        // Read first, so that it cannot vouch for values older than itself.
        string? problem = monitor.Problem;
        DeviceView? view = monitor.View;
        return new
        {
            source,
            problem,
            monitor.Now,
            Epoch = monitor.Epoch?.ToUnixTimeMilliseconds(),
            Device = view is null ? null : new { view.Status, Settings = view.Settings.Values, view.Results, view.InUse },
            Tunes = monitor.Tunes.Entries(),
            TunesBegan = monitor.Tunes.Began,
            OutputTest = monitor.Test,
            Bench = bench?.Look(),
            Recording = monitor.Recorder.Latest,
            Events = monitor.Events.Entries(),
        };
    }

    // A row is the time, then each loop's measurement, setpoint and output, and 1 while it is tuning.
    private IEnumerable<double?[]> Trend(double from, double to, int columns) => monitor.History.Trend(from, to, Math.Clamp(columns, 1, MostColumns))
        .Select(sample => new[] { sample.First, sample.Second }
            .SelectMany(reading => new[] { reading.Measurement, reading.Setpoint, reading.Output, reading.State == "tuning" ? 1 : 0 })
            .Prepend(sample.Time).Select(OrNull).ToArray());

    private Proposal.Outcome WhatIf([AsParameters] Proposal proposal) =>
        monitor.View is { } view ? proposal.Predict(view) : new Proposal.Outcome("The device has not answered yet.");

    // Asked of the device, so that a backup is never stale.
    private async Task<IResult> ExportAsync() => await monitor.CommandAsync("export") is ['o', 'k', ' ', .. var line]
        ? Download(line + "\n", "text/plain", "nanotune-settings.txt")
        : Missing("The device does not answer.");

    private IResult Scans(double from = 0, double to = double.MaxValue) => monitor.View?.Units is { } units
        ? Download(CsvLog.Header(units) + string.Concat(monitor.History.Scans(from, to).Select(sample => CsvLog.Row(sample, units.Count))), "text/csv", "nanotune-trend.csv")
        : Missing("The device has not answered yet.");

    private IResult Report(double from = 0, double to = double.MaxValue) => monitor.View is { } view
        ? Download(SessionReport.Of(source, monitor, view, from, to).ToString(), "text/html", "nanotune-report.html")
        : Missing("The device has not answered yet.");

    private IResult Recording() => monitor.Recorder.Latest is { } recording && File.Exists(recording.Path)
        ? TypedResults.Stream(body => recording.CopyToAsync(body), "text/csv; charset=utf-8", Path.GetFileName(recording.Path))
        : Missing("There is no recording.");

    private Answer Record(Switch wanted)
    {
        if (monitor.View is not { } view)
        {
            return new Answer("err link the device has not answered yet");
        }

        monitor.Record(wanted.On, view.Units);
        return monitor.Recorder.Latest is { Problem.Length: > 0 } failed && wanted.On ? new Answer($"err storage {failed.Problem}") : Answer.Done;
    }

    private Answer Disturb(VirtualBench bench, Upset upset)
    {
        if (!bench.Disturb(upset.Name, upset.On))
        {
            return new Answer("err value this rig has no such disturbance");
        }

        monitor.Note($"{upset.Name}: {(upset.On ? "on" : "off")}.");
        return Answer.Done;
    }

    private sealed record Order(string Line);

    private sealed record Switch(bool On);

    private sealed record Pace(double Speed);

    private sealed record Trial(bool On, int Loop = 1, double Travel = 50);

    private sealed record Water(double? Level, int Tank = 1);

    private sealed record Upset(string Name, bool On);

    /// <summary>Every post is answered as the console would: <c>ok</c>, or <c>err CODE</c> and a sentence.</summary>
    private sealed record Answer(string Reply)
    {
        public static Answer Done { get; } = new("ok");
    }
}
