using System;
using NanoTune.Control;

namespace NanoTune.Benchmarks;

/// <summary>Times the unit and our PID in short interleaved batches, and keeps the fastest of each. A tick is 100 ns.</summary>
internal sealed class PidTimer
{
    private const int Steps = 500;
    private const int BatchesPerSample = 10;
    private const int Middle = 50 * Signal.Percent;
    private const int Ripple = Signal.Percent / 16;

    private readonly PlainPid _plain = new();
    private readonly Pid _pid = new(new PidGains { Kp = 2, Ti = 10, Td = 1, Tf = 0.2, Ty = 0.1, B = 0.7, C = 0.1 }, 0.1) { Setpoint = Middle };
    private long _emptyTicks = long.MaxValue;
    private long _plainTicks = long.MaxValue;
    private long _freeTicks = long.MaxValue;
    private long _limitedTicks = long.MaxValue;

    public double TicksPerUnit => (_plainTicks - _emptyTicks) / (double)Steps;

    public double FreeStep => InUnits(_freeTicks);

    public double LimitedStep => InUnits(_limitedTicks);

    /// <summary>Call this now and then over a long run, so that some batches meet a quiet host.</summary>
    public void Sample()
    {
        _pid.SetLimits(5 * Signal.Percent, 95 * Signal.Percent, 10 * Signal.Percent);
        for (int batch = 0; batch < BatchesPerSample; batch++)
        {
            _emptyTicks = Least(_emptyTicks, TimeEmptyLoop());
            _plainTicks = Least(_plainTicks, TimePlain(_plain, 50.0625f, 49.9375f));
            _pid.Start(Middle, Middle);
            _freeTicks = Least(_freeTicks, Time(_pid, Middle + Ripple, Middle - Ripple));
            _pid.Start(Middle / 2, Signal.Span);
            _limitedTicks = Least(_limitedTicks, Time(_pid, (Middle / 2) + Ripple, (Middle / 2) - Ripple));
        }
    }

    private static long Least(long a, long b) => a < b ? a : b;

    private static long TimeEmptyLoop()
    {
        long start = DateTime.UtcNow.Ticks;
        for (int i = 0; i < Steps; i += 2)
        {
        }

        return DateTime.UtcNow.Ticks - start;
    }

    private static long TimePlain(PlainPid pid, float high, float low)
    {
        long start = DateTime.UtcNow.Ticks;
        for (int i = 0; i < Steps; i += 2)
        {
            pid.Step(high);
            pid.Step(low);
        }

        return DateTime.UtcNow.Ticks - start;
    }

    private static long Time(Pid pid, int high, int low)
    {
        long start = DateTime.UtcNow.Ticks;
        for (int i = 0; i < Steps; i += 2)
        {
            pid.Step(high);
            pid.Step(low);
        }

        return DateTime.UtcNow.Ticks - start;
    }

    private double InUnits(long ticks) => (ticks - _emptyTicks) / (double)(_plainTicks - _emptyTicks);
}
