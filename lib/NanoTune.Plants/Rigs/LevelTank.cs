using NanoTune.Numerics;

namespace NanoTune.Plants;

/// <summary>One tank of Quanser's coupled-tanks rig, 30 cm high, and its 12 V pump. It starts empty, with the pump stopped.</summary>
public sealed class LevelTank : IPlant
{
    private const double TankDiameter = 4.445;
    private const double OutletDiameter = 0.47625;
    private const double Height = 30;
    private const double FullFlow = 3.3 * 12;

    /// <summary>The lag and the delay are in seconds, and the dead zone in percent. Their defaults are our own, typical of small rigs.</summary>
    public LevelTank(double pumpLag = 1, double pipeDelay = 1, double deadZone = 10)
    {
        Pump = new Pump(FullFlow, pumpLag, pipeDelay, deadZone);
        Tank = new Vessel(Elementary.Pi / 4 * TankDiameter * TankDiameter, Elementary.Pi / 4 * OutletDiameter * OutletDiameter, Height);
    }

    /// <summary>The pump.</summary>
    public Pump Pump { get; }

    /// <summary>The tank.</summary>
    public Vessel Tank { get; }

    /// <inheritdoc/>
    public int Channels => 1;

    /// <inheritdoc/>
    public double GetMeasurement(int channel) => Tank.Percent;

    /// <inheritdoc/>
    public double GetDrive(int channel) => Pump.Drive;

    /// <inheritdoc/>
    public void SetDrive(int channel, double percent) => Pump.Drive = percent;

    /// <inheritdoc/>
    public void Advance(double seconds)
    {
        int count = Substeps.Count(seconds, Vessel.LongestStep);
        double step = seconds / count;
        for (int i = 0; i < count; i++)
        {
            Tank.Advance(Pump.Advance(step), step);
        }
    }

    /// <inheritdoc/>
    public void Settle(double first, double second) => Tank.Settle(Pump.Settle(Tank.HoldingFlow(first)));

    /// <inheritdoc/>
    public TransferFunction Linearize(int sensor, int actuator) => Pump.Linearize(1).Times(Tank.Linearize());
}
