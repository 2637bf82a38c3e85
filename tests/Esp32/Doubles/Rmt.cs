using System;
using System.Collections;
using NanoTune.Tests.Esp32;

namespace nanoFramework.Hardware.Esp32.Rmt;

public sealed class RmtCommand
{
    public bool Level0 { get; internal set; }

    public ushort Duration0 { get; internal set; }

    public ushort Duration1 { get; internal set; }
}

/// <summary>By default it gives up on a pulse of 12 ms, which is an echo from 2 m, and a read waits for a second.</summary>
public sealed class ReceiverChannelSettings
{
    public ReceiverChannelSettings(int pinNumber) => PinNumber = pinNumber;

    public int PinNumber { get; }

    public byte ClockDivider { get; set; } = 80;

    public ushort IdleThreshold { get; set; } = 12_000;

    public TimeSpan ReceiveTimeout { get; set; } = new(TimeSpan.TicksPerSecond);
}

/// <summary>A recording starts at an edge, and can be read only once the pin has stood still, high or low, for the idle time.</summary>
public sealed class ReceiverChannel
{
    private const int DurationMask = 0x7FFF;

    private readonly ReceiverChannelSettings _settings;
    private readonly Pad _pad;
    private int _next = -1;

    public ReceiverChannel(ReceiverChannelSettings settings)
    {
        _settings = settings;
        _pad = Chip.Pad(settings.PinNumber);
    }

    public void Start(bool clearBuffer) => _next = clearBuffer || _next < 0 ? _pad.Edges.Count : _next;

    /// <summary>The oldest recording, newly allocated. With none, every thread waits out the timeout. An empty one is null too.</summary>
    public RmtCommand[]? GetAllItems()
    {
        if (_pad.Failure != null)
        {
            throw _pad.Failure;
        }

        ArrayList edges = _pad.Edges;
        int first = _next;
        int last = first;
        while (last >= 0 && last + 1 < edges.Count && Ticks((long)edges[last + 1]! - (long)edges[last]!) <= _settings.IdleThreshold)
        {
            last++;
        }

        if (first < 0 || first == edges.Count || Ticks(Chip.Microseconds - (long)edges[last]!) <= _settings.IdleThreshold)
        {
            Chip.Block(_settings.ReceiveTimeout.Ticks / 10);
            return null;
        }

        _next = last + 1;
        RmtCommand[] items = new RmtCommand[(last - first + 1) / 2];
        for (int i = 0; i < items.Length; i++)
        {
            int at = first + (2 * i);
            items[i] = new RmtCommand { Level0 = at % 2 == 0, Duration0 = Duration(at, last), Duration1 = Duration(at + 1, last) };
            Chip.Allocations++;
        }

        return items.Length == 0 ? null : items;
    }

    private long Ticks(long microseconds) => microseconds * 80 / _settings.ClockDivider;

    private ushort Duration(int edge, int last) =>
        (ushort)(edge < last ? Ticks((long)_pad.Edges[edge + 1]! - (long)_pad.Edges[edge]!) & DurationMask : 0);
}
