using NanoTune.Numerics;

namespace NanoTune.Experiments;

/// <summary>
/// Removes wild readings from a measurement, and learns the sensor's interval, step, noise and ripple. Values are <see cref="Signal"/>s.
/// </summary>
/// <remarks>A reading lasts until the value changes, or until the next must have come.</remarks>
internal sealed class SensorFilter
{
    /// <summary>The previous scan's sample. A wild one, which the reading after it has now exposed, is replaced by a neighbour.</summary>
    public int Previous;

    /// <summary>This scan's sample, or the reading before if it jumped and may yet prove wild.</summary>
    public int Latest;

    /// <summary>The standard deviation of the noise that is new in each reading.</summary>
    public int Noise;

    /// <summary>The standard deviation of waves and other slow noise.</summary>
    public int Ripple;

    /// <summary>The ripple's period in scans; 0 if it is not known.</summary>
    public int RippleScans;

    /// <summary>The smallest step that the sensor has made, or 0 before its first.</summary>
    public int Resolution;

    /// <summary>The scans from one reading to the next.</summary>
    public int Interval = 1;

    /// <summary>The scans for which the value has not changed, and for which the one before it lasted.</summary>
    public int StillScans, LastStillScans;

    /// <summary>The readings that the noise was learned from, up to its memory.</summary>
    public int Readings;

    /// <summary>The turning points of the measurement since the output last turned. The output can have caused only the first.</summary>
    public int Turns;

    /// <summary>Whether the output has made a step since the value last changed. The first value's age is not known either.</summary>
    public bool HasOutputJumped = true;

    /// <summary>Whether the noise is still being learned. A process that is fast beside the scan would pass for noise.</summary>
    public bool IsLearning = true;

    private const int Memory = 256;
    private const int KnownReadings = 192;
    private const int ReadingsBeforeTrust = 8;
    private const int SmallestSpike = Signal.Percent / 4;
    private const int CoarsestResolution = 3 * Signal.Percent;
    private const int TurnsOfARipple = 4;
    private const int RippleMemory = 8;

    // The smoothing halves a ripple with this period.
    private const int SmoothedScans = 12;

    // Noise turns two readings in three round. Here 256 stands for all of them.
    private const int RestlessShare = 100;
    private const int StuckReadings = 40;

    private int _shortestAge;

    // How long a reading is taken to last. Until the interval is known, or a jump has proved real, it is the longest.
    private int _patience;
    private int _scansToReading;
    private int _unjudged;
    private int _accepted;
    private int _slope;
    private int _gate = 3 * Signal.Percent;
    private int _realJump;
    private int _meanBend;
    private int _skipped;
    private int _restlessness;
    private int _smoothed;
    private int _extreme;
    private int _swing;
    private int _swingScans;
    private int _lastSwing;
    private int _lastSwingScans;

    /// <summary>Starts from a sample. The interval is at most so many scans, or exactly that if it is known.</summary>
    public SensorFilter(int first, int longestInterval, bool isKnown)
    {
        Previous = Latest = _unjudged = _accepted = _smoothed = _extreme = first;
        _scansToReading = _patience = longestInterval;
        _shortestAge = isKnown ? 0 : longestInterval;
        Interval = isKnown ? longestInterval : 1;
    }

    /// <summary>Whether this scan's sample is being held back as possibly wild.</summary>
    public bool HasJumped => Latest != _unjudged;

    /// <summary>Whether a reading that was noisy has stood still for longer than chance allows.</summary>
    public bool IsStuck => StillScans > StuckReadings * Interval && _restlessness > RestlessShare && 2 * Noise > Resolution;

    /// <summary>
    /// Roughly the error left in the mean of so many scans, in percent. Waves and steps do not average out as noise does.
    /// </summary>
    public double NoiseOfMean(double scans) =>
        Signal.ToPercent(1 + (int)(Noise * Elementary.Sqrt(Elementary.Min(Interval / scans, 1))) + (Ripple / 2) + (Resolution / 8));

    /// <summary>Starts from what an earlier tune learned.</summary>
    public void Assume(int noise, int resolution, int interval)
    {
        Noise = noise;
        Resolution = resolution;

        // The first value may be nearly over already, and must not pass for a whole reading.
        Interval = _patience = interval;
        _shortestAge = 0;
        Readings = 4 * ReadingsBeforeTrust;
        _meanBend = 2 * noise;
    }

    /// <summary>Stops allowing for an interval that has not shown itself.</summary>
    public void TrustInterval() => _scansToReading = _patience = Interval;

