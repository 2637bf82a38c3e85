using NanoTune.Numerics;

namespace NanoTune.Firmware;

/// <summary>One of the board's outputs, with its safe value, trim and dead-zone compensation.</summary>
internal sealed class OutputChannel
{
    private const int SlopeBits = 24;

    private readonly IBoard _board;
    private readonly int _channel;
    private int _rest;
    private int _start;
    private long _slope;

    public OutputChannel(IBoard board, int channel)
    {
        _board = board;
        _channel = channel;
    }

    /// <summary>Where the output rests while no loop is live on it.</summary>
    public int Safe { get; private set; }

    /// <summary>Takes the settings, in which this loop drives it.</summary>
    public void Configure(SettingValues values, int loop)
    {
        int number = _channel + 1;
        double low = values[number, LoopKey.ActuatorLow];
        double high = values[number, LoopKey.ActuatorHigh];
        double start = low + ((high - low) * values[number, LoopKey.ActuatorDeadZone] / 100);
        _rest = Signal.FromPercent(low);
        _start = Signal.FromPercent(start);
        _slope = (long)Elementary.Floor((Signal.FromPercent(high) - _start) / (double)Signal.Span * (1 << SlopeBits));
        Safe = values.SignalOf(loop, LoopKey.OutputSafe);
    }

    /// <summary>Drives an output from 0 to 100 %. At 0 the dead zone is not applied, so that the pump really stops.</summary>
    public void Write(int output) => _board.WriteOutput(_channel, output == 0 ? _rest : _start + (int)((output * _slope) >> SlopeBits));
}
