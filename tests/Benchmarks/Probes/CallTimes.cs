namespace NanoTune.Benchmarks;

/// <summary>
/// The total and the worst of a sequence of calls that repeats exactly, in fixed memory and without the host's interruptions.
/// Calls are dealt into bins, and each bin keeps its best repeat: an interruption must hit the same bin every time to count.
/// </summary>
internal sealed class CallTimes
{
    private readonly int[] _sums;
    private readonly int[] _peaks;
    private readonly int[] _bestSums;
    private readonly int[] _bestPeaks;
    private int _calls;
    private bool _hasRepeat;

    /// <summary>The count of bins should be a prime, and large enough that one bin's calls are seldom interrupted.</summary>
    public CallTimes(int bins)
    {
        _sums = new int[bins];
        _peaks = new int[bins];
        _bestSums = new int[bins];
        _bestPeaks = new int[bins];
    }

    public int Count { get; private set; }

    public long TotalTicks { get; private set; }

    public int WorstTicks { get; private set; }

    public double MeanTicks => Count == 0 ? 0 : TotalTicks / (double)Count;

    public void Add(long duration)
    {
        int ticks = (int)duration;
        int bin = _calls++ % _sums.Length;
        _sums[bin] += ticks;
        _peaks[bin] = ticks > _peaks[bin] ? ticks : _peaks[bin];
    }

    public void EndRepeat()
    {
        Count = _calls;
        TotalTicks = WorstTicks = _calls = 0;
        for (int bin = 0; bin < _sums.Length; bin++)
        {
            _bestSums[bin] = _hasRepeat && _bestSums[bin] < _sums[bin] ? _bestSums[bin] : _sums[bin];
            _bestPeaks[bin] = _hasRepeat && _bestPeaks[bin] < _peaks[bin] ? _bestPeaks[bin] : _peaks[bin];
            _sums[bin] = _peaks[bin] = 0;
            TotalTicks += _bestSums[bin];
            WorstTicks = _bestPeaks[bin] > WorstTicks ? _bestPeaks[bin] : WorstTicks;
        }

        _hasRepeat = true;
    }
}
