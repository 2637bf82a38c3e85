namespace NanoTune.Cli.Analysis;

/// <summary>One loop's robustness, with any other loop closed. A margin with no crossing to measure it at is infinite.</summary>
/// <param name="IsStable">Whether the whole closed system is stable. If not, the other figures promise nothing.</param>
/// <param name="Ms">The peak of the sensitivity 1/|1 + L|.</param>
/// <param name="GainMargin">The factor by which the gain may rise; under 1 if it must fall.</param>
/// <param name="PhaseMargin">In degrees.</param>
/// <param name="CrossoverFrequency">Where the phase margin is taken, in rad/s; NaN if the gain never crosses 1.</param>
internal sealed record Margins(bool IsStable, double Ms, double GainMargin, double PhaseMargin, double CrossoverFrequency)
{
    /// <summary>The Nyquist curve's least distance from −1.</summary>
    public double ModulusMargin => 1 / Ms;
}
