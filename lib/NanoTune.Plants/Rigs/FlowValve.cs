using System;
using NanoTune.Numerics;

namespace NanoTune.Plants;

/// <summary>
/// The flow loop of Sayedain and Boiko, "Optimal PI tuning rules for flow loop", equations 1 to 5: an I/P transducer, an air line,
/// a spring-and-diaphragm actuator and a linear valve, with 0.5 s of dead time. Units are SI. It starts at rest, half open.
/// </summary>
/// <remarks>
/// The stem's speed settles in under a millisecond, and the air flow has infinite slope at equal pressures. Both are stepped
/// implicitly, in closed form, so that steps of 10 ms are stable for any chamber and tube.
/// </remarks>
public sealed class FlowValve : IPlant
{
    /// <summary>The actuator's volume with the valve shut, in m³. The paper omits it; at this one the tube's size matters, as it does there.</summary>
    public const double AssumedChamberVolume = 0.01;

    /// <summary>The paper's dead time, in seconds.</summary>
    public const double PapersDeadTime = 0.5;

    // Section VI.
    private const double Stroke = 0.042;
    private const double DiaphragmArea = 0.0028;
    private const double MiddleTubeArea = 0.00001963;
    private const double SpringRate = 5200;
    private const double Mass = 1.36;
    private const double PapersFriction = 2425;
    private const double Psi = 6894.757;
    private const double PressurePerPercent = 12 * Psi / 100;

    // Also assumed: the discharge coefficient, air at 293 K, and a spring preloaded to open at 3 psi.
    private const double DischargeCoefficient = 0.8;
    private const double GasConstantTimesTemperature = 287.05 * 293;
    private const double OpeningPressure = 101325 + (3 * Psi);

    private const double Gamma = 1.4;
    private const double CriticalRatio = 0.528282;
    private const double LargestDistinctRatio = 1 - 1e-6;
    private const double StaticGain = 100 * PressurePerPercent * DiaphragmArea / (SpringRate * Stroke);
    private const double LongestStep = 0.01;

    private readonly double _tubeArea;
    private readonly double _chamberVolume;
    private readonly double _deadTime;
    private readonly double _friction;
    private readonly DelayLine _delay;
    private double _drive;
    private double _position;
    private double _speed;
    private double _pressure;

    /// <summary>A valve whose air line has <paramref name="tube"/> times the paper's middle area: 0.5 stands for a large valve, and 2 for a small one.</summary>
    /// <remarks><paramref name="friction"/> is a multiple of the paper's, which gives the stem a lag of 0.47 s.</remarks>
    public FlowValve(double tube = 1, double chamberVolume = AssumedChamberVolume, double deadTime = PapersDeadTime, double friction = 1)
    {
        if (tube <= 0 || chamberVolume <= 0 || friction <= 0 || deadTime < 0)
        {
            throw new ArgumentException("The tube, the volume and the friction must be positive, and the dead time not negative.");
        }

        _tubeArea = tube * MiddleTubeArea * DischargeCoefficient;
        _chamberVolume = chamberVolume;
        _deadTime = deadTime;
        _friction = friction * PapersFriction;
        _delay = new DelayLine(deadTime);
        Settle(50, 0);
    }

    /// <inheritdoc/>
    public int Channels => 1;

    /// <inheritdoc/>
    public double GetMeasurement(int channel) => 100 * _position / Stroke;

    /// <inheritdoc/>
    public double GetDrive(int channel) => _drive;

    /// <inheritdoc/>
    public void SetDrive(int channel, double percent) => _drive = percent;

    /// <inheritdoc/>
    public void Advance(double seconds)
    {
        int count = Substeps.Count(seconds, LongestStep);
        double step = seconds / count;
        for (int i = 0; i < count; i++)
        {
            _delay.Push(Elementary.Clamp(_drive, 0, 100), step);
            double before = _pressure;
            MoveAir(OpeningPressure + (PressurePerPercent * _delay.Mean), step);
            MoveStem(0.5 * (before + _pressure), step);
        }
    }

    /// <inheritdoc/>
    public void Settle(double first, double second)
    {
        double opening = Elementary.Clamp(first, 0, 100);
        _drive = opening / StaticGain;
        _position = Stroke * opening / 100;
        _speed = 0;
        _pressure = OpeningPressure + (PressurePerPercent * _drive);
        _delay.Fill(_drive);
    }

    /// <summary>The limit for small signals, which the air line passes at once. Larger ones lag more, and more so through a narrow tube.</summary>
    public TransferFunction Linearize(int sensor, int actuator) =>
        new(new[] { StaticGain }, new[] { Mass / SpringRate, _friction / SpringRate, 1 }, _deadTime);

    // Equations 3 and 4, as mass flow over the root of the pressure difference, which is smooth where the flow itself is not.
    private double Conductance(double upstream, double downstream)
    {
        double ratio = Elementary.Min(downstream / upstream, LargestDistinctRatio);
        double subsonic = Elementary.Max(ratio, CriticalRatio);
        double density = Elementary.Pow(subsonic, 1 / Gamma);
        double flowFunction = 2 * Gamma / (Gamma - 1) * density * (density - subsonic);
        return _tubeArea * Elementary.Sqrt(upstream * flowFunction / (GasConstantTimesTemperature * (1 - ratio)));
    }

    // A backward Euler step of the pressure, which is a quadratic in the root of the difference that remains.
    private void MoveAir(double supply, double step)
    {
        double perVolume = step / (_chamberVolume + (DiaphragmArea * _position));
        double difference = supply - _pressure + (perVolume * _pressure * DiaphragmArea * _speed);
        double half = 0.5 * perVolume * GasConstantTimesTemperature * Conductance(Elementary.Max(supply, _pressure), Elementary.Min(supply, _pressure));
        double root = Elementary.Sqrt((half * half) + Elementary.Abs(difference)) - half;
        _pressure = difference < 0 ? supply + (root * root) : supply - (root * root);
    }

    // Backward Euler for the fast speed, and the trapezoid rule for the slow spring.
    private void MoveStem(double pressure, double step)
    {
        double force = ((pressure - OpeningPressure) * DiaphragmArea) - (SpringRate * _position);
        double speed = ((Mass * _speed / step) + force) / ((Mass / step) + _friction + (0.5 * SpringRate * step));
        double position = Elementary.Clamp(_position + (step * speed), 0, Stroke);
        _speed = (position - _position) / step;
        _position = position;
    }
}
