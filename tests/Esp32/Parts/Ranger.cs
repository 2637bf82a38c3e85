using System;

namespace NanoTune.Tests.Esp32;

/// <summary>An HC-SR04 or a JSN-SR04T, with its trigger on GPIO14.</summary>
internal sealed class Ranger
{
    private const int BurstMicroseconds = 450;
    private const int ShortestTriggerMicroseconds = 20;

    private readonly Pad _echo;
    private long _triggeredAt;
    private long _busyUntil;

    /// <param name="centimetres">The distance at each ping, or NaN for no echo.</param>
    public Ranger(int echoPin, Func<double> centimetres)
    {
        _echo = Chip.Pad(echoPin);
        Centimetres = centimetres;
        Chip.Pad(14).OnChange += Trigger;
    }

    public Func<double> Centimetres { get; set; }

    public bool IsPlugged { get; set; } = true;

    /// <summary>How long the echo pin stays high when nothing is heard: 38 ms, or 60 for the JSN-SR04T.</summary>
    public int SilenceMicroseconds { get; set; } = 38_000;

    public long ShortestCycle { get; private set; } = long.MaxValue;

    private void Trigger()
    {
        long now = Chip.Microseconds;
        if (Chip.Pad(14).Level == 1)
        {
            ShortestCycle = _triggeredAt == 0 ? ShortestCycle : Math.Min(ShortestCycle, now - _triggeredAt);
            _triggeredAt = now;
        }
        else if (IsPlugged && now - _triggeredAt >= ShortestTriggerMicroseconds && now > _busyUntil)
        {
            // The data sheet's rule, 58 µs a centimetre, to one more digit.
            double distance = Centimetres();
            _busyUntil = now + BurstMicroseconds + (double.IsNaN(distance) ? SilenceMicroseconds : (long)(distance * 58.3));
            _echo.Edges.Add(now + BurstMicroseconds);
            _echo.Edges.Add(_busyUntil);
        }
    }
}
