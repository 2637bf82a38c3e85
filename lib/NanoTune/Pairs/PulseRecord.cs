using System;
using NanoTune.Numerics;

namespace NanoTune.Pairs;

/// <summary>What a <see cref="PulseTest"/> did and saw, in fixed memory, and its Fourier integrals at harmonics of its length.</summary>
/// <remarks>
/// The outputs are kept as their edges, and the deviations as sums over blocks of scans. When the blocks run out they double in length.
/// Block i lives in slot i·stride modulo an odd number of slots, so doubling the stride leaves the first half of each longer block where
/// it is. Each later block then lands on one of the second halves, and adds that to its first. No scan does more than that.
/// </remarks>
internal sealed class PulseRecord
{
    /// <summary>The length of the workspace that it needs.</summary>
    public const int Size = 2 * Slots;

    /// <summary>Where each figure of a line lies. Complex ones take two places, and the outputs follow one another.</summary>
    public const int Frequency = 0, Weight = 1, Response = 2, Outputs = 4, LineSize = 8;

    /// <summary>The spectrum of both outputs and one deviation.</summary>
    public readonly float[] Spectrum = new float[MostLines * LineSize];

    public int Lines;

    /// <summary>The weighted power of the response, and the part of it that is noise.</summary>
    public double Power, NoisePower;

    /// <summary>The time that the spectrum covers, in seconds.</summary>
    public double Duration;

    private const int MostBlocks = 640, Slots = MostBlocks + 1;
    private const int MostLines = 64;
    private const int HalvesPerSlice = 12, BlocksPerSlice = 100, EdgesPerSlice = 10;

    // Above this share of the block rate, aliases begin to count.
    private const double HighestHarmonic = 0.3;

    // Every harmonic is taken up to this one, and from there on they thin out geometrically.
    private const int DenseHarmonics = 18;

    // What a linear model of low order misses of a real process. Without it the strong, slow lines would decide the dead times.
    private const double ModelError = 0.02;

    // A line that happens to be weak is no more exact than its neighbour: the level falls by at most this from one to the next.
    private const double LevelDecay = 0.6;

    private readonly float[] _sums;
    private readonly double _period;

    // By edge: its size times two plus its output, and its size times the scan at which it took effect.
    private readonly int[] _edges = new int[PulseTest.MostEdges];
    private readonly long[] _moments = new long[PulseTest.MostEdges];

    // By loop: the unfinished block's sum. Then by output: its latest edge.
    private readonly long[] _open = new long[4];
    private int _edgeCount;
    private int _scans;
    private int _blocks;
    private int _blockScans = 1;
    private int _stride = 1;
    private int _joined = MostBlocks / 2;

    // The line in progress. Its steps are the blocks, then the line itself, then the edges.
    private int _row;
    private int _harmonic;
    private int _step;
    private double _newer, _older;
    private double _lineNoise;
    private double _level;

    public PulseRecord(float[] workspace, double period)
    {
        _sums = workspace;
        _period = period;
    }

    /// <summary>Takes one scan of a loop, first loop 0 and then loop 1, with how far its output lags what was asked.</summary>
    public void Add(int loop, int deviation, int shortfall)
    {
        // Under a rate limit an edge takes effect late, by the area that it lacks.
        _moments[(int)_open[2 + loop]] += shortfall;
        _open[loop] += deviation;
        if (loop == 1 && ++_scans % _blockScans == 0)
        {
            EndBlock();
        }
    }

    /// <summary>Notes a change of an output in this scan.</summary>
    public void AddEdge(int output, int size)
    {
        _open[2 + output] = _edgeCount;
        _moments[_edgeCount] = (long)size * _scans;
        _edges[_edgeCount++] = (size << 1) + output;
    }

    /// <summary>Begins the spectrum for a loop's deviation, whose noise is given in percent.</summary>
    public void BeginSpectrum(int row, double noise)
    {
        _blocks &= ~1;
        _row = row * Slots;
        _harmonic = 1;
        Power = NoisePower = _level = _newer = _older = Lines = _step = 0;
        Duration = _blocks * _period * _blockScans;
        _lineNoise = noise * noise * Duration * _period;
        Array.Clear(Spectrum, 0, Spectrum.Length);
    }

