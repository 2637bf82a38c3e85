using NanoTune.Numerics;

namespace NanoTune.Experiments;

/// <summary>
/// Records a closed loop's answer to a setpoint step up to its first minimum, then reads the peak and the final value off it in slices.
/// It allocates only when created.
/// </summary>
internal sealed class StepResponse
{
    private const int MostBlocks = 192;
    private const int BlocksPerSlice = 8;

    private readonly SignalRecord _record = new(MostBlocks);
    private readonly SensorFilter _sensor;

    // The scan's rough view, through a filter, which only decides when to stop.
    private int _shift;
    private int _band;
    private int _scans;
    private int _level;
    private int _highest;
    private int _lowest;
    private int _grownTo;
    private int _grownAt;
    private int _nearPeakAt;

    // The analysis. Levels are in percent, and places in blocks.
    private int _width;
    private int _block;
    private bool _isSecondPass;
    private double _noise;
    private double _peak;
    private double _trough;
    private int _peakBlock;
    private double _before;
    private double _nearTop;
    private double _upperPart;
    private double _troughWeight;
    private double _troughMoment;

    public StepResponse(SensorFilter sensor) => _sensor = sensor;

    /// <summary>The final change, in percent.</summary>
    public double Final { get; private set; }

    /// <summary>How far the peak passed the <see cref="Final"/> change, as a fraction of it; 0 if noise hides any peak.</summary>
    public double Overshoot { get; private set; }

    /// <summary>The scans from the step to the peak, or to its end if it is flat.</summary>
    public double PeakScans { get; private set; }

    /// <summary>Begins the record of a loop whose ultimate period is about this many scans.</summary>
    public void Start(int cycleScans)
    {
        _record.Clear();
        _band = 4 * _sensor.Noise;
        for (_shift = 0; cycleScans >> _shift >= 24 && _band > _sensor.Resolution; _shift++)
        {
            _band = _band * 2 / 3;
        }

        _band += _sensor.Resolution + (2 * _sensor.Wander);
        _scans = _level = _highest = _lowest = _grownTo = _width = _block = 0;
        _grownAt = _nearPeakAt = cycleScans / 2;
        _isSecondPass = false;
    }

    /// <summary>Takes one scan's change since the step, a <see cref="Signal"/>. False means that the record is complete.</summary>
    public bool Add(int change)
    {
        _record.Add(change);
        _level += (change - _level) >> _shift;
        _scans++;
        int blur = _band + (_highest >> 6);
        _highest = _level > _highest ? _level : _highest;
        if (_highest > _grownTo + (_grownTo >> 4) + _band)
        {
            _grownTo = _highest;
            _grownAt = _scans > _grownAt ? _scans : _grownAt;
        }

        if (_level > _highest - blur || _highest < 2 * _band)
        {
            _nearPeakAt = _scans;
            _lowest = _level;
            return _scans / 4 < _grownAt;
        }

        // The minimum comes no later after the peak than the peak did after the step.
        _lowest = _level < _lowest ? _level : _lowest;
        return _scans <= _grownAt || (_level < _lowest + (2 * blur) && _scans / 2 < _nearPeakAt);
    }

    /// <summary>Does one slice of the analysis. False means that it has finished.</summary>
    public bool Work()
    {
        if (_width == 0)
        {
            ChooseWidth();
        }
        else if (_block + _width <= _record.Blocks)
        {
            for (int end = _block + BlocksPerSlice; _block < end && _block + _width <= _record.Blocks; _block++)
            {
                Visit(At(_block));
            }
        }
        else if (!_isSecondPass && _nearPeakAt < _scans && _trough < _peak - (4 * _noise) && 0 < _peak)
        {
            _isSecondPass = true;
            _block = _peakBlock + 1;
            _before = _peak;
            _nearTop = _upperPart = _troughWeight = _troughMoment = 0;
        }
        else
        {
            Conclude();
            return false;
        }

        return true;
    }

    // Depths below the peak at which its falling side is timed: this one, and four times this.
    private double Depth => Elementary.Clamp(4 * _noise, (_peak - _trough) / 32, (_peak - _trough) / 8);

    // Averages as many blocks as bring the noise down to a three-hundredth of the peak, but not so many as would flatten it.
    private void ChooseWidth()
    {
        double noise = Signal.ToPercent(_sensor.Noise) / Elementary.Sqrt(_record.BlockScans), wanted = 300 * noise / Signal.ToPercent(_highest + 1);
        _width = (int)Elementary.Max(Elementary.Min(wanted * wanted, _nearPeakAt / (6.0 * _record.BlockScans)), 1);
        _noise = (noise / Elementary.Sqrt(_width)) + (Signal.ToPercent(_sensor.Resolution) / 4);
        _peak = _trough = 0;
    }

    private double At(int block) => (_record.SumBefore(block + _width) - _record.SumBefore(block)) / (_width * _record.BlockScans);

    private double Between(double place)
    {
        int block = (int)Elementary.Clamp(place, 0, _record.Blocks - _width - 1);
        double level = At(block);
        return level + ((place - block) * (At(block + 1) - level));
    }

    private void Visit(double level)
    {
        if (_isSecondPass)
        {
            // Time spent above a level, summed, is a crossing time that noise hardly moves.
            double depth = Depth, weight = _trough + depth - level;
            if (_troughWeight == 0)
            {
                _nearTop += ShareAbove(_peak - depth, level);
                _upperPart += ShareAbove(_peak - (4 * depth), level);
            }

            _troughWeight += 0 < weight ? weight : 0;
            _troughMoment += 0 < weight ? weight * _block : 0;
            _before = level;
        }
        else if (_peak < level)
        {
            _peak = _trough = level;
            _peakBlock = _block;
        }
        else if (level < _trough)
        {
            _trough = level;
        }
    }

    private double ShareAbove(double mark, double level) =>
        Elementary.Clamp(((_before < level ? level : _before) - mark) / (Elementary.Abs(_before - level) + 1e-9), 0, 1);

    private void Conclude()
    {
        Final = _peak;
        Overshoot = 0;
        PeakScans = _grownAt;
        if (!_isSecondPass)
        {
            return;
        }

        // A parabola takes twice as long to fall four times as far. The falling side alone also finds the end of a flat peak.
        double place = _peakBlock + (2 * _nearTop) - _upperPart, drop = _peak - _trough;
        PeakScans = Elementary.Max(((place + (_width / 2.0)) * _record.BlockScans) - 0.5, 1);

        // Each swing about the final value is the one before times a decay ratio. The paper's 0.45·(peak + trough) holds for 0.3 alone.
        // Taking the rise as the first swing is exact for a delay and for two lags. A swing clear of the noise allows the ratio to be measured.
        double decay = drop / _peak, quarter = ((_troughMoment / _troughWeight) - place) / 2;
        double rise = _peak - Between(place - quarter);
        if (0.2 < decay && 150 * _noise < drop && drop < 2 * rise)
        {
            decay = (Between(place + quarter) - _trough) / rise;
        }

        Final = _peak - (drop / (1 + decay));
        Overshoot = 0 < Final ? (_peak / Final) - 1 : 1;
    }
}
