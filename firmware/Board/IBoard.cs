namespace NanoTune.Firmware;

/// <summary>Everything the firmware knows about hardware. No member may block, and none that a scan uses may allocate.</summary>
public interface IBoard
{
    /// <summary>The profile's name, such as <c>level</c>.</summary>
    string Name { get; }

    /// <summary>How many loops are wired, 1 or 2. Channels beyond these are never read or written.</summary>
    int LoopCount { get; }

    /// <summary>Console lines, such as <c>set period 0.05</c>, that fit the defaults to this rig. Stored settings override them.</summary>
    string[] Presets { get; }

    /// <summary>A monotonic clock. It may wrap: only differences are used.</summary>
    int Microseconds { get; }

    /// <summary>The button's level, not debounced.</summary>
    bool IsButtonDown { get; }

    /// <summary>Whether the float switch or stop input demands a stop; false where none is wired.</summary>
    bool IsStopDemanded { get; }

    /// <summary>The console's serial link, if there is one.</summary>
    ISerialLink? ConsoleLink { get; }

    /// <summary>The Modbus serial link, if there is one.</summary>
    ISerialLink? ModbusLink { get; }

    /// <summary>Where settings survive a power cut, if anywhere.</summary>
    IStorage? Storage { get; }

    /// <summary>Reads input 0 or 1 as a <see cref="Signal"/> in percent of the converter's range, or <see cref="Signal.Invalid"/>.</summary>
    int ReadInput(int channel);

    /// <summary>Drives output 0 or 1 with a <see cref="Signal"/> from 0 to 100 % of the driver's range.</summary>
    void WriteOutput(int channel, int signal);

    /// <summary>Lights the LED or puts it out.</summary>
    void WriteLed(bool lit);

    /// <summary>Sets the dead-man pin, whose edges keep the actuators enabled.</summary>
    void WriteKeepAlive(bool level);
}
