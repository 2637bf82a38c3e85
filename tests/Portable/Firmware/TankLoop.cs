using NanoTune.Boards.Virtual;

namespace NanoTune.Tests.Firmware;

/// <summary>A <see cref="ScriptedDevice"/> whose first loop drives a linear tank: a gain of 1.4, behind lags of 25 and 3 s.</summary>
public sealed class TankLoop
{
    public const double Gain = 1.4;

    private readonly MemoryStorage _storage = new();
    private double _flow;

    public TankLoop() => Restart();

    public ScriptedDevice Device { get; private set; }

    public double Level { get; private set; }

    public void Restart() => Device = new ScriptedDevice(_storage);

    public void Run(double seconds)
    {
        double period = Device.Device.Period;
        for (int scans = (int)((seconds / period) + 0.5); scans > 0; scans--)
        {
            Device.Read(Level);
            _flow += (Device.Output - _flow) * period / 3;
            Level += ((Gain * _flow) - Level) * period / 25;
        }
    }
}
