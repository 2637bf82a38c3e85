namespace NanoTune.Firmware;

/// <summary>Splits an output into swings between turning points, and scores those that keep their rhythm and their size.</summary>
/// <remarks>
/// The output drags a band behind it, and has turned when it pushes the band's other edge. The band widens to half the recent swings, so
/// that noise on top of a large oscillation makes no turns of its own. Times are counts of the caller's samples, and may wrap.
/// </remarks>
internal sealed class SwingWatch
{
    public int Low, High;

    /// <summary>
    /// The caller may add each sample's absolute error to this. Without it, swings slower than the loop's own never count.
    /// </summary>
    public long ErrorSum;

    private const int WideSwing = 10 * Signal.Percent;
    private const int WideError = 2 * Signal.Percent;

    // A swing earns a point for each sample of its length, since noise keeps a short rhythm by chance more often than a long one.
    private const int MostPoints = 8;
    private const int RaiseAt = 8 * MostPoints;
    private const int ClearBelow = MostPoints;

    private int _leastSwing;
    private int _ownLength;
    private int _width;
    private bool _isRising;
    private int _turnedAt;
    private int _lastExtreme;
    private int _peakError;
    private int _lastSwing;
    private int _largestCycle;
    private int _lastLength;
    private int _lengthBefore;
    private int _score;

    public bool IsSustained { get; private set; }

    /// <summary>Takes the least swing that counts, and the longest that could be the loop's own.</summary>
    public void Configure(int leastSwing, int ownLength)
    {
        _leastSwing = leastSwing;
        _ownLength = ownLength;
    }

    public void Restart(int output)
    {
        Low = High = _lastExtreme = output;
        Forget();
    }

    /// <summary>Lets off the swings so far, unless they have already raised the alarm.</summary>
    public void Excuse() => _score = IsSustained ? _score : 0;

    /// <summary>Takes an output outside the band.</summary>
    public void Follow(int output, int error, int now)
    {
        bool isRising = output > High;
        if (isRising != _isRising)
        {
            Turn(_isRising ? High : Low, now);
            _isRising = isRising;
        }

        Low = isRising ? output - _width : output;
        High = Low + _width;
        error = error < 0 ? -error : error;
        _peakError = error > _peakError ? error : _peakError;
    }

    /// <summary>Ends a rhythm whose next turn is two cycles late. True means that it has.</summary>
    public bool Expire(int now)
    {
        if (_lastLength == 0 || now - _turnedAt <= 2 * (_lastLength + _lengthBefore + 1))
        {
            return false;
        }

        Forget();
        return true;
    }

    private void Forget()
    {
        _width = _leastSwing;
        Low = _isRising ? High - _width : Low;
        High = Low + _width;
        _lastLength = _lengthBefore = _lastSwing = _score = 0;
        IsSustained = false;
    }

    private void Turn(int extreme, int now)
    {
        int swing = _isRising ? extreme - _lastExtreme : _lastExtreme - extreme, length = now - _turnedAt;

        // A load that comes and goes moves the output in rhythm too, but between its steps the error rests.
        bool isLoops = length is > 0 and < int.MaxValue / 8 && (length <= _ownLength || 3 * ErrorSum > (long)_peakError * length);
        if (isLoops)
        {
            Score(swing, length);
        }
        else
        {
            Forget();
        }

        _lastExtreme = extreme;
        _turnedAt = now;
        ErrorSum = _peakError = 0;
    }

    private void Score(int swing, int length)
    {
        // Like is compared with like, a rise with a rise, because a saturated loop's two halves differ.
        int cycle = swing + _lastSwing, slack = 1 + (length / 4), points = length < MostPoints ? length : MostPoints;
        bool persists = length <= _lengthBefore + slack && length >= _lengthBefore - slack && 3 * cycle >= 2 * _largestCycle
            && (swing >= WideSwing || _peakError >= WideError);
        _score = persists ? Signal.Clamp(_score + points, 0, 2 * RaiseAt) : _score >> 1;

        // The yardstick fades, since the swings of a loop that is barely stable wax and wane with the noise that drives them.
        _largestCycle = !persists || cycle > _largestCycle ? cycle : _largestCycle - (_largestCycle / RaiseAt * points);
        IsSustained = _score >= (IsSustained ? ClearBelow : RaiseAt);
        _width = Signal.Clamp((swing < _lastSwing ? swing : _lastSwing) / 2, _leastSwing, Signal.Span);
        _lastSwing = swing;
        _lengthBefore = _lastLength;
        _lastLength = length;
    }
}
