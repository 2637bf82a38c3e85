using NanoTune.Firmware;

namespace NanoTune.Benchmarks;

/// <summary>Makes a scenario's calls into the firmware, and measures something about them.</summary>
internal abstract class Probe
{
    /// <summary>The plant exists, and the board and the firmware do not yet.</summary>
    public virtual void Begin()
    {
    }

    public abstract void Scan(Device device);

    public virtual bool Work(Device device) => device.Work();

    public virtual void End()
    {
    }
}
