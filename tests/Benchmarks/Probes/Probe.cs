using NanoTune.Firmware;

namespace NanoTune.Benchmarks;

/// <summary>Makes a scenario's calls into the firmware. Its subclasses measure something about them.</summary>
internal class Probe
{
    /// <summary>The board and the firmware do not exist yet.</summary>
    public virtual void Begin()
    {
    }

    public virtual void Scan(Device device) => device.Scan();

    public virtual bool Work(Device device) => device.Work();

    public virtual void End()
    {
    }
}
