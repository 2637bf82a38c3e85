using NanoTune.Plants;

namespace NanoTune.Cli.Plants.Physical;

/// <summary>What an actuator feeds. A flow is a share of the actuator's full flow, and a measurement is in percent of span.</summary>
internal interface IProcess
{
    double Measurement { get; }

    /// <summary>The steady flow that holds a measurement.</summary>
    double HoldingFlow(double measurement);

    /// <summary>Rests under a steady flow. A process that rests at any measurement takes the one given.</summary>
    void Settle(double flow, double measurement);

    void Advance(double flow, double seconds);

    /// <summary>From the flow to the measurement, about the present one.</summary>
    TransferFunction Linearize();
}
