using NanoTune.Experiments;
using NanoTune.Tuning;

namespace NanoTune.Pairs;

/// <summary>One path of a pair, from any output to any deviation, as the single loop that a relay expects.</summary>
internal sealed class PathLoop
{
    public readonly ExperimentLoop Loop;

    private readonly LoopPair _pair;
    private readonly ExperimentLoop _sensed;
    private readonly int _output;
    private readonly int _sign;

    /// <summary>Opens the path's output. A half cycle of about <paramref name="halfCycleScans"/> is expected, or for 0 what the model suggests.</summary>
    public PathLoop(LoopPair pair, int path, int halfCycleScans)
    {
        _pair = pair;
        _sensed = pair.Loops[path / 2];
        _output = path % 2;
        _sign = pair.Model.Gains[path] < 0 ? -1 : 1;
        ExperimentLoop driven = pair.Loops[_output];
        TuneOptions options = new()
        {
            Period = pair.Period,
            Setpoint = 0,
            OutputMin = driven.Options.OutputMin,
            OutputMax = driven.Options.OutputMax,
            OutputRate = driven.Options.OutputRate,
            Amplitude = Signal.ToPercent(pair.Amplitudes[_output]),
            Limit = Signal.ToPercent(Signal.Clamp(pair.Room(path / 2), Signal.Percent, _sensed.Limit)),
            Timeout = driven.Options.Timeout,
        };
        Loop = new ExperimentLoop(options, _sign * _sensed.Deviation, driven.Output, LoopPair.UnusedRecord) { Holding = driven.Holding };
        Loop.Sensor.Noise = _sensed.Sensor.Noise;
        Loop.Sensor.Resolution = _sensed.Sensor.Resolution;

        Identification.ProcessModel shape = pair.Model.Shapes[path];
        Loop.Arrival.ResponseScans = halfCycleScans != 0 ? halfCycleScans : Loop.ToScans(3 * (shape.DeadTime + (shape.A2 / shape.A1) + pair.Period));
        Loop.Arrival.Side = Loop.Deviation > 0 ? -1 : 1;
        Loop.Arrival.IsAtRest = true;
        pair.Open(_output);
    }

    /// <summary>Begins a scan.</summary>
    public void Sense() => Loop.Sense(_sign * _sensed.Deviation);

    /// <summary>Ends a scan.</summary>
    public void Drive(int output) => _pair.Wanted[_output] = Loop.Drive(output);
}
