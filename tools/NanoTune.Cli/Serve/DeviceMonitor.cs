using System.Diagnostics;
using System.Text.Json;
using NanoTune.Cli.Serve.Guide;
using NanoTune.Cli.Serve.Links;
using NanoTune.Cli.Serve.Results;
using NanoTune.Cli.Serve.Trends;

namespace NanoTune.Cli.Serve;

/// <summary>Watches one device through its console, passes commands to it, and connects again whenever the link is lost.</summary>
internal sealed class DeviceMonitor : IDisposable
{
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan StaleAfter = TimeSpan.FromSeconds(2);

    private readonly Func<IConsoleLine> _connect;
    private readonly Timeline _timeline;
    private readonly SemaphoreSlim _turn = new(1);
    private volatile Connection? _connection;
    private volatile string _problem = "Waiting for the device to answer.";
    private volatile OutputTest? _test;
    private long _heardAt;

    /// <param name="connect">Opens the console, or throws an <see cref="IOException"/>.</param>
    /// <param name="logFolder">Where recordings go.</param>
    public DeviceMonitor(Func<IConsoleLine> connect, string logFolder)
    {
        _connect = connect;
        Recorder = new Recorder(logFolder);
        _timeline = new Timeline(History, Recorder);
    }

    public History History { get; } = new();

    public Recorder Recorder { get; }

    public EventLog Events { get; } = new();

    public TuneHistory Tunes { get; } = new();

    /// <summary>The running or the last output test; null before the first.</summary>
    public OutputTest.Progress? Test => _test?.Latest;

    /// <summary>The time of day at 0 on the trend's clock; null until the device first answers.</summary>
    public DateTimeOffset? Epoch => _timeline.Epoch;

    /// <summary>What was last read, however long ago; null until the device first answers.</summary>
    public DeviceView? View { get; private set; }

    /// <summary>The trend's clock, in seconds.</summary>
    public double Now => _timeline.Now;

    /// <summary>Why <see cref="View"/> is not live; null while it is.</summary>
    public string? Problem => _connection is null ? _problem : Stopwatch.GetElapsedTime(Volatile.Read(ref _heardAt)) > StaleAfter ? "The device does not answer." : null;

