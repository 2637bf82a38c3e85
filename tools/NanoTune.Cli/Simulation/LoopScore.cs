using System.Numerics;
using NanoTune.Boards.Virtual;
using NanoTune.Cli.Analysis;

namespace NanoTune.Cli.Simulation;

/// <summary>How one loop's gains do on the true plant. Gains that are unstable or not in use get no step tests.</summary>
internal sealed record LoopScore(Margins Margins, IReadOnlyList<Complex> Nyquist, StepTest? Setpoint, StepTest? Load)
{
    /// <summary>Scores each loop. The step tests use up the rig.</summary>
    public static LoopScore[] Of(LoopAnalysis analysis, VirtualRig rig, bool inUse) =>
    [
        .. Enumerable.Range(0, rig.Plant.Channels).Select(loop => new LoopScore(
            analysis.GetMargins(loop),
            [.. analysis.Curve(loop).Select(point => point.Value)],
            inUse && analysis.IsStable ? StepTest.OfSetpoint(rig, loop) : null,
            inUse && analysis.IsStable ? StepTest.OfLoad(rig, loop) : null)),
    ];
}
