using System.Runtime.CompilerServices;
using NanoTune.Numerics;

namespace NanoTune.Firmware;

/// <summary>One of the board's outputs, with its safe value, and its trim and dead-zone compensation or its time proportioning.</summary>
internal sealed class OutputChannel
{
    private const int SlopeBits = 24;

    private readonly IBoard _board;
    private readonly int _channel;
    private TimeProportioner? _pulses;
    private int _rest;
    private int _restsUpTo;
    private int _start;
    private long _slope;

    // The outer loop of a cascade drives no actuator.
    private bool _isUnused;
    private bool _isUnchanged;

    public OutputChannel(IBoard board, int channel)
    {
        _board = board;
        _channel = channel;
    }

    /// <summary>1 or 2, as in the keys of its settings.</summary>
    public int Number => _channel + 1;

    /// <summary>Where the output rests while no loop is live on it.</summary>
    public int Safe { get; private set; }

    /// <summary>Takes the settings, in which this loop drives it.</summary>
    public void Configure(SettingValues values, int loop)
    {
        double low = values[Number, LoopKey.ActuatorLow];
        double high = values[Number, LoopKey.ActuatorHigh];
        double start = low + ((high - low) * values[Number, LoopKey.ActuatorDeadZone] / 100);
        _rest = Signal.FromPercent(low);
        _start = Signal.FromPercent(start);
        _slope = (long)Elementary.Floor((Signal.FromPercent(high) - _start) / (double)Signal.Span * (1 << SlopeBits));
        Safe = values.SignalOf(loop, LoopKey.OutputSafe);

        double window = values[Number, LoopKey.ActuatorWindow];
        _pulses = window == 0 ? null : _pulses ?? new TimeProportioner();
        _pulses?.Configure(window, values[Number, LoopKey.ActuatorMinTime], values.Period);
        _isUnused = loop == 1 && values.IsCascade;
        _restsUpTo = 0;
        if (_isUnused)
        {
            // Every output then gives the safe value's drive, by the scan's short path.
            _rest = Trim(Safe);
            _restsUpTo = int.MaxValue;
        }

        _isUnchanged = !_isUnused && _pulses == null && _rest == 0 && _start == 0 && _slope == 1 << SlopeBits;
    }

    /// <summary>One scan, with an output from 0 to 100 %. At 0 the dead zone is not applied, so that the pump really stops.</summary>
    public void Write(int output)
    {
        if (!_isUnchanged)
        {
            output = _pulses != null ? StepPulses(_pulses, output) : Trim(output);
        }

        _board.WriteOutput(_channel, output);
    }

    /// <summary>The same between two scans, when no time passes for a pulse.</summary>
    public void Refresh(int output) => _board.WriteOutput(_channel, _pulses == null ? Trim(output) : _pulses.IsOn ? Signal.Span : 0);

    /// <summary>Gives the safe value, and ends any pulse for it.</summary>
    public int MakeSafe()
    {
        _pulses?.Cut(Safe);
        return Safe;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private int StepPulses(TimeProportioner pulses, int output)
    {
        pulses.Step(_isUnused ? Safe : output);
        return pulses.IsOn ? Signal.Span : 0;
    }

    private int Trim(int output) => output <= _restsUpTo ? _rest : _start + (int)((output * _slope) >> SlopeBits);
}
