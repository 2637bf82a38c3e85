namespace NanoTune.Cli.Fit.Logs;

/// <summary>Collects millions of numbers in small blocks. A list that doubles would leave as much again behind it.</summary>
internal sealed class LongList
{
    private const int BlockLength = 4096;

    private readonly List<double[]> _blocks = [];

    public int Count { get; private set; }

    public void Add(double value)
    {
        if (Count % BlockLength == 0)
        {
            _blocks.Add(new double[BlockLength]);
        }

        _blocks[^1][Count++ % BlockLength] = value;
    }

    /// <summary>Hands the numbers over, and is then empty.</summary>
    public double[] Take()
    {
        double[] all = new double[Count];
        for (int i = 0; i < _blocks.Count; i++)
        {
            _blocks[i].AsSpan(0, Math.Min(BlockLength, Count - (i * BlockLength))).CopyTo(all.AsSpan(i * BlockLength));
        }

        _blocks.Clear();
        Count = 0;
        return all;
    }
}