    /// <summary>Does one slice. False means that the spectrum is complete.</summary>
    public bool Work()
    {
        if (_joined < MostBlocks / 2)
        {
            Join(Signal.Clamp(_joined + HalvesPerSlice, 0, MostBlocks / 2));
            return true;
        }

        if (Lines == MostLines || _harmonic > HighestHarmonic * _blocks)
        {
            return false;
        }

        double halfAngle = Elementary.Pi * _harmonic / _blocks;
        if (_step < _blocks)
        {
            SumBlocks(Elementary.Sin(halfAngle));
        }
        else if (_step == _blocks)
        {
            AddLine(halfAngle);
        }
        else
        {
            AddEdges();
        }

        return true;
    }

    private void EndBlock()
    {
        if (_joined < _blocks - (MostBlocks / 2) && _blockScans > 1)
        {
            Join(_blocks - (MostBlocks / 2));
        }

        int slot = _blocks * _stride % Slots;
        _sums[slot] = _open[0];
        _sums[Slots + slot] = _open[1];
        _open[0] = _open[1] = 0;
        if (++_blocks == MostBlocks)
        {
            Join(MostBlocks / 2);
            _blocks /= 2;
            _blockScans *= 2;
            _stride = 2 * _stride % Slots;
            _joined = 0;
        }
    }

    // Adds the second half of each doubled block to its first, up to this block.
    private void Join(int end)
    {
        for (; _joined < end; _joined++)
        {
            int first = _joined * _stride % Slots, second = (_joined + (Slots / 2) + 1) * _stride % Slots;
            _sums[first] += _sums[second];
            _sums[Slots + first] += _sums[Slots + second];
        }
    }

    // Goertzel's recurrence.
    private void SumBlocks(double halfSin)
    {
        float[] sums = _sums;
        double twiceCos = 2 - (4 * halfSin * halfSin), newer = _newer, older = _older;
        int row = _row, stride = _stride, at = _step * stride, count = Signal.Clamp(_blocks - _step, 0, BlocksPerSlice);
        for (int end = at + (count * stride); at < end; at += 2 * stride)
        {
            older = sums[row + (at % Slots)] + (twiceCos * newer) - older;
            newer = sums[row + ((at + stride) % Slots)] + (twiceCos * older) - newer;
        }

        _newer = newer;
        _older = older;
        _step += count;
    }

    private void AddLine(double halfAngle)
    {
        double w = Elementary.TwoPi * _harmonic / Duration, sin = Elementary.Sin(halfAngle), perSum = 1.0 / Signal.Percent / _blockScans;

        // Averaging over blocks weakens every line, except for the ramp from the record's first value to its last.
        double scale = Duration / _blocks * _blockScans * Elementary.Sin(halfAngle / _blockScans) / sin;
        double jump = perSum * ((double)_sums[_row + ((_blocks - 1) * _stride % Slots)] - _sums[_row]);
        double re = scale * perSum * (_newer - _older) * Elementary.Cos(halfAngle);
        double im = (scale * ((perSum * (_newer + _older) * sin) - (jump / (2 * sin)))) + (jump / w), power = (re * re) + (im * im);
        _level = Elementary.Max(power, LevelDecay * _level);
        double weight = 1 / (_lineNoise + (ModelError * ModelError * _level));
        Power += weight * power;
        NoisePower += weight * _lineNoise;

        int at = LineSize * Lines;
        Spectrum[at + Frequency] = (float)w;
        Spectrum[at + Weight] = (float)Elementary.Sqrt(weight);
        Spectrum[at + Response] = (float)re;
        Spectrum[at + Response + 1] = (float)im;
        _step++;
    }

    private void AddEdges()
    {
        double w = Elementary.TwoPi * _harmonic / Duration;
        int edge = _step - _blocks - 1;
        for (int end = Signal.Clamp(edge + EdgesPerSlice, 0, _edgeCount); edge < end; edge++)
        {
            int size = _edges[edge] >> 1, to = (LineSize * Lines) + Outputs + (2 * (_edges[edge] & 1));
            double angle = size == 0 ? 0 : w * _period * _moments[edge] / size, height = size / (w * Signal.Percent);
            Spectrum[to] -= (float)(height * Elementary.Sin(angle));
            Spectrum[to + 1] -= (float)(height * Elementary.Cos(angle));
        }

        _step += EdgesPerSlice;
        if (edge == _edgeCount)
        {
            Lines++;
            _harmonic += 1 + (_harmonic / DenseHarmonics);
            _newer = _older = _step = 0;
        }
    }
}
