using NanoTune.Experiments;
using NanoTune.Identification;
using NanoTune.Numerics;
using NanoTune.Tuning;

namespace NanoTune.Pairs;

/// <summary>
/// A method for two loops that has relay tests of its own. A <see cref="PairSupervisor"/> runs it once it has a model and both loops are
/// at their setpoints.
/// </summary>
public abstract class PairTuner
{
    /// <summary>Set before the first slice of work, with both loops open at their holding outputs.</summary>
    internal LoopPair Pair = null!;

    /// <summary>Whether the pair's results hold the gains.</summary>
    internal bool IsDone;

    /// <summary>The path under test, from any output to any deviation, as the single loop that a relay expects.</summary>
    internal ExperimentLoop? PathLoop;

    // The deviation is handed on as a measurement about the middle of the range.
    private const int Middle = Signal.Span / 2;

    // A relay's half cycle lasts about this many times the dead time and the fast lag, and may swing by this share of the room.
    private const double HalfCycleDelays = 3, SwingShare = 0.25;

    private int _path;
    private int _sign;

    /// <summary>The method's name, as results give it.</summary>
    public abstract string Name { get; }

    /// <summary>Sets this scan's output of any open loop. It must not allocate.</summary>
    internal abstract void Step();

    /// <summary>Does one slice, and gives any reason to end the tune. False means that there was nothing to do.</summary>
    internal abstract bool Work(out TuneReason failure);

    /// <summary>
    /// Opens a path's output, for a relay of at most this amplitude: less, if the model says that it would swing too far.
    /// </summary>
    internal void OpenPath(int path, int amplitude)
    {
        _path = path;
        _sign = Pair.Model.Gains[path] < 0 ? -1 : 1;
        ExperimentLoop sensed = Pair.Loops[path / 2], driven = Pair.Loops[path % 2];
        ProcessModel shape = Pair.Model.Shapes[path];
        double halfCycle = HalfCycleDelays * (shape.DeadTime + (shape.A2 / shape.A1) + Pair.Period);
        double room = Signal.ToPercent(Signal.Clamp(Pair.Room(path / 2), Signal.Percent, sensed.Limit));
        TuneOptions options = new()
        {
            Period = Pair.Period,
            Setpoint = Signal.ToPercent(Middle),
            OutputMin = driven.Options.OutputMin,
            OutputMax = driven.Options.OutputMax,
            OutputRate = driven.Options.OutputRate,
            Amplitude =
                Elementary.Min(Signal.ToPercent(amplitude), SwingShare * room / Pair.Model.Magnitude(path, Elementary.Pi / halfCycle)),
            Limit = room / 2,
            Timeout = driven.Options.Timeout,
        };
        ExperimentLoop loop =
            new(options, Middle + (_sign * sensed.Deviation), driven.Output, LoopPair.UnusedRecord) { Holding = driven.Holding };
        loop.Sensor.Noise = sensed.Sensor.Noise;
        loop.Sensor.Resolution = sensed.Sensor.Resolution;
        loop.Arrival.ResponseScans = loop.ToScans(halfCycle);
        loop.Arrival.Side = loop.Deviation > 0 ? -1 : 1;
        loop.Arrival.IsAtRest = true;
        Pair.Open(path % 2);
        PathLoop = loop;
    }

    /// <summary>Begins a scan of the path.</summary>
    internal void SensePath()
    {
        // The pair's own filter has removed the spikes. It also keeps the noise that the pulses saw, which a relay's corners would inflate.
        ExperimentLoop loop = PathLoop!, sensed = Pair.Loops[_path / 2];
        loop.Sensor.Previous = _sign * sensed.Sensor.Previous;
        loop.Sensor.Latest = loop.Deviation = _sign * sensed.Deviation;
        loop.Scans++;
    }

    /// <summary>Ends a scan of the path.</summary>
    internal void DrivePath(int output) => Pair.Wanted[_path % 2] = PathLoop!.Drive(output);
}
