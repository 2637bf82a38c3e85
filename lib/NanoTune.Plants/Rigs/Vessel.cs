using NanoTune.Numerics;

namespace NanoTune.Plants;

/// <summary>An upright tank that drains through an orifice by Torricelli's law. Lengths are in cm, and flows in cm³/s.</summary>
public sealed class Vessel
{
    /// <summary>The longest step, in seconds, over which the midpoint rule is as good as exact for bench-top tanks.</summary>
    internal const double LongestStep = 0.25;

    private const double TwiceGravity = 2 * 981;

    // The outflow has no finite slope in an empty tank.
    private const double LowestLinearLevel = 0.01;

    private readonly double _area;
    private readonly double _outletArea;
    private double _restLevel;

    internal Vessel(double area, double outletArea, double height)
    {
        _area = area;
        _outletArea = outletArea;
        Height = height;
        _restLevel = height / 2;
    }

    /// <summary>The height of the rim, which is also the sensor's span.</summary>
    public double Height { get; }

    /// <summary>The water's level.</summary>
    public double Level { get; private set; }

    /// <summary>The level in percent of the height.</summary>
    public double Percent => 100 * Level / Height;

    /// <summary>The area of a leak in the floor, as a share of the outlet's. Its water is lost to the basin.</summary>
    public double Leak { get; set; }

    /// <summary>How much has run over the rim, in cm³.</summary>
    public double Spilled { get; private set; }

    /// <summary>The time constant about the level of rest, in seconds.</summary>
    internal double Lag => 2 * _area * LinearLevel / Drain(LinearLevel);

    private double LinearLevel => Elementary.Max(_restLevel, LowestLinearLevel);

    /// <summary>The inflow that holds the level at <paramref name="percent"/> of the height.</summary>
    internal double HoldingFlow(double percent) => Drain(Height * percent / 100);

    /// <summary>Rests at the level that this inflow holds, and gives the flow through the outlet.</summary>
    internal double Settle(double inflow)
    {
        double speed = inflow / (_outletArea * (1 + Leak));
        Level = Elementary.Min(speed * speed / TwiceGravity, Height);
        _restLevel = Level;
        return Drain(Level) / (1 + Leak);
    }

    /// <summary>Gives the mean flow through the outlet during the step.</summary>
    internal double Advance(double inflow, double seconds)
    {
        double rise = seconds / _area;
        double midway = Elementary.Min(Level + (0.5 * rise * (inflow - Drain(Level))), Height);

        // A tank that empties during the step gives up what it has, and no more.
        double available = inflow + (Level / rise);
        double drain = midway < 0 ? available : Elementary.Min(Drain(midway), available);
        double level = Level + (rise * (inflow - drain));
        Spilled += _area * Elementary.Max(level - Height, 0);
        Level = Elementary.Clamp(level, 0, Height);
        return drain / (1 + Leak);
    }

    /// <summary>From the inflow to the level in percent.</summary>
    internal TransferFunction Linearize() => TransferFunction.FirstOrder(100 * Lag / (_area * Height), Lag);

    private double Drain(double level) => _outletArea * (1 + Leak) * Elementary.Sqrt(TwiceGravity * level);
}
