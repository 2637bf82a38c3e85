namespace NanoTune.Experiments;

/// <summary>Watches the measurement before anything is moved, for long enough to tell rest, waves and a drift apart.</summary>
/// <remarks>
/// A process at rest takes two windows. One that moves is watched until its waves are known, or its drift is beyond doubt.
/// </remarks>
internal sealed class Listening
{
    /// <summary>The deviation at the end.</summary>
    public int Deviation;

    /// <summary>How far it drifts in a <see cref="ExperimentLoop.Pace"/>; 0 at rest.</summary>
    public int Drift;

    /// <summary>Whether it moved by itself, in a way that was no ripple.</summary>
    public bool HasMoved;

    private const int FewestReadings = 6;
    private const int PacesForDrift = 2;
    private const int PacesForWaves = 7;

    // So few samples of white noise span about four standard deviations, and seldom seven.
    private const int SpreadInNoise = 7;

    private readonly ExperimentLoop _loop;
    private readonly int _window;
    private int _scans;
    private int _scansInWindow;
    private int _windows;
    private int _first;
    private long _sum;
    private int _lowest;
    private int _highest;

    /// <summary>Prepares to compare the means of windows of at least so many scans.</summary>
    public Listening(ExperimentLoop loop, int window)
    {
        _loop = loop;
        _window = window;
        Restart();
    }

    /// <summary>Begins anew.</summary>
    public void Restart()
    {
        _sum = _scans = _scansInWindow = _windows = 0;
        _lowest = int.MaxValue;
        _highest = int.MinValue;
    }

    /// <summary>Takes one scan. False means that it has heard enough.</summary>
    public bool Step()
    {
        int deviation = _loop.Sensor.Previous;
        _lowest = deviation < _lowest ? deviation : _lowest;
        _highest = deviation > _highest ? deviation : _highest;
        _sum += deviation;
        _scans++;
        if (++_scansInWindow < _window || (_scansInWindow < FewestReadings * _loop.Sensor.Interval && _scansInWindow < 3 * _window))
        {
            return true;
        }

        Deviation = (int)(_sum / _scansInWindow);
        int span = _scans - _scansInWindow;
        _sum = _scansInWindow = 0;
        _first = _windows++ == 0 ? Deviation : _first;
        return span == 0 || !Conclude(span);
    }

    private bool Conclude(int span)
    {
        ExperimentLoop loop = _loop;
        SensorFilter sensor = loop.Sensor;
        int noise = sensor.Noise + sensor.Resolution, moved = Deviation > _first ? Deviation - _first : _first - Deviation;
        int spread = _highest - _lowest, middle = _lowest + (spread / 2);
        bool isDrifting = moved > noise + noise + (3 * sensor.Ripple) && moved > spread / 3;
        if (moved > noise || spread > SpreadInNoise * noise)
        {
            int paces = sensor.Turns > 1 && sensor.RippleScans == 0 ? PacesForWaves : sensor.RippleScans == 0 ? PacesForDrift : 1;
            if (_scans < paces * loop.Pace && moved < loop.Limit / 5)
            {
                return false;
            }

            HasMoved = isDrifting || (sensor.RippleScans == 0 && spread > SpreadInNoise * noise);
            if (!isDrifting && sensor.RippleScans == 0 && spread > SpreadInNoise * noise)
            {
                sensor.Ripple = Signal.Clamp(spread / 4, 0, Signal.Percent / 2);
            }
        }

        Drift = isDrifting ? (int)((long)(Deviation - _first) * loop.Pace / span) : 0;
        Deviation = !isDrifting && sensor.RippleScans > _window ? middle : Deviation;
        return true;
    }
}
