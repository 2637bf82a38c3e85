using NanoTune.Numerics;

namespace NanoTune.Firmware;

/// <summary>The scan's absolute deadlines and its statistics. Times are microseconds on a clock that wraps, so only differences are compared.</summary>
internal sealed class ScanClock
{
    // Keeps the protections and the dead-man output prompt when the scan is slower than this.
    private const int WatchInterval = 250_000;

    // A late scan weighs as much as four punctual ones. Five in close succession trip; one stall, however long, does not.
    private const int LateWeight = 4;
    private const int TripWeight = 5 * LateWeight;

    private const int ForgetSliceBits = 5;

    // The elapsed time, less a period for each of the scans, which therefore only have to be counted.
    private long _offset;
    private long _scans;
    private int _period;
    private int _deadline;
    private int _lastRun;
    private int _lateWeight;
    private int _longestSlice;
    private bool _started;
    private bool _excused;

    /// <summary>The time that the scans so far stand for, the missed ones included.</summary>
    public long Elapsed => _offset + (_scans * _period);

    /// <summary>The count of scans, which wraps.</summary>
    public int Scans => (int)_scans;

    public int LastScan { get; private set; }

    public int WorstScan { get; private set; }

    public int Missed { get; private set; }

    public void SetPeriod(double seconds)
    {
        int period = (int)Elementary.Round(seconds * 1e6);
        _deadline += period < _period ? period - _period : 0;
        _excused |= period != _period;
        _offset += _scans * (_period - period);
        _period = period;
    }

    /// <summary>Counts one scan towards <see cref="Elapsed"/>, and gives the <see cref="Scans"/>.</summary>
    public int Tick() => (int)++_scans;

    public string Seconds() => Text.NumberText.Fixed(Elapsed / 1e6, 3);

    /// <summary>Announces a stall that is nobody's fault, such as a flash write. Its missed scans are counted, but do not trip.</summary>
    public void ExcuseStall() => _excused = true;

    /// <summary>How long until the next scan; 0 when it is due.</summary>
    public int TimeToScan(int now)
    {
        int wait = _deadline - now;

        // A wait beyond one period means that the clock was set back.
        return !_started || wait < 0 || wait > _period ? 0 : wait;
    }

    /// <summary>How long until the next scan, or the next run of the protections alone.</summary>
    public int TimeToRun(int now)
    {
        int toScan = TimeToScan(now);
        int toWatch = Signal.Clamp(_lastRun + WatchInterval - now, 0, WatchInterval);
        return _period > WatchInterval && toWatch < toScan ? toWatch : toScan;
    }

    /// <summary>Sets the next deadline. Missed scans are skipped, never made up. True means that too many have been missed.</summary>
    public bool BeginScan(int now)
    {
        int lateness = now - _deadline;
        if (!_started || lateness < 0)
        {
            _started = true;
            _deadline = now;
            lateness = 0;
        }

        int missed = lateness / _period;
        _deadline += (missed + 1) * _period;
        _offset += missed * _period;
        Missed = Missed + missed < Missed ? int.MaxValue : Missed + missed;
        _lateWeight = Signal.Clamp(_lateWeight + (missed == 0 ? -1 : _excused ? 0 : LateWeight), 0, TripWeight);
        _excused = false;
        _lastRun = now;
        return _lateWeight == TripWeight;
    }

    public void EndScan(int now)
    {
        LastScan = Signal.Clamp(now - _lastRun, 0, int.MaxValue);
        WorstScan = LastScan > WorstScan ? LastScan : WorstScan;
        _longestSlice -= _longestSlice >> ForgetSliceBits;
    }

    public void NoteWatch(int now) => _lastRun = now;

    /// <summary>Whether other work would end before the deadline, going by the longest recent slice.</summary>
    public bool HasRoom(int now) => _longestSlice < TimeToScan(now);

    public void NoteSlice(int duration)
    {
        if (!_excused)
        {
            _longestSlice = Signal.Clamp(duration + (duration >> 2), _longestSlice, int.MaxValue);
        }
    }
}
