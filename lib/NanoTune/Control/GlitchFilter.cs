namespace NanoTune.Control;

/// <summary>
/// Removes a false echo or a dropout: one wild reading, however many scans the sensor repeats it for. It never allocates.
/// </summary>
/// <remarks>
/// A reading that jumps is held back until the next one. If that has returned, the jump is dropped; otherwise it was real, and passes one
/// reading late. So does a failed conversion. A jump is a change well beyond the noise and beyond the real jumps seen lately, so a loop
/// that
/// really swings is not delayed. The time between readings is found from how long the values last.
/// </remarks>
public sealed class GlitchFilter
{
    private const int SmallestJump = 5 * Signal.Percent / 2;
    private const int JumpInMeanChanges = 2;

    // A quiet, coarse sensor also repeats itself, and its real steps must not wait for long.
    private const int LongestScans = 20;
    private const double LongestSeconds = 2.5;

    // What a sensor is taken for, until this many changes have shown better.
    private const double PresumedSeconds = 0.35;
    private const int ChangesToGuess = 5;

    // The sensor is studied in bursts, which keeps most scans short. They grow rarer for as long as no jump comes between.
    private const int ChangesPerBurst = 16;
    private const int ShortestRest = 200, LongestRest = 800;

    private readonly int _knownInterval;
    private readonly int _longest;
    private int _interval;
    private bool _isStudied;
    private int _accepted = Signal.Invalid;
    private int _jump = SmallestJump;
    private int _scansToBurst;
    private int _rest = ShortestRest;
    private int _raw = Signal.Invalid;
    private int _age;
    private int _suspects;
    private int _beforeJump = Signal.Invalid;
    private int _changes;
    private int _changeSum;
    private int _largestChange;
    private int _shortestAge = int.MaxValue;

    /// <summary>Creates a filter.</summary>
    /// <param name="interval">The most scans between two readings of the sensor; 0 means that this is not known.</param>
    /// <param name="period">The scan period in seconds, or 0. With it, an interval is presumed at first, and longer ones are found.</param>
    public GlitchFilter(int interval = 0, double period = 0)
    {
        double rate = 0 < period ? 1 / period : 0;
        _knownInterval = interval;
        _longest = (int)Numerics.Elementary.Clamp(LongestSeconds * rate, LongestScans, int.MaxValue / 4);
        _interval = interval > 0 ? interval : (int)Numerics.Elementary.Clamp(PresumedSeconds * rate, 1, _longest);
    }

    /// <summary>The largest change that is no jump.</summary>
    internal int Tolerance => _jump;

    /// <summary>For this many scans, <see cref="Step"/> will only pass on a sample within the tolerance of the last.</summary>
    internal int RestingScans => _scansToBurst - 1;

    /// <summary>Takes one scan's <see cref="Signal"/>, which may be <see cref="Signal.Invalid"/>, and gives the one to use.</summary>
    public int Step(int sample) =>
        --_scansToBurst > 0 && (uint)(sample - _accepted + _jump) <= (uint)(_jump + _jump) ? _accepted = sample : Judge(sample);

    /// <summary>Stands for such steps, which have left this many resting scans and ended on this sample.</summary>
    internal void Skip(int restingScans, int sample)
    {
        _scansToBurst = restingScans + 1;
        _accepted = sample;
    }

    private static int Distance(int one, int other) =>
        one == other ? 0 : one == Signal.Invalid || other == Signal.Invalid ? Signal.Limit : one > other ? one - other : other - one;

    private int Judge(int sample)
    {
        if (_scansToBurst >= 0)
        {
            // The age of the last value was not followed, and must not pass for a short one.
            _raw = _accepted;
            _age = _longest;
            _rest = _scansToBurst > 0 ? ShortestRest : Signal.Least(2 * _rest, LongestRest);
        }

        _scansToBurst = 0;
        if (sample == _raw && (++_age <= _interval || _suspects == 0))
        {
            _age = _age > _interval + _longest ? _interval + _longest : _age;
            return _accepted;
        }

        int distance = Distance(sample, _accepted), beforeJump = _beforeJump;
        _beforeJump = Signal.Invalid;
        if (distance <= _jump || _accepted == Signal.Invalid)
        {
            Study(_accepted == Signal.Invalid ? 0 : distance);
            Accept(sample);
        }
        else if (Distance(sample, beforeJump) <= SmallestJump && beforeJump != Signal.Invalid)
        {
            Accept(sample);
        }
        else if (_suspects == 2 || (_suspects == 1 && sample > _accepted == _raw > _accepted))
        {
            _beforeJump = _accepted;
            Accept(sample);
        }
        else
        {
            _suspects++;
        }

        // Two false readings in a row pass for a real jump, so it only counts as one when a third agrees.
        if (beforeJump != Signal.Invalid && _accepted != Signal.Invalid && Distance(sample, beforeJump) > _jump)
        {
            _jump = Signal.Clamp(Distance(_raw, beforeJump) * 3 / 2, _jump, Signal.Span);
        }

        // The first value had begun before the first scan, so its age says nothing.
        _age = _raw == Signal.Invalid && _changes == 1 && !_isStudied ? _longest : 1;
        _raw = sample;
        return _accepted;
    }

    private void Accept(int sample)
    {
        _accepted = sample;
        _suspects = 0;
    }

    private void Study(int change)
    {
        if (_age < _shortestAge && _raw != Signal.Invalid)
        {
            _shortestAge = _age;
        }

        if (change > _largestChange)
        {
            _largestChange = change;
        }

        _changeSum += change < SmallestJump ? change : SmallestJump;
        if (++_changes < (_isStudied ? ChangesPerBurst : ChangesToGuess))
        {
            return;
        }

        if (_knownInterval <= 0 && _shortestAge < _longest)
        {
            // Readings that are not in step with the scan last for one scan more at times. Values last longer when the process is quiet,
            // though the sensor is no slower, so the interval is quick to fall and slow to rise.
            int found = _shortestAge == 1 ? 1 : _shortestAge + 1;
            _interval = _isStudied && found > _interval ? _interval + 1 : found;
        }

        if (_changes < ChangesPerBurst)
        {
            return;
        }

        _isStudied |= _shortestAge < _longest;
        _jump = Signal.Clamp(_largestChange * 5 / 4, SmallestJump + (JumpInMeanChanges * _changeSum / ChangesPerBurst), Signal.Span);
        _shortestAge = int.MaxValue;
        _changes = _changeSum = _largestChange = 0;
        _scansToBurst = _rest;
    }
}
