using System.Globalization;
using NanoTune.Cli.Serve.Trends;
using static NanoTune.Cli.Shell.Figures;

namespace NanoTune.Cli.Serve.Guide;

/// <summary>
/// Finds a loop's direction and its pump's dead zone: waits for rest, moves the output in small steps until the measurement answers,
/// and puts it back. It changes no setting. It runs in the server, so that closing the page cannot leave a pump on.
/// </summary>
internal sealed class OutputTest
{
    // Times are in seconds, and sizes in percent of span or of output.
    private const double Step = 4;
    private const double StepSeconds = 3;
    private const double WindowSeconds = 8;
    private const int FewestScans = 16;
    private const double LongestWait = 300;
    private const double ClearMove = 4;
    private const double ClearOfNoise = 6;
    private const double RoomBelowTrip = 5;
    private const double SameOutput = 0.05;
    private const double DeadZoneReserve = 0.9;

    private readonly int _loop;
    private readonly Units _units;
    private readonly double _start;
    private readonly double _end;
    private readonly double _window;
    private readonly double _stepTime;
    private readonly double _highestLevel;
    private readonly double _deadZoneSet;
    private readonly double _beganAt;
    private readonly bool _isOnOff;
    private Stage _stage = Stage.Resting;
    private Stretch? _rest;
    private double _restedAt;
    private double _movedAt;
    private double _commanded;
    private double _shortfall;
    private double _sign;
    private double _steepest;
    private bool _hasMoved;

    // Whether the output may be away from where it started.
    private bool _isOff;

    /// <param name="loop">0 or 1, for which <see cref="Objection"/> has none.</param>
    /// <param name="travel">The furthest that the output may move.</param>
    public OutputTest(DeviceView view, int loop, double travel, double now)
    {
        double Setting(string name) => view.Settings.Number($"{loop + 1}.{name}");
        (_loop, _units, _beganAt) = (loop, view.Units[loop], now);
        (double min, double max, double period) = (Setting("output.min"), Setting("output.max"), view.Settings.Number("period"));
        _commanded = _start = view.Status.Loops[loop].Output;
        _end = max - _start >= _start - min ? Math.Min(max, _start + travel) : Math.Max(min, _start - travel);
        _window = Math.Max(WindowSeconds, 2 * FewestScans * period);
        _stepTime = _window * StepSeconds / WindowSeconds;
        _highestLevel = _units.ToPercent(Setting("trip.high")) - RoomBelowTrip;
        int actuator = view.Settings.Text("pairing") == "crossed" ? 2 - loop : loop + 1;
        _deadZoneSet = view.Settings.Number($"{actuator}.actuator.dead-zone");
        _isOnOff = view.Settings.Number($"{actuator}.actuator.window") > 0;
        Latest = new Progress(loop + 1, actuator, "running", "Waiting for the measurement to come to rest.");
    }

    private enum Stage
    {
        Resting,
        Moving,
        Returning,
        Ended,
    }

    public Progress Latest { get; private set; }

    public bool IsRunning => _stage != Stage.Ended;

    /// <summary>Whether it may yet move the output, if only to put it back.</summary>
    public bool OwesReturn => IsRunning || _isOff;

    /// <summary>Why the test cannot start, or null.</summary>
    public static string? Objection(DeviceView view, int loop)
    {
        DeviceStatus.Loop status = view.Status.Loops[loop];
        (double min, double max) = (view.Settings.Number($"{loop + 1}.output.min"), view.Settings.Number($"{loop + 1}.output.max"));
        return view.Status.Stopped ? "the outputs are stopped; restart first"
            : status.State == "fault" ? "the loop has tripped; acknowledge it first"
            : status.State != "manual" ? "put the loop in manual first"
            : !status.HasReading ? "the sensor gives no reading"
            : view.Settings.IsCascade && loop == 0 ? "in a cascade, loop 2 drives the pump; test that one"
            : !(status.Output >= min && status.Output <= max) ? "the output rests outside its limits, so it could not be put back"
            : null;
    }

    /// <summary>Ends it. The output is still put back, as soon as the device allows.</summary>
    public void Abort(string why)
    {
        if (IsRunning)
        {
            End(Latest with { State = "failed", Text = why });
        }
    }

    /// <summary>Takes each new status, and gives the console line to send now, if any.</summary>
    public string? Advance(DeviceView view, double now, History history)
    {
        DeviceStatus.Loop? loop = view.Status.Loops.ElementAtOrDefault(_loop);
        if (view.Status.Stopped)
        {
            Abort("The outputs were stopped.");
            return null;
        }

        // Under a rate limit the output lags the command, but never moves away from it.
        if (loop is not { State: "manual" } || (loop.Parked && _hasMoved) || Math.Abs(loop.Output - _commanded) > _shortfall + SameOutput)
        {
            Abort(loop?.State == "fault" ? $"The loop tripped ({loop.Fault})." : "Someone else took over the loop.");
            _isOff = false;
            return null;
        }

        _shortfall = Math.Abs(loop.Output - _commanded);
        double wanted = IsRunning ? Decide(view, loop, now, history) : _start;
        if (wanted == _commanded && (wanted != _start || !_isOff))
        {
            return null;
        }

        (_commanded, _shortfall, _isOff) = (wanted, Math.Abs(loop.Output - wanted), true);
        return string.Create(CultureInfo.InvariantCulture, $"set {_loop + 1}.output {wanted:0.##}");
    }

