namespace NanoTune.Identification;

/// <summary>A signal's history as block means, in fixed memory: whenever it is full, the blocks double in length.</summary>
/// <remarks>
/// It holds running sums, so doubling only forgets every second one. Nothing is moved either: sum i lives in slot i·stride modulo an odd
/// capacity, and doubling the stride leaves the kept sums where they are.
/// </remarks>
internal sealed class SignalRecord
{
    private readonly float[] _sums;
    private long _sum;
    private int _stride;
    private int _scansToBlockEnd;

    /// <summary>Creates an empty record for an even number of blocks.</summary>
    public SignalRecord(int mostBlocks)
    {
        _sums = new float[mostBlocks + 1];
        Clear();
    }

    /// <summary>The number of whole blocks.</summary>
    public int Blocks { get; private set; }

    /// <summary>The scans in a block.</summary>
    public int BlockScans { get; private set; }

    /// <summary>The scans recorded, those of the unfinished block included.</summary>
    public int Scans => ((Blocks + 1) * BlockScans) - _scansToBlockEnd;

    /// <summary>The sum of all samples, in percent.</summary>
    public double Total => _sum / (double)Signal.Percent;

    /// <summary>Forgets everything.</summary>
    public void Clear()
    {
        _sum = 0;
        _stride = 1;
        _scansToBlockEnd = 1;
        Blocks = 0;
        BlockScans = 1;
    }

    /// <summary>Appends one scan's sample.</summary>
    public void Add(int sample)
    {
        _sum += sample;
        if (--_scansToBlockEnd == 0)
        {
            EndBlock();
        }
    }

    /// <summary>The sum of the samples before a block, in percent. Past the last whole block it is the <see cref="Total"/>.</summary>
    public double SumBefore(int block) => (block > Blocks ? _sum : _sums[block * _stride % _sums.Length]) / (double)Signal.Percent;

    private void EndBlock()
    {
        _sums[++Blocks * _stride % _sums.Length] = _sum;
        if (Blocks == _sums.Length - 1)
        {
            Blocks /= 2;
            BlockScans *= 2;
            _stride = 2 * _stride % _sums.Length;
        }

        _scansToBlockEnd = BlockScans;
    }
}
