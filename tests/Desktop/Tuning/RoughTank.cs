using NanoTune.Plants;

namespace NanoTune.Tests.Desktop.Tuning;

/// <summary>A linear tank that starts empty, with a dead zone in its pump or waves on its surface.</summary>
internal sealed class RoughTank(TransferFunction model) : IPlant
{
    private readonly LinearPlant _tank = new(model, restDrive: 0, restMeasurement: 0);
    private double _time;

    public double DeadZone { get; init; }

    public double RippleHeight { get; init; }

    public double RipplePeriod { get; init; } = 1;

    public int Channels => 1;

    public double GetMeasurement(int channel) => _tank.GetMeasurement(0) + (RippleHeight * Math.Sin(2 * Math.PI * _time / RipplePeriod));

    public double GetDrive(int channel) => _tank.GetDrive(0);

    public void SetDrive(int channel, double percent) => _tank.SetDrive(0, Math.Max(percent - DeadZone, 0));

    public void Advance(double seconds)
    {
        _time += seconds;
        _tank.Advance(seconds);
    }

    public void Settle(double first, double second) => _tank.Settle(first, second);

    public TransferFunction Linearize(int sensor, int actuator) => model;
}
