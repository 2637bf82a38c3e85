using NanoTune.Firmware;

namespace NanoTune.Boards.Virtual;

/// <summary>A board that exists only in memory. Its owner sets the inputs, reads the outputs and moves the clock.</summary>
public sealed class VirtualBoard : IBoard
{
    private readonly int[] _inputs = new int[2];
    private readonly int[] _outputs = new int[2];
    private bool _keepAlive;

    /// <summary>A board with no links and no storage. Fit those before the firmware starts.</summary>
    public VirtualBoard(int loopCount = 2) => LoopCount = loopCount;

    /// <inheritdoc/>
    public string Name { get; set; } = "virtual";

    /// <inheritdoc/>
    public int LoopCount { get; }

    /// <inheritdoc/>
    public string[] Presets { get; set; } = new string[0];

    /// <inheritdoc/>
    public int Microseconds { get; set; }

    /// <inheritdoc/>
    public bool IsButtonDown { get; set; }

    /// <inheritdoc/>
    public bool IsStopDemanded { get; set; }

    /// <inheritdoc/>
    public ISerialLink? ConsoleLink { get; set; }

    /// <inheritdoc/>
    public ISerialLink? ModbusLink { get; set; }

    /// <inheritdoc/>
    public IStorage? Storage { get; set; }

    /// <summary>Whether the LED is lit.</summary>
    public bool IsLedLit { get; private set; }

    /// <summary>How often the dead-man pin has changed.</summary>
    public int KeepAliveEdges { get; private set; }

    /// <summary>Presents a <see cref="Signal"/>, or <see cref="Signal.Invalid"/>, at input 0 or 1.</summary>
    public void SetInput(int channel, int signal) => _inputs[channel] = signal;

    /// <summary>What output 0 or 1 is driven with, in percent.</summary>
    public double GetOutput(int channel) => Signal.ToPercent(_outputs[channel]);

    /// <inheritdoc/>
    public int ReadInput(int channel) => _inputs[channel];

    /// <inheritdoc/>
    public void WriteOutput(int channel, int signal) => _outputs[channel] = signal;

    /// <inheritdoc/>
    public void WriteLed(bool lit) => IsLedLit = lit;

    /// <inheritdoc/>
    public void WriteKeepAlive(bool level)
    {
        if (level != _keepAlive)
        {
            _keepAlive = level;
            KeepAliveEdges++;
        }
    }
}