    /// <summary>Takes one scan's sample.</summary>
    public void Step(int sample)
    {
        StillScans++;
        if (sample != _unjudged)
        {
            // A change that the output may have caused by itself says nothing about the sensor.
            if (StillScans < _shortestAge && (!HasOutputJumped || (StillScans == 1 && Readings > 0)))
            {
                Interval = _shortestAge = _patience = StillScans;
            }

            int step = sample > _unjudged ? sample - _unjudged : _unjudged - sample;
            if ((step < Resolution || Resolution == 0) && step <= (HasOutputJumped ? SmallestSpike : CoarsestResolution))
            {
                Resolution = step;
            }

            // Readings that are not in step with the scan last for one scan more at times.
            _scansToReading = _patience == 1 ? 1 : _patience + 1;
            HasOutputJumped = false;
            Read(sample);
            LastStillScans = StillScans;
            StillScans = 0;
        }
        else if (--_scansToReading == 0)
        {
            _scansToReading = _patience = Latest != sample ? Interval : _patience;
            Read(sample);
        }
        else
        {
            Previous = Latest;
        }
    }

    private void Read(int sample)
    {
        int accepted = _unjudged, slope = accepted - _accepted, step = slope < 0 ? -slope : slope, gate = _gate + _realJump;
        if (step > gate)
        {
            accepted = Judge(sample, gate);
            slope = accepted - _accepted;
            step = slope < 0 ? -slope : slope;
        }

        if (IsLearning)
        {
            // Once the noise is known, every fourth reading keeps it up to date.
            if (Readings < KnownReadings || (++_skipped & 3) == 0)
            {
                Learn(slope, sample != _unjudged);
            }

            FollowRipple(accepted);
        }

        // A slow sensor's reading cannot be mended afterwards, so a process that really jumps is given the benefit of the doubt.
        _realJump = Interval > 1 && step > gate ? step : _realJump - (_realJump >> 4);
        int reach = gate + step + step;
        Latest = sample > accepted + reach || sample < accepted - reach ? accepted : sample;
        Previous = _accepted = accepted;
        _slope = slope;
        _unjudged = sample;
    }

    // The reading before this sample, or a neighbour if it stands out from both. So does the tip of a steep ramp, but only by the slope
    // that led up to it.
    private int Judge(int sample, int gate)
    {
        int low = _accepted < sample ? _accepted : sample, high = _accepted + sample - low;
        int above = high + gate + (_slope > 0 ? 2 * _slope : 0), below = low - gate + (_slope < 0 ? 2 * _slope : 0);
        return _unjudged > above ? high : _unjudged < below ? low : _unjudged;
    }

    // Second differences ignore a ramp. For white Gaussian noise their mean magnitude is 1.95 σ.
    private void Learn(int slope, bool hasChanged)
    {
        if (hasChanged)
        {
            _restlessness += (((slope ^ _slope) < 0 && slope != 0 && _slope != 0 ? 256 : 0) - _restlessness) / 16;
        }

        int bend = slope > _slope ? slope - _slope : _slope - slope;
        if (Readings >= ReadingsBeforeTrust)
        {
            int most = (4 * _meanBend) + (SmallestSpike / 4) + (Interval > 1 ? Resolution : 0);
            bend = bend > most ? most : bend;
            _gate = (4 * Noise) + SmallestSpike + Resolution + Ripple;
        }

        _meanBend += (bend - _meanBend) / (Readings < Memory / Interval ? ++Readings : Readings + 1);
        Noise = (_meanBend >> 1) + (_meanBend >> 6);
    }

    // A process turns once when the output does. Further turns, beyond what the white noise makes, are waves.
    private void FollowRipple(int value)
    {
        int interval = Interval, smoothed = _smoothed, side = _swing < 0 ? -1 : 1;
        _smoothed = smoothed += (value - smoothed) >> (interval == 1 ? 2 : 1);
        _swingScans += interval;
        int advance = side * (smoothed - _extreme);
        if (advance > 0)
        {
            _extreme = smoothed;
            _swing += side * advance;
            return;
        }

        int least = (Noise * (interval == 1 ? 5 : 7) / 2) + Resolution + (Resolution >> 2);
        if (-advance > least)
        {
            int swing = side * _swing, smaller = swing < _lastSwing ? swing : _lastSwing;
            if (++Turns >= TurnsOfARipple)
            {
                // A sine's σ is 0.35 of its swing, and the smoothing has taken some of a quick one.
                int ripple = (smaller - (int)((long)least * least / (smaller + 1))) * 3 / 8, weight = RippleScans == 0 ? 1 : RippleMemory;
                RippleScans += (_swingScans + _lastSwingScans - RippleScans) / weight;
                ripple += Interval == 1 ? ripple / RippleScans * SmoothedScans : 0;
                Ripple += ((ripple > 0 ? ripple : 0) - Ripple) / weight;
            }

            _lastSwing = swing;
            _lastSwingScans = _swingScans;
            _swingScans = 0;
            _swing = side * advance;
            _extreme = _smoothed;
        }
    }
}