    /// <summary>Runs until it is stopped.</summary>
    public async Task RunAsync(CancellationToken stop)
    {
        while (!stop.IsCancellationRequested)
        {
            try
            {
                await using IConsoleLine line = _connect();
                await WatchAsync(new ConsoleClient(line), stop);
            }
            catch (Exception failure) when (failure is IOException or JsonException)
            {
                await LoseAsync(failure is JsonException ? "The device's replies are not NanoTune's, or arrive damaged." : failure.Message);
                await Task.Delay(PollInterval, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
            catch (OperationCanceledException) when (stop.IsCancellationRequested)
            {
                return;
            }
        }
    }

    /// <summary>Sends a line now or never, and gives its reply once <see cref="View"/> shows the effect. Its own refusals take the console's form.</summary>
    public async Task<string> CommandAsync(string line)
    {
        string[] words = line.ToLowerInvariant().Split(' ', StringSplitOptions.RemoveEmptyEntries);
        if (words.Length == 0 || line.Any(letter => letter is < ' ' or > '~'))
        {
            return "err usage write one line of plain ASCII characters";
        }

        if (words[0] == "stream")
        {
            return "err state the dashboard needs the stream as it is";
        }

        const string NotSent = "err link the device is not connected, so nothing was sent";
        if (_connection is not { } connection)
        {
            return NotSent;
        }

        await _turn.WaitAsync();
        try
        {
            return connection == _connection && connection.Client.IsInStep ? await CarryOutAsync(connection, line, words) : NotSent;
        }
        finally
        {
            _turn.Release();
        }
    }

    /// <summary>Starts an output test on loop 1 or 2, or ends the running one. The reply takes the console's form.</summary>
    public async Task<string> TestOutputAsync(bool on, int number, double travel)
    {
        await _turn.WaitAsync();
        try
        {
            if (!on)
            {
                _test?.Abort("The test was cancelled.");
                return "ok";
            }

            string? refusal = Problem is not null || View is null ? "err link the device is not connected, so nothing was sent"
                : number < 1 || number > View.Status.Loops.Count ? "err value this device has no such loop"
                : travel is not (>= 1 and <= 100) ? "err range the output must be allowed to move by 1 to 100 %"
                : OutputTest.Objection(View, number - 1) is { } objection ? $"err state {objection}"
                : _test is { OwesReturn: true } ? "err busy an output test is running"
                : null;
            if (refusal is null)
            {
                _test = new OutputTest(View!, number - 1, travel, Now);
                Note($"The output test of loop {number} has begun.");
            }

            return refusal ?? "ok";
        }
        finally
        {
            _turn.Release();
        }
    }

    /// <summary>Starts or ends the recording, unless it is already as wanted.</summary>
    public void Record(bool on, IReadOnlyList<Units> units)
    {
        if (on && Recorder.Latest is not { IsOn: true })
        {
            Recorder.Start(units);
        }
        else if (!on)
        {
            Recorder.Stop();
        }
    }

    public void Note(string text, bool isWarning = false) => Events.Add(Now, text, isWarning);

    public void Dispose()
    {
        Recorder.Dispose();
        _turn.Dispose();
    }

    private async Task<string> CarryOutAsync(Connection connection, string line, string[] words)
    {
        string? reply = null;
        try
        {
            reply = await connection.Client.AskAsync(line, CancellationToken.None);
            if (reply.StartsWith("ok", StringComparison.Ordinal)
                && words[0] is not ("get" or "help" or "status" or "result" or "model" or "export" or "version"))
            {
                // The scans just after a step matter most, so a step is not followed by a long reply.
                connection.Reader.DoubtsAll |= words is not (["mode" or "tune" or "stop" or "start", ..] or ["set", "1.setpoint" or "2.setpoint" or "1.output" or "2.output", _]);
                await PollAsync(connection, (line, connection.Client.TakeTelemetry()), CancellationToken.None);
            }
        }
        catch (Exception failure) when (failure is IOException or JsonException)
        {
            connection.Failure = failure;
        }

        return reply ?? "err link no reply came, so the device may or may not have carried this out";
    }

    private async Task WatchAsync(ConsoleClient client, CancellationToken stop)
    {
        var connection = new Connection(client);
        await client.GreetAsync(stop);
        await client.ReadAsync("stream log", stop);
        do
        {
            await _turn.WaitAsync(CancellationToken.None);
            try
            {
                await (connection.Failure is { } failure ? Task.FromException(failure) : PollAsync(connection, null, PatienceAt(stop)));
            }
            finally
            {
                _turn.Release();
            }

            await Task.Delay(PollInterval, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
        while (!stop.IsCancellationRequested);

        // Whoever opens the console next should find it quiet, and no pump on that a test started.
        using var brief = new CancellationTokenSource(StaleAfter);
        _test?.Abort("The dashboard has ended.");
        await AdvanceTestAsync(client, brief.Token);
        await client.AskAsync("stream off", brief.Token);
    }

    // An exchange that is cut short leaves the link out of step, and a test could then not put its output back.
    private CancellationToken PatienceAt(CancellationToken stop) => _test is { OwesReturn: true } ? CancellationToken.None : stop;

    /// <param name="sent">The command that this poll follows, and the scans from before it took effect.</param>
    private async Task PollAsync(Connection connection, (string Line, IReadOnlyList<string> Telemetry)? sent, CancellationToken stop)
    {
        DeviceStatus status = DeviceStatus.Parse(await connection.Client.ReadAsync("status json", stop)).Following(View?.Status);
        long heardAt = Stopwatch.GetTimestamp();
        IReadOnlyList<string> telemetry = connection.Client.TakeTelemetry();
        if (!_timeline.Advance(status.Time))
        {
            Note("The device has restarted.", isWarning: true);
            connection.Reader.DoubtsAll = true;
            await connection.Client.ReadAsync("stream log", stop);
        }

        if (sent is not null)
        {
            Note($"Sent: {sent.Value.Line}");
        }

        DeviceView view = await connection.Reader.ReadAsync(status, View, stop);
        if (View is null || View.Units.SequenceEqual(view.Units))
        {
            _timeline.Add([.. sent?.Telemetry ?? [], .. telemetry], status.Loops);
        }
        else
        {
            // If the change came from elsewhere, the units of the latest scans are unknown, and they are left out.
            _timeline.Add(sent?.Telemetry ?? [], status.Loops);
            ChangeUnits(View.Units, view.Units);
            _timeline.Add(sent is null ? [] : telemetry, status.Loops);
        }

        if (_connection is null)
        {
            Note($"Connected to the board '{status.Board}'.");
        }

        foreach ((string text, bool isWarning) in view.NewsSince(View))
        {
            Note(text, isWarning);
        }

        Tunes.Follow(view, View, Now);
        View = view;
        Volatile.Write(ref _heardAt, heardAt);
        _connection = connection;
        await AdvanceTestAsync(connection.Client, stop);
    }

    private async Task AdvanceTestAsync(ConsoleClient client, CancellationToken stop)
    {
        if (_test is not { OwesReturn: true } test)
        {
            return;
        }

        bool wasRunning = test.IsRunning;
        if (test.Advance(View!, Now, History) is { } line)
        {
            test.Hear(await client.AskAsync(line, stop));
        }

        if (wasRunning && !test.IsRunning)
        {
            Note($"Output test: {test.Latest.Text}", test.Latest.State == "failed");
        }
    }

    private void ChangeUnits(IReadOnlyList<Units> earlier, IReadOnlyList<Units> units)
    {
        foreach ((int loop, (Units from, Units to)) in earlier.Zip(units).Index())
        {
            History.Convert(loop, from, to);
        }

        if (Recorder.Latest is { IsOn: true })
        {
            Recorder.Start(units);
            Note($"The recording goes on in {Recorder.Latest.Path}.");
        }
    }

    private async Task LoseAsync(string problem)
    {
        await _turn.WaitAsync();
        _problem = problem;
        if (_connection is not null)
        {
            _connection = null;
            _test?.Abort("The link was lost. The output goes back when it returns; until then, watch the rig.");
            _timeline.MarkGap();
            Note($"The link is lost. {problem}", isWarning: true);
        }

        _turn.Release();
    }

    private sealed class Connection(ConsoleClient client)
    {
        public ConsoleClient Client => client;

        public DeviceReader Reader { get; } = new(client);

        /// <summary>What went wrong during a command, for the watch to act on.</summary>
        public Exception? Failure { get; set; }
    }
}
