namespace NanoTune.Experiments;

/// <summary>Removes single-sample spikes from a measurement, and learns its noise and resolution. All values are <see cref="Signal"/>s.</summary>
internal sealed class SensorFilter
{
    /// <summary>The previous scan's sample. A spike, which the sample after it has now exposed, is replaced by a neighbour.</summary>
    public int Previous;

    /// <summary>This scan's sample, or <see cref="Previous"/> if it jumped and may yet prove a spike.</summary>
    public int Latest;

    /// <summary>The noise's standard deviation.</summary>
    public int Noise;

    /// <summary>The standard deviation of slower noise, such as ripples, where that could be seen.</summary>
    public int Wander;

    /// <summary>The smallest step that the sensor has made, or 0 before its first.</summary>
    public int Resolution;

    /// <summary>Whether the noise is still being learned. A process that is fast beside the scan would pass for noise.</summary>
    public bool IsLearning = true;

    private const int Memory = 512;
    private const int SamplesBeforeTrust = 16;
    private const int SmallestSpike = Signal.Percent / 4;
    private const int CoarsestResolution = 2 * Signal.Percent;

    private int _unjudged;
    private int _slope;
    private int _gate = Signal.Percent;
    private int _meanBend;
    private int _samples;

    public SensorFilter(int first) => Previous = Latest = _unjudged = first;

    /// <summary>Whether this scan's sample is being held back as a possible spike.</summary>
    public bool HasJumped => Latest != _unjudged;

    /// <summary>Takes one scan's sample.</summary>
    public void Step(int sample)
    {
        int low = Previous < sample ? Previous : sample;
        int high = Previous + sample - low;
        int accepted = _unjudged > high + _gate ? high : _unjudged < low - _gate ? low : _unjudged;
        int slope = accepted - Previous;
        int step = slope < 0 ? -slope : slope;
        if (IsLearning)
        {
            Learn(slope - _slope, step);
        }

        int reach = _gate + step + step;
        Latest = sample > accepted + reach || sample < accepted - reach ? accepted : sample;
        Previous = accepted;
        _slope = slope;
        _unjudged = sample;
    }

    // Second differences ignore a ramp. For white Gaussian noise their mean magnitude is 1.95 σ.
    private void Learn(int bend, int step)
    {
        if (step != 0 && step <= CoarsestResolution && (step < Resolution || Resolution == 0))
        {
            Resolution = step;
        }

        bend = bend < 0 ? -bend : bend;
        if (_samples >= SamplesBeforeTrust)
        {
            int most = (4 * _meanBend) + (SmallestSpike / 4);
            bend = bend > most ? most : bend;
            _gate = (4 * Noise) + SmallestSpike;
        }

        _meanBend += (bend - _meanBend) / (_samples < Memory ? ++_samples : Memory);
        Noise = (_meanBend >> 1) + (_meanBend >> 6);
    }
}
