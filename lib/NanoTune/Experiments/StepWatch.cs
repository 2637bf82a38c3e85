namespace NanoTune.Experiments;

/// <summary>Says when a step response has reached its first minimum, or has settled without a peak. Levels are <see cref="Signal"/>s.</summary>
internal sealed class StepWatch
{
    private readonly SensorFilter _sensor;
    private int _shift;
    private int _band;
    private int _scans;
    private int _level;
    private int _lowest;
    private int _grownTo;
    private int _grownAt;

    public StepWatch(SensorFilter sensor) => _sensor = sensor;

    /// <summary>The peak, as seen through a filter.</summary>
    public int Highest { get; private set; }

    /// <summary>The last scan at which the response was still near its peak.</summary>
    public int NearPeakAt { get; private set; }

    /// <summary>Begins to watch a loop whose ultimate period is about this many scans.</summary>
    public void Start(int cycleScans)
    {
        _band = 4 * _sensor.Noise;
        for (_shift = 0; cycleScans >> _shift >= 24 && _band > _sensor.Resolution; _shift++)
        {
            _band = _band * 2 / 3;
        }

        _band += _sensor.Resolution + (2 * _sensor.Ripple);
        _scans = _level = Highest = _grownTo = 0;
        _grownAt = 1 + (cycleScans / 2);
    }

    /// <summary>Takes one scan's change since the step. False means that there is no more to see.</summary>
    public bool Step(int change)
    {
        _level += (change - _level) >> _shift;
        _scans++;
        int blur = _band + (Highest >> 6);
        Highest = _level > Highest ? _level : Highest;
        if (Highest > _grownTo + (_grownTo >> 4) + _band)
        {
            _grownTo = Highest;
            _grownAt = _scans > _grownAt ? _scans : _grownAt;
        }

        if (_level > Highest - blur || Highest < 2 * _band)
        {
            NearPeakAt = _scans;
            _lowest = _level;
            return _scans / 4 < _grownAt;
        }

        // The minimum comes no later after the peak than the peak did after the step.
        _lowest = _level < _lowest ? _level : _lowest;
        return _scans <= _grownAt || (_level < _lowest + (2 * blur) && _scans / 2 < NearPeakAt);
    }
}
