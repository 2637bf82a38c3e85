using NanoTune.Cli.Analysis;
using NanoTune.Cli.Simulation;
using NanoTune.Control;

namespace NanoTune.Cli.Bench.Rigs;

/// <summary>How one rig's tune went. Times are in seconds, and an unstable loop's Ms is infinite.</summary>
internal sealed record RigScore(DrawnRig Rig, string Status, string Reason)
{
    public IReadOnlyList<Assignment> Parameters { get; init; } = [];

    public double Duration { get; init; }

    /// <summary>The time to reach the setpoint at full drive, plus 3.5 ultimate periods.</summary>
    public double Floor { get; init; }

    /// <summary>The true measurement's peak, in percent.</summary>
    public double Highest { get; init; }

    /// <summary>Null unless they were applied.</summary>
    public PidGains? Gains { get; init; }

    /// <summary>On the true plant, with half a scan and half the sensor's interval as dead time.</summary>
    public double Ms { get; init; } = double.NaN;

    /// <summary>Likewise on the <see cref="SampledLoop"/>.</summary>
    public double SampledMs { get; init; } = double.NaN;

    /// <summary>Whether the loop was still in auto, with the new gains, when the run ended.</summary>
    public bool IsKept { get; init; }

    public bool IsApplied => Gains is not null;

    public bool IsSuccess => IsKept && Ms <= RigRun.SuccessfulMs;

    public bool IsUnstable => double.IsPositiveInfinity(SampledMs);

    /// <summary>The Ms above which the method's loops count as ringing.</summary>
    public double RingingMs { get; init; } = SampledLoop.RingingMs;

    public bool IsRinging => SampledMs > RingingMs && !IsUnstable;

    public double TimeOverFloor => IsApplied ? Duration / Floor : double.NaN;

    public double IntegralGain => Gains is { Ti: > 0 } gains ? gains.Kp / gains.Ti : double.NaN;

    public string Outcome => !IsApplied ? $"{Status} {Reason}" : IsKept ? Status : "applied, not kept";
}
