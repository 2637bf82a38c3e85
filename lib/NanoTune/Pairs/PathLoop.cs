using NanoTune.Experiments;
using NanoTune.Identification;
using NanoTune.Numerics;
using NanoTune.Tuning;

namespace NanoTune.Pairs;

/// <summary>One path of a pair, from any output to any deviation, as the single loop that a relay expects.</summary>
internal sealed class PathLoop
{
    public readonly ExperimentLoop Loop;

    // The deviation is handed on as a measurement about the middle of the range.
    private const int Middle = Signal.Span / 2;

    private readonly LoopPair _pair;
    private readonly ExperimentLoop _sensed;
    private readonly int _output;
    private readonly int _sign;

    /// <summary>Opens the path's output, for a relay of at most this amplitude: less, if the model says that it would swing too far.</summary>
    public PathLoop(LoopPair pair, int path, int amplitude)
    {
        _pair = pair;
        _sensed = pair.Loops[path / 2];
        _output = path % 2;
        _sign = pair.Model.Gains[path] < 0 ? -1 : 1;
        ExperimentLoop driven = pair.Loops[_output];
        ProcessModel shape = pair.Model.Shapes[path];
        double halfCycle = 3 * (shape.DeadTime + (shape.A2 / shape.A1) + pair.Period);
        double room = Signal.ToPercent(Signal.Clamp(pair.Room(path / 2), Signal.Percent, _sensed.Limit));
        TuneOptions options = new()
        {
            Period = pair.Period,
            Setpoint = Signal.ToPercent(Middle),
            OutputMin = driven.Options.OutputMin,
            OutputMax = driven.Options.OutputMax,
            OutputRate = driven.Options.OutputRate,
            Amplitude = Elementary.Min(Signal.ToPercent(amplitude), room / (4 * pair.Model.Magnitude(path, Elementary.Pi / halfCycle))),
            Limit = room / 2,
            Timeout = driven.Options.Timeout,
        };
        Loop = new ExperimentLoop(options, Middle + (_sign * _sensed.Deviation), driven.Output, LoopPair.UnusedRecord) { Holding = driven.Holding };
        Loop.Sensor.Noise = _sensed.Sensor.Noise;
        Loop.Sensor.Resolution = _sensed.Sensor.Resolution;
        Loop.Arrival.ResponseScans = Loop.ToScans(halfCycle);
        Loop.Arrival.Side = Loop.Deviation > 0 ? -1 : 1;
        Loop.Arrival.IsAtRest = true;
        pair.Open(_output);
    }

    /// <summary>Begins a scan.</summary>
    public void Sense()
    {
        // The pair's own filter has removed the spikes. It also keeps the noise that the pulse test saw, which a relay's corners would inflate.
        Loop.Sensor.Previous = _sign * _sensed.Sensor.Previous;
        Loop.Sensor.Latest = Loop.Deviation = _sign * _sensed.Deviation;
        Loop.Scans++;
    }

    /// <summary>Ends a scan.</summary>
    public void Drive(int output) => _pair.Wanted[_output] = Loop.Drive(output);
}
