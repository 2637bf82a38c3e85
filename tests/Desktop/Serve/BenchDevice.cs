using System.Collections.Concurrent;
using System.Threading.Channels;
using NanoTune.Boards.Virtual;
using NanoTune.Cli.Plants;
using NanoTune.Cli.Serve;
using NanoTune.Cli.Serve.Links;
using NanoTune.Cli.Simulation;
using NanoTune.Plants;
using NanoTune.Tests.Desktop.Cli;

namespace NanoTune.Tests.Desktop.Serve;

/// <summary>The level rig under a <see cref="DeviceMonitor"/>, on a link that a test can spoil. Ten scans pass before each <c>status</c>.</summary>
internal sealed class BenchDevice : IAsyncDisposable
{
    private readonly CancellationTokenSource _stop = new();
    private readonly Lock _turn = new();
    private readonly Task _watch;
    private VirtualRig _rig = NewRig();
    private Channel<string> _toHost;

    /// <param name="rewrite">Changes each line that the device sends.</param>
    /// <param name="halfSent">What the device has already received of a line.</param>
    public BenchDevice(Func<string, string> rewrite = null, string halfSent = "")
    {
        Rewrite = rewrite ?? (line => line);
        HalfSent = halfSent;
        Monitor = new DeviceMonitor(Connect, Folder.PathOf(""));
        _watch = Monitor.RunAsync(_stop.Token);
    }

    public TemporaryFolder Folder { get; } = new();

    public DeviceMonitor Monitor { get; }

    /// <summary>Null drops a line.</summary>
    public Func<string, string> Rewrite { get; set; }

    public ConcurrentQueue<string> Heard { get; } = [];

    public Sensor Sensor => _rig.GetSensor(0);

    public bool IsUnplugged { get; private set; }

    private string HalfSent { get; set; }

    public Task LiveAsync() => Eventually.TrueAsync(() => Monitor.Problem is null, "the device has answered");

    public Task RunAsync(double seconds)
    {
        double end = Monitor.Now + seconds;
        return Eventually.TrueAsync(() => Monitor.Now > end, $"{seconds} s have passed");
    }

    /// <summary>A command that does not come from the dashboard, as over Modbus.</summary>
    public string Command(string line)
    {
        lock (_turn)
        {
            return _rig.Command(line);
        }
    }

    public void Restart()
    {
        lock (_turn)
        {
            _rig = NewRig();
        }
    }

    public void Unplug()
    {
        IsUnplugged = true;
        _toHost.Writer.TryComplete();
    }

    public void PlugIn() => IsUnplugged = false;

    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync();
        await _watch;
        Monitor.Dispose();
        _stop.Dispose();
        Folder.Dispose();
    }

    private static VirtualRig NewRig() => new RigSetup(PlantCatalog.Find("level")).CreateRig();

    private Line Connect()
    {
        if (IsUnplugged)
        {
            throw new IOException("Unplugged.");
        }

        // Replies that an earlier program never read.
        _toHost = Channel.CreateUnbounded<string>();
        Array.ForEach(["ok 17", "err unknown-command there is no command 'sync1'"], line => _toHost.Writer.TryWrite(line));
        return new Line(this, _toHost.Reader);
    }

    private void Hear(string line)
    {
        lock (_turn)
        {
            Heard.Enqueue(line);
            for (int scan = 0; scan < 10 && line == "status json"; scan++)
            {
                _rig.Step();
                Say(_rig.Device.TakeTelemetry());
            }

            Say(_rig.Device.Execute(HalfSent + line));
            HalfSent = "";
        }
    }

    private void Say(string line)
    {
        if (line is not null && Rewrite(line) is { } sent)
        {
            _toHost.Writer.TryWrite(sent);
        }
    }

    private sealed class Line(BenchDevice device, ChannelReader<string> received) : IConsoleLine
    {
        public ChannelReader<string> Received => received;

        public Task SendAsync(string line, CancellationToken stop)
        {
            Array.ForEach(device.IsUnplugged ? [] : line.Split('\n'), device.Hear);
            return Task.CompletedTask;
        }

        public ValueTask DisposeAsync() => ValueTask.CompletedTask;
    }
}
