using NanoTune.Cli.Analysis;
using NanoTune.Control;

namespace NanoTune.Cli.Valve;

/// <summary>A tune of a <see cref="ValveLoop"/>, and the setpoint step under its gains.</summary>
/// <param name="Gains">What the firmware computed.</param>
/// <param name="Cycle">The period of its test, in seconds.</param>
/// <param name="IsApplied">False if the firmware judged the gains unsafe.</param>
/// <param name="Response">The flow's change at each scan, in percent.</param>
/// <param name="Metrics">The step's figures.</param>
internal sealed record ValveTune(PidGains Gains, double Cycle, bool IsApplied, double[] Response, StepMetrics Metrics);
