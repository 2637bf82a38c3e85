using NanoTune.Tuning;

namespace NanoTune.Experiments;

/// <summary>Waits until a relay's cycles agree in period and size, and measures their <see cref="FrequencyPoint"/>. It allocates only when created.</summary>
internal sealed class SteadyOscillation
{
    private const int MostCycles = 40;
    private const int QuietSwingInNoise = 25;

    // In thousandths. A process that is slow to repeat itself is given more, cycle by cycle.
    private const int FirstTolerance = 15;
    private const int TolerancePerCycle = 3;
    private const int WidestTolerance = 80;

    private readonly ExperimentLoop _loop;
    private readonly Relay _relay;
    private readonly HarmonicMeter _meter;
    private int _switches;
    private int _agreeing;
    private int _firstScans;
    private int _firstSize;
    private bool _hasCycleEnded;
    private bool _isClosed;

    public SteadyOscillation(ExperimentLoop loop, Relay relay)
    {
        _loop = loop;
        _relay = relay;
        _meter = new HarmonicMeter(loop.Options.Period);
    }

    /// <summary>The result, once <see cref="IsMeasured"/>.</summary>
    public FrequencyPoint Point => _meter.Point;

    public bool IsMeasured => _meter.IsDone;

    /// <summary>Why there will be no result, once that has shown.</summary>
    public TuneReason Verdict => _switches >= 2 * MostCycles && !_isClosed && !_hasCycleEnded ? TuneReason.Irregular : _relay.Verdict;

    /// <summary>Starts again, for instance after the relay's delay was changed. The same <see cref="Point"/> is filled anew.</summary>
    public void Restart()
    {
        _meter.Restart();
        _switches = _agreeing = _firstScans = 0;
        _isClosed = _hasCycleEnded = false;
    }

    /// <summary>Follows one scan. Call it after the relay's own step.</summary>
    public void Step()
    {
        if (_hasCycleEnded)
        {
            EndCycle();
        }

        if (_isClosed)
        {
            return;
        }

        _meter.Add(_loop.Output, _loop.Sensor.Previous);
        _hasCycleEnded = _relay.HasSwitched && (++_switches & 1) == 0;
    }

    /// <summary>Does one slice. False means that there was nothing to do.</summary>
    public bool Work()
    {
        // The scan of a switch is the longest, so the cycle is judged here, or in the next scan if no slice comes first.
        bool hasEnded = _hasCycleEnded;
        if (hasEnded)
        {
            EndCycle();
        }

        return _meter.Work() || hasEnded;
    }

    private static bool Agree(int value, int reference, int tolerance)
    {
        long allowed = (long)reference * tolerance / 1000;
        return value - reference <= allowed && reference - value <= allowed;
    }

    private void EndCycle()
    {
        _hasCycleEnded = false;
        int scans = _relay.CycleScans;
        int size = (int)((_relay.Last.Area + _relay.BeforeLast.Area) / scans);
        int noise = _loop.Sensor.Noise + (_loop.Sensor.Resolution / 4);
        int tolerance = Signal.Clamp(FirstTolerance + (TolerancePerCycle * _switches / 2), 0, WidestTolerance) + (int)(700L * noise / (size + 1));

        // A switch can only fall on a scan, which a short cycle feels.
        tolerance += 2000 / scans;
        if (_relay.SteadySwitches >= 4 && Agree(scans, _firstScans, tolerance) && Agree(size, _firstSize, tolerance))
        {
            _isClosed = ++_agreeing >= (_relay.Swing / QuietSwingInNoise > noise ? 2 : 4);
        }
        else
        {
            _meter.Restart();
            _agreeing = 0;
            _firstScans = scans;
            _firstSize = size;
        }

        if (_isClosed)
        {
            _meter.Close(_agreeing);
        }
        else if (_switches == MostCycles)
        {
            _loop.SuspectRipple();
        }
    }
}
