using System.Diagnostics;
using System.Threading.Channels;
using NanoTune.Boards.Virtual;
using NanoTune.Plants;

namespace NanoTune.Cli.Serve.Links;

/// <summary>A virtual rig that runs against the wall clock, with its console and the things that a hand could do to it.</summary>
/// <param name="plantName">As typed. It tells the picture of a physical rig.</param>
internal sealed class VirtualBench(VirtualRig rig, double speed, string plantName = "")
{
    public const double LowestSpeed = 0.01;
    public const double HighestSpeed = 1000;

    // The rig waits while this many lines are unread, so that no scan is left out of the log however fast it runs.
    private const int MostUnreadLines = 5000;

    // Time that the computer could not keep up with, or slept through, is not made up.
    private const double MostSecondsBehind = 0.5;

    // An output test steers by the status, so the rig may then run only this far beyond the last one.
    private const double LeashSeconds = 1.5;

    private readonly Lock _turn = new();
    private readonly Pouring _pouring = new(rig);
    private readonly IReadOnlyList<Disturbance> _disturbances = Disturbance.For(rig);
    private Channel<string> _toHost = Channel.CreateUnbounded<string>();
    private double _speed = speed;
    private double _polledAt;

    /// <summary>Tells whether the rig must wait for each poll, however fast it is set to run.</summary>
    public Func<bool> IsLeashed { get; set; } = () => false;

    public static bool IsSpeed(double value) => value is >= LowestSpeed and <= HighestSpeed;

    /// <summary>Plugs in to the console, in place of any earlier connection.</summary>
    public IConsoleLine Connect()
    {
        lock (_turn)
        {
            _toHost = Channel.CreateUnbounded<string>();
            return new Line(this, _toHost.Reader);
        }
    }

    public void SetSpeed(double value) => Volatile.Write(ref _speed, value);

    /// <summary>Turns a disturbance on or off. False if there is none of that name.</summary>
    public bool Disturb(string name, bool on)
    {
        lock (_turn)
        {
            Disturbance? disturbance = _disturbances.FirstOrDefault(entry => entry.Name == name);
            disturbance?.Switch(on);
            return disturbance is not null;
        }
    }

    /// <summary>Brings tank 1 or 2 to a level in percent and holds it; null lets go. False if there is no such tank or level.</summary>
    public bool Pour(int number, double? level)
    {
        if (number < 1 || number > rig.Plant.Channels || level is < 0 or > 100)
        {
            return false;
        }

        lock (_turn)
        {
            if (level is null)
            {
                _pouring.LetGo();
            }
            else
            {
                _pouring.PourTo(number - 1, level.Value);
            }

            return true;
        }
    }

    public View Look()
    {
        lock (_turn)
        {
            string picture =
                rig.Plant switch { LevelTank => "tank", FlowValve => "valve", QuadrupleTank => "quad", _ => PictureOf(plantName) };
            double[] upper = rig.Plant is QuadrupleTank quad ? [quad.GetTank(3).Percent, quad.GetTank(4).Percent] : [];
            DisturbanceView[] disturbances = [.. _disturbances.Select(entry => new DisturbanceView(entry.Name, entry.Help, entry.IsOn))];
            return new View(
                picture, _speed, upper, disturbances, [.. _pouring.Ruler.Select(Results.Robustness.Finite)], _pouring.IsHolding);
        }
    }

    /// <summary>Runs the rig on a thread of its own until it is stopped.</summary>
    public Task RunAsync(CancellationToken stop) =>
        Task.Factory.StartNew(() => Run(stop), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    private static string PictureOf(string name) => name.Split(':')[0].Trim().ToLowerInvariant() switch
    {
        "bench-tank" or "big-tank" or "shaped-tank" or "two-tanks" or "big-pump" or "splashing" or "ultrasonic" or "cone" => "tank",
        "valve" or "sticky-valve" or "pulse-meter" => "valve",
        _ => "process",
    };

    private void Run(CancellationToken stop)
    {
        double due = rig.Time;
        for (long last = Stopwatch.GetTimestamp(); !stop.WaitHandle.WaitOne(10);)
        {
            long now = Stopwatch.GetTimestamp();
            double speed = Volatile.Read(ref _speed);
            due = Math.Min(due + (speed * Stopwatch.GetElapsedTime(last, now).TotalSeconds), rig.Time + (speed * MostSecondsBehind));
            last = now;
            while (rig.Time < due && _toHost.Reader.Count < MostUnreadLines && !IsHeldBack() && !stop.IsCancellationRequested)
            {
                lock (_turn)
                {
                    rig.Step();
                    _pouring.Hold();
                    Say(rig.Device.TakeTelemetry());
                }
            }
        }
    }

    private bool IsHeldBack() => IsLeashed() && rig.Time > Volatile.Read(ref _polledAt) + LeashSeconds;

    private void Hear(string text)
    {
        lock (_turn)
        {
            _polledAt = text == "status json" ? rig.Time : _polledAt;
            Array.ForEach(text.Split('\n'), line => Say(rig.Device.Execute(line)));
        }
    }

    private void Say(string? line)
    {
        if (line is not null)
        {
            _toHost.Writer.TryWrite(line);
        }
    }

    /// <summary>What the console cannot tell.</summary>
    /// <param name="UpperLevels">The quadruple tank's tanks 3 and 4, which have no sensors, in percent.</param>
    /// <param name="Ruler">What each sensor faces, in percent.</param>
    /// <param name="IsHeld">Whether the levels are held where they were poured to.</param>
    internal sealed record View(
        string Picture,
        double Speed,
        IReadOnlyList<double> UpperLevels,
        IReadOnlyList<DisturbanceView> Disturbances,
        IReadOnlyList<double?> Ruler,
        bool IsHeld);

    internal sealed record DisturbanceView(string Name, string Help, bool On);

    private sealed class Line(VirtualBench bench, ChannelReader<string> received) : IConsoleLine
    {
        public ChannelReader<string> Received => received;

        public Task SendAsync(string line, CancellationToken stop)
        {
            bench.Hear(line);
            return Task.CompletedTask;
        }

        public ValueTask DisposeAsync() => ValueTask.CompletedTask;
    }
}
