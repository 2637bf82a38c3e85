using NanoTune.Numerics;

namespace NanoTune.Firmware;

/// <summary>One of the board's outputs, with its trim and dead-zone compensation.</summary>
internal sealed class Actuator
{
    private const int SlopeBits = 24;

    private readonly IBoard _board;
    private readonly int _channel;
    private int _rest;
    private int _start;
    private long _slope;

    public Actuator(IBoard board, int channel)
    {
        _board = board;
        _channel = channel;
    }

    public void Configure(SettingValues values)
    {
        int number = _channel + 1;
        double low = values[number, LoopKey.ActuatorLow];
        double high = values[number, LoopKey.ActuatorHigh];
        double start = low + ((high - low) * values[number, LoopKey.ActuatorDeadZone] / 100);
        _rest = Signal.FromPercent(low);
        _start = Signal.FromPercent(start);
        _slope = (long)Elementary.Floor((Signal.FromPercent(high) - _start) / (double)Signal.Span * (1 << SlopeBits));
    }

    /// <summary>Drives an output from 0 to 100 %. At 0 the dead zone is not applied, so that the pump really stops.</summary>
    public void Write(int output) => _board.WriteOutput(_channel, output == 0 ? _rest : _start + (int)((output * _slope) >> SlopeBits));
}
