using System.Runtime.CompilerServices;
using NanoTune.Numerics;

namespace NanoTune.Firmware;

/// <summary>Watches a loop in auto for swings that do not die away, for as long as it runs, in fixed memory.</summary>
/// <remarks>
/// It watches the output, since a tight loop can slam its pump to and fro while the level hardly leaves the noise. One watch sees every
/// scan, for swings up to the scan rate. Another sees means of several, in which noise no longer hides a slower rhythm.
/// </remarks>
internal sealed class OscillationAlarm
{
    /// <summary>The scan calls <see cref="Follow"/> only for an output outside this band, which a calm loop's never leaves.</summary>
    public int Low, Width;

    /// <summary>The scan adds each output to this.</summary>
    public int OutputSum;

    // A loop with a low gain swings its measurement widely with little output, so the least swing shrinks with kp.
    private const double LeastSwingPerGain = 5;
    private const double SmallestLeastSwing = 1;
    private const double LargestLeastSwing = 10;

    private readonly SwingWatch _everyScan = new();
    private readonly SwingWatch _averaged = new();
    private int _scansPerCheck;
    private int _checks;
    private int _setpoint;

    public bool IsRaised => _everyScan.IsSustained || _averaged.IsSustained;

    public void Configure(SettingValues values, int loop)
    {
        _scansPerCheck = TripDelay.ScansPerCheck(values);
        int leastSwing =
            Signal.FromPercent(Elementary.Clamp(LeastSwingPerGain * values[loop, LoopKey.Kp], SmallestLeastSwing, LargestLeastSwing));

        // A loop that turns unstable swings near its crossover, and half a cycle there hardly ever lasts this long.
        int ownScans = (int)Elementary.Clamp(Elementary.TwoPi * values[loop, LoopKey.Ti] / values.Period, 0, int.MaxValue / 8);
        _everyScan.Configure(leastSwing, ownScans);
        _averaged.Configure(leastSwing, ownScans / _scansPerCheck);

        // A setpoint that someone steps to and fro is no oscillation.
        int setpoint = values.SignalOf(loop, LoopKey.Setpoint);
        if (setpoint - _setpoint is > Signal.Percent or < -Signal.Percent)
        {
            _setpoint = setpoint;
            _everyScan.Excuse();
            _averaged.Excuse();
        }
    }

    public void Restart(int output)
    {
        _everyScan.Restart(output);
        _averaged.Restart(output);
        Low = output;
        Width = OutputSum = 0;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Follow(int output, int error, int scans)
    {
        _everyScan.Follow(output, error, scans);
        TakeBand();
    }

    /// <summary>One check, with the smoothed error.</summary>
    public void Step(int error, int scans)
    {
        int mean = OutputSum / _scansPerCheck, checks = ++_checks;
        OutputSum = 0;
        SwingWatch watch = _averaged;
        watch.ErrorSum += error < 0 ? -error : error;
        if (mean < watch.Low || mean > watch.High)
        {
            watch.Follow(mean, error, checks);
        }

        watch.Expire(checks);
        if (_everyScan.Expire(scans))
        {
            TakeBand();
        }
    }

    private void TakeBand()
    {
        Low = _everyScan.Low;
        Width = _everyScan.High - Low;
    }
}
