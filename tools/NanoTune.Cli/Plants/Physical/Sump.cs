using NanoTune.Plants;

namespace NanoTune.Cli.Plants.Physical;

/// <summary>A pit that fills by itself and is pumped out: a reverse-acting integrator.</summary>
/// <param name="spanTime">The seconds in which full flow moves the level by its span.</param>
/// <param name="inflow">The mean inflow.</param>
/// <param name="level">The level at the start.</param>
/// <param name="wander">What is added to the inflow.</param>
internal sealed class Sump(double spanTime, double inflow, double level, ColouredNoise wander) : IProcess
{
    public double Measurement { get; private set; } = level;

    public double HoldingFlow(double measurement) => inflow;

    public void Settle(double flow, double measurement) => Measurement = measurement;

    public void Advance(double flow, double seconds) =>
        Measurement = Math.Clamp(Measurement + (100 * seconds / spanTime * (inflow + wander.Advance(seconds) - flow)), 0, 100);

    public TransferFunction Linearize() => TransferFunction.Integrator(-100 / spanTime);
}
