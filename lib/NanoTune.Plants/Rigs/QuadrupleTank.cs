using System;
using NanoTune.Numerics;

namespace NanoTune.Plants;

/// <summary>
/// Johansson, "The quadruple-tank process", equation 1, with pump lag, pipe delay and overflow. Each pump sends its split to
/// its own lower tank, and the rest to the tank above the other. The sensors span the 20 cm of the lower tanks and the drives
/// 0 to 10 V, so gains in %/% equal the paper's in V/V. It starts at rest.
/// </summary>
public sealed class QuadrupleTank : IPlant
{
    private const double Height = 20;
    private const double FullVolts = 10;
    private const double NominalLevel = 62.5;

    // With splits that sum to 1, the two levels cannot be chosen apart.
    private const double SingularSplits = 1e-9;

    private readonly double[] _splits;
    private readonly Pump[] _pumps;
    private readonly Vessel[] _tanks;

    /// <summary>A rig with any splits, from 0 to 1, whose pumps run alike and hold the fuller lower tank at 12.5 cm. Times are in seconds.</summary>
    public QuadrupleTank(double split1, double split2, double pumpLag = 2, double pipeDelay = 1)
        : this(split1, split2, 3.33, 3.35, pumpLag, pipeDelay)
    {
        double share1 = (split1 + 1 - split2) / _tanks[0].HoldingFlow(NominalLevel);
        double share2 = (split2 + 1 - split1) / _tanks[1].HoldingFlow(NominalLevel);
        double flow = 1 / Elementary.Max(share1, share2);
        SettleAtFlows(flow, flow);
    }

    private QuadrupleTank(double split1, double split2, double flowPerVolt1, double flowPerVolt2, double pumpLag, double pipeDelay)
    {
        if (Elementary.Clamp(split1, 0, 1) != split1 || Elementary.Clamp(split2, 0, 1) != split2)
        {
            throw new ArgumentException("A split must be from 0 to 1.");
        }

        _splits = new[] { split1, split2 };
        _pumps = new[] { new Pump(FullVolts * flowPerVolt1, pumpLag, pipeDelay), new Pump(FullVolts * flowPerVolt2, pumpLag, pipeDelay) };
        _tanks = new[] { new Vessel(28, 0.071, Height), new Vessel(32, 0.057, Height), new Vessel(28, 0.071, Height), new Vessel(32, 0.057, Height) };
    }

    /// <inheritdoc/>
    public int Channels => 2;

    /// <summary>Whether the splits sum to under 1, so that each pump mostly fills the other's tank and the right pairing is crossed.</summary>
    public bool IsNonMinimumPhase => _splits[0] + _splits[1] < 1;

    /// <summary>The share of tank 3's outflow, from 0 to 1, that goes to the basin instead of tank 1: the disturbance of Ionescu and others.</summary>
    public double Diverted { get; set; }

    /// <summary>The paper's minimum-phase operating point.</summary>
    public static QuadrupleTank MinimumPhase(double pumpLag = 2, double pipeDelay = 1) => AtVolts(0.70, 0.60, 3.33, 3.35, 3.00, pumpLag, pipeDelay);

    /// <summary>The paper's non-minimum-phase operating point.</summary>
    public static QuadrupleTank NonMinimumPhase(double pumpLag = 2, double pipeDelay = 1) => AtVolts(0.43, 0.34, 3.14, 3.29, 3.15, pumpLag, pipeDelay);

    /// <summary>Tank 1 to 4. Tanks 1 and 2 are measured; 3 drains into 1, and 4 into 2.</summary>
    public Vessel GetTank(int number) => _tanks[number - 1];

    /// <inheritdoc/>
    public double GetMeasurement(int channel) => _tanks[channel].Percent;

    /// <inheritdoc/>
    public double GetDrive(int channel) => _pumps[channel].Drive;

    /// <inheritdoc/>
    public void SetDrive(int channel, double percent) => _pumps[channel].Drive = percent;

    /// <inheritdoc/>
    public void Advance(double seconds)
    {
        int count = Substeps.Count(seconds, Vessel.LongestStep);
        double step = seconds / count;
        for (int i = 0; i < count; i++)
        {
            double flow1 = _pumps[0].Advance(step);
            double flow2 = _pumps[1].Advance(step);
            _tanks[0].Advance((_splits[0] * flow1) + ((1 - Diverted) * _tanks[2].Advance((1 - _splits[1]) * flow2, step)), step);
            _tanks[1].Advance((_splits[1] * flow2) + _tanks[3].Advance((1 - _splits[0]) * flow1, step), step);
        }
    }

    /// <inheritdoc/>
    public void Settle(double first, double second)
    {
        double inflow1 = _tanks[0].HoldingFlow(first);
        double inflow2 = _tanks[1].HoldingFlow(second);
        double determinant = (Share(0, 0) * Share(1, 1)) - (Share(0, 1) * Share(1, 0));
        if (Elementary.Abs(determinant) < SingularSplits)
        {
            SettleAtFlows((inflow1 + inflow2) / 2, (inflow1 + inflow2) / 2);
            return;
        }

        SettleAtFlows(((Share(1, 1) * inflow1) - (Share(0, 1) * inflow2)) / determinant, ((Share(0, 0) * inflow2) - (Share(1, 0) * inflow1)) / determinant);
    }

    /// <inheritdoc/>
    public TransferFunction Linearize(int sensor, int actuator)
    {
        TransferFunction path = _pumps[actuator].Linearize(Share(sensor, actuator)).Times(_tanks[sensor].Linearize());
        return sensor == actuator ? path : path.WithLag(_tanks[sensor + 2].Lag);
    }

    private static QuadrupleTank AtVolts(double split1, double split2, double flowPerVolt1, double flowPerVolt2, double volts, double pumpLag, double pipeDelay)
    {
        QuadrupleTank rig = new(split1, split2, flowPerVolt1, flowPerVolt2, pumpLag, pipeDelay);
        rig.SettleAtFlows(volts * flowPerVolt1, volts * flowPerVolt2);
        return rig;
    }

    // How much of a pump's flow ends up in a lower tank.
    private double Share(int tank, int pump) =>
        tank == pump ? _splits[pump] : (1 - _splits[pump]) * (tank == 0 ? 1 - Diverted : 1) / (1 + _tanks[tank + 2].Leak);

    private void SettleAtFlows(double flow1, double flow2)
    {
        flow1 = _pumps[0].Settle(flow1);
        flow2 = _pumps[1].Settle(flow2);
        _tanks[0].Settle((_splits[0] * flow1) + ((1 - Diverted) * _tanks[2].Settle((1 - _splits[1]) * flow2)));
        _tanks[1].Settle((_splits[1] * flow2) + _tanks[3].Settle((1 - _splits[0]) * flow1));
    }
}
