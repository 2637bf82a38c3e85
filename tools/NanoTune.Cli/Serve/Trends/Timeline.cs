using System.Diagnostics;

namespace NanoTune.Cli.Serve.Trends;

/// <summary>Puts a device's scans on one clock that never goes back, and hands them to the history and the recorder.</summary>
/// <remarks>The clock is the device's own until the device restarts. It then carries on from where it was.</remarks>
internal sealed class Timeline(History history, Recorder recorder)
{
    private const double Tick = 0.001;

    private readonly SensorGaps[] _gaps = [new(0), new(1)];
    private double _offset;
    private double _deviceTime;
    private long _heardAt;
    private Sample _last = Sample.Gap(double.NegativeInfinity);

    /// <summary>When the device was last heard, in seconds.</summary>
    public double Now { get; private set; }

    /// <summary>The time of day at 0 on this clock; null until the device has answered. A fast virtual rig runs ahead of the day.</summary>
    public DateTimeOffset? Epoch { get; private set; }

    /// <summary>Takes the device's time. False means that it has restarted.</summary>
    public bool Advance(double deviceTime)
    {
        bool continues = deviceTime >= _deviceTime;
        if (!continues)
        {
            MarkGap();
            _offset = Math.Ceiling(Now + Tick + Stopwatch.GetElapsedTime(_heardAt).TotalSeconds - deviceTime);
        }

        (_deviceTime, _heardAt, Now) = (deviceTime, Stopwatch.GetTimestamp(), deviceTime + _offset);
        Epoch ??= DateTimeOffset.Now.AddSeconds(-Math.Min(Now, int.MaxValue));
        return continues;
    }

    /// <summary>Takes lines that came before the last time was told. One whose time is out of order was damaged on the way.</summary>
    public void Add(IEnumerable<string> telemetry, IReadOnlyList<DeviceStatus.Loop> loops)
    {
        List<Sample> samples = [];
        foreach (string line in telemetry)
        {
            if (Sample.Parse(line, loops.Count) is { } sample && sample.Time <= _deviceTime && sample.Time + _offset > _last.Time)
            {
                samples.Add(_last = sample with { Time = sample.Time + _offset });
            }
        }

        foreach ((int index, DeviceStatus.Loop loop) in loops.Index())
        {
            _gaps[index].Blank(samples, loop.HasReading);
        }

        Keep(samples);
    }

    /// <summary>Marks that scans are being missed, so that no line is drawn across them.</summary>
    public void MarkGap()
    {
        if (!_last.IsGap)
        {
            Keep([_last = Sample.Gap(_last.Time + (Tick / 2))]);
        }
    }

    private void Keep(List<Sample> samples)
    {
        samples.ForEach(history.Add);
        recorder.Add(samples);
    }
}
