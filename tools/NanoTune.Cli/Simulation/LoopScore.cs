using System.Numerics;
using NanoTune.Boards.Virtual;
using NanoTune.Cli.Analysis;

namespace NanoTune.Cli.Simulation;

/// <summary>How one loop's gains do on the true plant. Gains that are unstable or not in use get no step tests.</summary>
internal sealed record LoopScore(Margins Margins, IReadOnlyList<Complex> Nyquist, StepTest? Setpoint, StepTest? Load)
{
    /// <summary>Scores each loop. The step tests use up the rig. With an <paramref name="inner"/> loop, it stands for the second.</summary>
    public static LoopScore[] Of(LoopAnalysis analysis, VirtualRig rig, bool inUse, LoopAnalysis? inner = null) =>
    [
        .. Enumerable.Range(0, rig.Plant.Channels).Select(loop => loop == 1 && inner is not null
            ? new LoopScore(inner.GetMargins(), [.. inner.Curve().Select(point => point.Value)], null, null)
            : new LoopScore(
                analysis.GetMargins(loop),
                [.. analysis.Curve(loop).Select(point => point.Value)],
                inUse && analysis.IsStable ? StepTest.OfSetpoint(rig, loop) : null,
                inUse && analysis.IsStable ? StepTest.OfLoad(rig, loop) : null)),
    ];
}