    /// <summary>Takes the reply to that line. If none comes, the line is given again once the link is back.</summary>
    public void Hear(string reply)
    {
        bool isTaken = reply.StartsWith("ok", StringComparison.Ordinal);
        (_hasMoved, _isOff) = (_hasMoved || isTaken, _commanded != _start);
        if (!isTaken)
        {
            Abort($"The device refused the output: {reply}");
        }
    }

    private void End(Progress outcome) => (_stage, Latest) = (Stage.Ended, outcome);

    private double Decide(DeviceView view, DeviceStatus.Loop loop, double now, History history)
    {
        if (!loop.HasReading || view.Units[_loop] != _units)
        {
            Abort(loop.HasReading ? "The units were changed." : "The sensor stopped reading.");
            return _start;
        }

        Stretch? Between(double from, double to) => Stretch.Of([.. Scans(history, from, to).Select(scan => (scan.Time, scan.Level))]);
        if (Between(now - _window, now) is not { } latest || now - _beganAt < _window)
        {
            return _commanded;
        }

        if (_stage != Stage.Returning && latest.At(now) > _highestLevel)
        {
            Abort("The measurement is too near the trip level. Lower it, and try again.");
            return _start;
        }

        switch (_stage)
        {
            case Stage.Resting:
                AwaitRest(latest, now - _beganAt < 2 * _window ? null : Between(now - (2 * _window), now - _window), now);
                return _start;
            case Stage.Moving:
                return Move([.. Scans(history, now - (_stepTime / 2), now).Select(scan => scan.Level - _rest!.At(scan.Time))], now);
            default:
                AwaitTurn(latest, now, history);
                return _start;
        }
    }

    private void AwaitRest(Stretch latest, Stretch? before, double now)
    {
        // A sump never rests while its pump does, but fills at a steady pace. A draining tank slows, which would pass for an answer.
        bool fillsSteadily = before is not null && latest.Slope > 0 && latest.Matches(before.Slope) && !latest.Matches(0);
        if (latest.Matches(0) || fillsSteadily)
        {
            _rest = fillsSteadily ? latest.Joined(before!) : latest with { Slope = 0 };
            (_stage, _restedAt, _movedAt) = (Stage.Moving, now, now - _stepTime);
        }
        else if (now - _beganAt > LongestWait)
        {
            Abort("The measurement did not come to rest. Let the tank drain, and try again.");
        }
    }

    private double Move(double[] moves, double now)
    {
        // The median, because a false echo is no answer.
        double move = moves.Order().ElementAtOrDefault(moves.Length / 2);
        if (Math.Abs(move) > Math.Max(ClearMove, ClearOfNoise * _rest!.Noise))
        {
            (_stage, _sign, _movedAt) = (Stage.Returning, Math.Sign(move), now);
            Latest = Latest with { Text = "The measurement has answered. The output is back where it was." };
            return _start;
        }

        if (_commanded == _end && now - _movedAt > LongestWait)
        {
            Abort($"The measurement did not answer an output of {Format(_end)} %. Check the pump and its hoses, or allow more output.");
            return _start;
        }

        if (_commanded == _end || now - _movedAt < _stepTime)
        {
            return _commanded;
        }

        double next = Math.Round(_commanded + Math.Clamp(_end - _commanded, -Step, Step), 2);
        _movedAt = now;
        Latest = Latest with { Text = $"The output is at {Format(next)} %. Waiting for the measurement to answer." };
        return Math.Abs(next - _end) < SameOutput ? _end : next;
    }

    // Only the time that the answer takes to fade tells a dead zone from a long pipe.
    private void AwaitTurn(Stretch latest, double now, History history)
    {
        double slope = _sign * (latest.Slope - _rest!.Slope);
        _steepest = Math.Max(_steepest, slope);
        bool hasTurned = now - _movedAt > _window && slope < _steepest / 3;
        if (!hasTurned && now - _movedAt < LongestWait)
        {
            return;
        }

        bool rises = _sign * (_end - _start) > 0;
        double? deadZone = hasTurned && _start == 0 && !_isOnOff ? DeadZone(now, history) : null;
        string found =
            deadZone is { } size ? $" The dead zone is about {Format(size)} %." : " Only a test from an output of 0 finds the dead zone.";
        End(Latest with
        {
            State = "done",
            Text = $"More output {(rises ? "raises" : "lowers")} the measurement.{(hasTurned && !_isOnOff ? found : "")}",
            Action = rises ? "direct" : "reverse",
            DeadZone = deadZone,
        });
    }

    private double DeadZone(double now, History history)
    {
        double from = _restedAt - _window;
        double found = DeadZoneFit.Of(
            [.. Scans(history, from, now).Select(scan => (scan.Output, _sign * (scan.Level - _rest!.At(scan.Time))))],
            (now - _movedAt) / (now - from));

        // Any output above 0 already starts from the dead zone that is set.
        return Math.Floor(_deadZoneSet + (DeadZoneReserve * found * (100 - _deadZoneSet) / 100));
    }

    private IEnumerable<(double Time, double Level, double Output)> Scans(History history, double from, double to) =>
        history.Scans(from, to)
            .Select(sample => (sample.Time, Level: _units.ToPercent(sample[_loop].Measurement), sample[_loop].Output))
            .Where(scan => double.IsFinite(scan.Level));

    /// <param name="Actuator">The output that the loop drives, whose dead zone this is.</param>
    /// <param name="State"><c>running</c>, <c>done</c> or <c>failed</c>.</param>
    /// <param name="DeadZone">The value for <c>actuator.dead-zone</c>, a little under what was found.</param>
    internal sealed record Progress(int Loop, int Actuator, string State, string Text, string? Action = null, double? DeadZone = null);
}
