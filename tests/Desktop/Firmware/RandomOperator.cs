using NanoTune.Boards.Virtual;
using NanoTune.Firmware;
using NanoTune.Tuning;

namespace NanoTune.Tests.Desktop.Firmware;

/// <summary>Works two quick tanks at random, by console, button, faults and power cuts, and holds every scan against an oracle.</summary>
internal sealed class RandomOperator
{
    private readonly Random _random;
    private readonly Func<string, string[]> _firmwareHears;
    private readonly MemoryStorage _storage = new();
    private readonly Queue<string> _history = new();
    private readonly double[] _flows = new double[2], _levels = new double[2];
    private VirtualBoard _board;
    private Device _device;
    private OutputOracle _oracle;
    private int _failedSensor = -1;

    /// <summary>The function turns a line into those that the firmware really carries out, which plants a fault.</summary>
    public RandomOperator(int seed, Func<string, string[]> firmwareHears = null)
    {
        _random = new Random(seed);
        _firmwareHears = firmwareHears ?? (line => [line]);
        Restart();
    }

    /// <summary>What the oracle objected to first, after the steps that led there; null if nothing.</summary>
    public string Objection { get; private set; }

    public List<string> AppliedTunes { get; } = [];

    public Device Device => _device;

    public void Work(int steps)
    {
        for (int step = 0; step < steps && Objection == null; step++)
        {
            int choice = _random.Next(1000);
            if (choice < 3)
            {
                Restart();
            }
            else if (choice < 13)
            {
                Press(_random.Next(2) == 0 ? 2 : 23);
            }
            else if (choice < 25)
            {
                Disturb();
            }
            else
            {
                Send(AnyLine());
            }

            Scan(1);
            if (choice == 999 && _random.Next(2) == 0)
            {
                LetTunesFinish();
            }
        }
    }

    private string Any(params string[] choices) => choices[_random.Next(choices.Length)];

    private string AnyLine()
    {
        string n = Any("1", "2");
        return _random.Next(16) switch
        {
            0 or 1 => $"mode {n} {Any("auto", "auto", "manual")}",
            2 => $"set {n}.output {Any("0", "35", "50", "80")}",
            3 => Any("tune 1", "tune 2", "tune all", $"redesign {n}"),
            4 => $"undo {Any(n, "all")}",
            5 or 6 => $"ack {Any(n, "all")}",
            7 => "stop",
            8 or 9 => "start",
            10 => Any("abort", "abort", "save", "defaults"),
            11 or 12 => $"set {AnyAssignment().Replace('=', ' ')}",
            13 => $"mode {n} manual",
            _ => $"import {string.Join(' ', Enumerable.Range(0, 3).Select(_ => AnyAssignment()).DistinctBy(pair => pair.Split('=')[0]))}",
        };
    }

    private string AnyAssignment() => _random.Next(5) == 0
        ? Any("pairing=crossed", "pairing=straight", "pairing=straight", "trip.scope=all", "trip.scope=loop", "cascade=on", "cascade=off")
        : Any("1.", "2.")
            + Any("output.min=0", "output.min=30", "output.max=100", "output.max=70", "output.safe=0", "output.safe=15", "output.safe=60",
            "action=direct", "action=direct", "action=reverse", "startup=auto", "startup=manual", "kp=0.5", "ti=0", "ti=4", "setpoint=45",
            "setpoint=55",
            "tune.points=1", "tune.points=2", "schedule.points=2", "setpoint.rate=0", "setpoint.rate=2");

    private void Note(string deed)
    {
        _history.Enqueue(deed);
        _ = _history.Count > 12 && _history.TryDequeue(out _);
    }

    private void Send(string line)
    {
        string reply = _firmwareHears(line).Select(_device.Execute).ToArray()[0];
        Note($"{line} ({reply.Split(' ')[0]})");
        if (reply.StartsWith("ok", StringComparison.Ordinal))
        {
            _oracle.Hear(line);
        }
    }

    private void Restart()
    {
        Note("restart");
        _board = new VirtualBoard { Storage = _storage };
        _device = new Device(_board);
        _oracle = new OutputOracle(key => _device.Execute($"get {key}")[3..]);
    }

    private void Press(int scans)
    {
        Note($"press for {scans} scans");
        _board.IsButtonDown = true;
        Scan(scans, true);
        _board.IsButtonDown = false;
        Scan(2, true);
    }

    private void Disturb()
    {
        int kind = _random.Next(3);
        Note(kind == 2 ? "float switch" : $"sensor {kind + 1} fails");
        (_failedSensor, _board.IsStopDemanded) = (kind, kind == 2);
        Scan(30);
        Objection ??= _device.GetLoop(1 + (kind % 2)).State == LoopState.Fault ? null : $"no trip after {string.Join("; ", _history)}";
        (_failedSensor, _board.IsStopDemanded) = (-1, false);
    }

    // A tune needs a rig that it can work, which random settings seldom leave.
    private void LetTunesFinish()
    {
        string n = Any("1", "2");
        string kind = Any($"{n}.tune.points=1", $"{n}.tune.points=1", $"{n}.tune.points=2 {n}.tune.low=40 {n}.tune.high=60",
            "cascade=on pairing=straight 1.tune.points=1 2.tune.points=1");
        Array.ForEach(["abort", "start", "ack all", "import 1.action=direct 2.action=direct", $"import {kind}", $"tune {n}"], Send);
        Loop loop = _device.GetLoop(n[0] - '0');

        // Some are left at a random stage, for whatever comes next to interrupt.
        for (int left = _random.Next(3) == 0 ? _random.Next(1500) : 6000; left > 0 && loop.State == LoopState.Tuning; left--)
        {
            Scan(1);
        }

        if (loop.Result.Status == TuneStatus.Applied)
        {
            AppliedTunes.Add(_oracle.IsCascade && n == "1" ? "cascade" : _device.Execute($"get {n}.schedule.points") == "ok 0"
                ? "plain"
                : "schedule");
        }
    }

    private void Scan(int scans, bool buttonInUse = false)
    {
        for (int scan = 0; scan < scans; scan++)
        {
            for (int i = 0; i < 2; i++)
            {
                _flows[i] += ((i == 0 && _oracle.IsCascade ? _levels[1] : _board.GetOutput(i)) - _flows[i]) / 5;
                _levels[i] += ((0.95 * _flows[i]) - _levels[i]) / 20;
                _board.SetInput(i, i == _failedSensor ? Signal.Invalid : Signal.FromPercent(_levels[i] + (0.1 * _random.NextDouble())));
            }

            _board.Microseconds += 100_000;
            _device.Scan();
            _oracle.Observe(_device, false);
            Objection ??= _oracle.Judge(_device, _board.GetOutput) is { } wrong ? $"{wrong}, after {string.Join("; ", _history)}" : null;
            for (int slice = 0; slice < 10 && _device.Work(); slice++)
            {
            }

            _device.Serve();
            _oracle.Observe(_device, buttonInUse);
        }
    }
}
