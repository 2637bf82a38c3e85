using NanoTune.Identification;
using NanoTune.Numerics;

namespace NanoTune.Experiments;

/// <summary>
/// The mean of one or more equal setpoint steps, each recorded up to its first minimum, from which the peak and the final value are read
/// in slices. <see cref="Add"/> does not allocate.
/// </summary>
internal sealed class StepResponse
{
    private const int MostBlocks = 192;
    private const int BlocksPerSlice = 12;
    private const int FittedPerSlice = 2;
    private const int FewestFitted = 15;

    private readonly SignalRecord _record = new(MostBlocks);
    private readonly SensorFilter _sensor;
    private readonly StepWatch _watch;

    // The record's running sums, added up over the steps.
    private readonly float[] _sums = new float[MostBlocks + 1];
    private int _steps;
    private int _leastScans;
    private Pass _pass;
    private RingingFit? _fit;

    // Levels are in percent, and places in blocks.
    private int _block;
    private int _width;
    private int _firstFitted;
    private double _blockNoise;
    private double _noise;
    private double _peak;
    private double _trough;
    private int _peakBlock;
    private int _troughBlock;
    private double _depth;
    private double _before;
    private double _nearTop;
    private double _upperPart;

    public StepResponse(SensorFilter sensor)
    {
        _sensor = sensor;
        _watch = new StepWatch(sensor);
    }

    private enum Pass
    {
        Done,
        Sum,
        Extremes,
        Times,
        Fit,
    }

    /// <summary>The final change, in percent.</summary>
    public double Final { get; private set; }

    /// <summary>How far the peak passed the <see cref="Final"/> change, as a fraction of it; 0 if there was none, or noise hid it.</summary>
    public double Overshoot { get; private set; }

    /// <summary>The scans from the step to the peak, or to its end if it is flat; 0 without one.</summary>
    public double PeakScans { get; private set; }

    /// <summary>Begins a first step, on a loop whose ultimate period is about <paramref name="cycleScans"/>.</summary>
    public void Start(int cycleScans, int leastScans)
    {
        _watch.Start(cycleScans);
        _leastScans = leastScans;
        _steps = 0;
        _record.Clear();
    }

    /// <summary>Begins another step, as long as the first.</summary>
    public void Repeat()
    {
        _leastScans = _record.Scans;
        _record.Clear();
    }

    /// <summary>Takes one scan's change since the step, a <see cref="Signal"/>. False means that the step is over, and its analysis due.</summary>
    public bool Add(int change)
    {
        _record.Add(change);
        if ((_steps == 0 && _watch.Step(change)) || _record.Scans < _leastScans)
        {
            return true;
        }

        _steps++;
        _pass = Pass.Sum;
        _block = _width = 0;
        return false;
    }

    /// <summary>Does one slice of the analysis. False means that there was nothing to do.</summary>
    public bool Work()
    {
        if (_pass == Pass.Done)
        {
            return false;
        }

        int last = _pass == Pass.Times ? _troughBlock : _record.Blocks - _width;
        if (_block > last)
        {
            EndPass();
            return true;
        }

        for (int end = _block + (_pass == Pass.Fit ? FittedPerSlice : BlocksPerSlice); _block < end && _block <= last; _block++)
        {
            if (_pass == Pass.Sum)
            {
                _sums[_block] = (float)(_record.SumBefore(_block) + (_steps == 1 ? 0 : _sums[_block]));
            }
            else
            {
                Visit(At(_block));
            }
        }

        return true;
    }

    private void EndPass()
    {
        double drop = _peak - _trough;
        if (_pass == Pass.Sum)
        {
            // Averages as many blocks as bring the noise down to a three-hundredth of the peak, but not so many as would flatten it.
            _blockNoise = Signal.ToPercent(_sensor.Noise) / Elementary.Sqrt(_record.BlockScans * _steps);
            double wanted = 300 * _blockNoise / Signal.ToPercent(_watch.Highest + 1);
            _width = (int)Elementary.Clamp(wanted * wanted, 1, 1 + (_record.Blocks / 14));
            _noise = (_blockNoise / Elementary.Sqrt(_width)) + (Signal.ToPercent(_sensor.Resolution) / (4 * _steps));
            _peak = _trough = Final = Overshoot = PeakScans = _block = 0;
            _pass = Pass.Extremes;
        }
        else if (_pass == Pass.Extremes)
        {
            _pass = 0 < _peak && 5 * _noise < drop ? Pass.Times : Pass.Done;
            _block = _peakBlock + 1;
            _before = _peak;
            _depth = Elementary.Clamp(4 * _noise, drop / 80, drop / 6);
            _nearTop = _upperPart = 0;
        }
        else if (_pass == Pass.Times)
        {
            Conclude(drop);
            _pass = Pass.Fit;
        }
        else if (!_fit!.Solve())
        {
            Refine(_fit);
            _fit = null;
            _pass = Pass.Done;
        }
    }

    private double At(int block) => (_sums[block + _width] - _sums[block]) / (_width * _record.BlockScans * _steps);

    private void Visit(double level)
    {
        if (_pass == Pass.Fit)
        {
            _fit!.Add(level);
        }
        else if (_pass == Pass.Times)
        {
            // The time spent above a level is a crossing time that noise hardly moves.
            double above = (_before < level ? level : _before) - _peak, change = Elementary.Abs(_before - level) + 1e-9;
            _nearTop += Elementary.Clamp((above + _depth) / change, 0, 1);
            _upperPart += Elementary.Clamp((above + (4 * _depth)) / change, 0, 1);
            _before = level;
        }
        else if (_peak < level)
        {
            _peak = _trough = level;
            _peakBlock = _troughBlock = _block;
        }
        else if (level < _trough)
        {
            _trough = level;
            _troughBlock = _block;
        }
    }

    private void Conclude(double drop)
    {
        // A parabola takes twice as long to fall four times as far. The falling side alone also finds the end of a flat peak.
        // Noise can hold the response about one of the two levels, so the answer is kept near the highest block.
        double place = _peakBlock + Elementary.Max((2 * _nearTop) - _upperPart, -_nearTop / 2);
        PeakScans = Elementary.Max(((place + (_width / 2.0)) * _record.BlockScans) - 0.5, 1);

        // The paper's 0.45·(peak + trough) holds near 30 % overshoot alone. Here each swing about the final value is the one before times a
        // ratio, with the rise as the first swing. That is exact for a delay and for two lags.
        Final = _peak * _peak / (_peak + drop);
        Overshoot = (_peak / Final) - 1;

        // By three quarters of the way to the peak, the loop's faster modes have died away.
        _fit = new RingingFit();
        _block = _firstFitted = (int)(0.75 * PeakScans / _record.BlockScans);
        _width = 1;
    }

    // A flat or a sharp peak is no sinusoid, and keeps the figures read from it directly.
    private void Refine(RingingFit fit)
    {
        double tolerance = (1.2 * _blockNoise) + (Signal.ToPercent(_sensor.Resolution) / 3) + ((_peak - _trough) / 200);
        if (_record.Blocks - _firstFitted >= FewestFitted && fit.Conclude(tolerance) && Elementary.Abs(fit.Centre - Final) < (_peak - _trough) / 2)
        {
            Final = fit.Centre;
            Overshoot = (fit.Peak / Final) - 1;
            PeakScans = ((_firstFitted + fit.PeakPlace + 0.5) * _record.BlockScans) - 0.5;
        }
    }
}
