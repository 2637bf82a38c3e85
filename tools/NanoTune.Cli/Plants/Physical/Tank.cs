using NanoTune.Plants;

namespace NanoTune.Cli.Plants.Physical;

/// <summary>A tank that drains as the root of its level. It starts empty.</summary>
/// <param name="lag">Its time constant when half full, in seconds.</param>
/// <param name="hold">The flow that keeps it half full.</param>
/// <param name="area">Its cross-section by level, as a share of that when half full.</param>
/// <param name="upper">A tank that takes the flow first, and drains into this one.</param>
internal sealed class Tank(double lag, double hold, Func<double, double> area, Tank? upper = null) : IProcess
{
    // The outflow has no finite slope in an empty tank.
    private const double LowestLinearLevel = 0.1;

    // The cone's apex and the sphere's poles lie this far outside the span.
    private const double ConeApex = 15;
    private const double SpherePole = 10;

    public double Measurement { get; private set; }

    /// <summary>The level at which it runs over.</summary>
    public double Rim { get; init; } = 100;

    public static double Cylinder(double level) => 1;

    public static double Cone(double level) => (level + ConeApex) * (level + ConeApex) / ((50 + ConeApex) * (50 + ConeApex));

    public static double Sphere(double level) =>
        (level + SpherePole) * (100 + SpherePole - level) / ((50 + SpherePole) * (50 + SpherePole));

    public double HoldingFlow(double measurement) => hold * Math.Sqrt(Math.Max(measurement, 0) / 50);

    public void Settle(double flow, double measurement)
    {
        upper?.Settle(flow, measurement);
        Measurement = 50 * flow * flow / (hold * hold);
    }

    public void Advance(double flow, double seconds) => Drain(upper?.Drain(flow, seconds) ?? flow, seconds);

    public TransferFunction Linearize()
    {
        TransferFunction own = TransferFunction.FirstOrder(2 * Math.Max(Measurement, LowestLinearLevel) / LinearOutflow(), LinearLag());
        return upper is null ? own : own.WithLag(upper.LinearLag());
    }

    private double LinearOutflow() => HoldingFlow(Math.Max(Measurement, LowestLinearLevel));

    private double LinearLag() => lag * area(Measurement) * LinearOutflow() / hold;

    private double Rise(double level, double surplus) => 100 * surplus / (hold * lag * area(level));

    // One step of the midpoint rule, which gives the mean outflow.
    private double Drain(double inflow, double seconds)
    {
        double midway = Math.Max(0, Measurement + (seconds / 2 * Rise(Measurement, inflow - HoldingFlow(Measurement))));
        double outflow = HoldingFlow(midway);
        Measurement = Math.Clamp(Measurement + (seconds * Rise(midway, inflow - outflow)), 0, Rim);
        return outflow;
    }
}
