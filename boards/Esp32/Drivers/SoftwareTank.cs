using nanoFramework.Hardware.Esp32;
using NanoTune.Plants;

namespace NanoTune.Boards.Esp32;

/// <summary>A level rig simulated on the chip in real time, in place of a sensor and a pump.</summary>
internal sealed class SoftwareTank : IInput, IAnalogOutput
{
    private const int StepMicroseconds = 50_000;
    private const double NoisePercent = 0.1;

    // After a long stall the tank loses time, rather than stalling the scan again to catch up.
    private const int MostStepsPerRead = 40;

    private readonly LevelTank _tank = new();
    private readonly Sensor _sensor = new(NoisePercent);
    private long _simulatedMicroseconds = -1;

    public bool Sample(int now, int conversions) => false;

    public int Read(int channel)
    {
        long now = (long)HighResTimer.GetCurrent();
        if (_simulatedMicroseconds < 0)
        {
            _simulatedMicroseconds = now;
        }

        // Counting from the first scan, and to the nearest step, keeps a scan's jitter out of the level.
        long steps = (now - _simulatedMicroseconds + (StepMicroseconds / 2)) / StepMicroseconds;
        _simulatedMicroseconds += steps * StepMicroseconds;
        for (int i = 0; i < steps && i < MostStepsPerRead; i++)
        {
            _tank.Advance(StepMicroseconds / 1e6);
        }

        return _sensor.Read(_tank.GetMeasurement(0));
    }

    public void Write(int signal) => _tank.SetDrive(0, Signal.ToPercent(signal));
}
