using NanoTune.Experiments;
using NanoTune.Identification;
using NanoTune.Numerics;

namespace NanoTune.Pairs;

/// <summary>The Fourier integrals of a <see cref="PulseTest"/>'s two outputs and one of its deviations, at harmonics of its length, in slices.</summary>
internal sealed class PulseSpectrum
{
    /// <summary>Where each figure of a line lies. Complex ones take two places, and the outputs follow one another.</summary>
    public const int Frequency = 0, Weight = 1, Response = 2, Outputs = 4, Stride = 8;

    public readonly float[] Values = new float[MostLines * Stride];

    public int Lines;

    /// <summary>The weighted power of the response, and the part of it that is noise.</summary>
    public double Power, NoisePower;

    private const int MostLines = 64;
    private const int BlocksPerSlice = 28;
    private const int EdgesPerSlice = 10;

    // Above this share of the block rate, aliases begin to count.
    private const double HighestHarmonic = 0.3;

    // What a linear model of low order misses of a real process. Without it the strong, slow lines would decide the dead times.
    private const double ModelError = 0.02;

    private readonly PulseTest _test;
    private readonly SignalRecord _record;
    private readonly FourierSum _sum = new();
    private readonly float[] _means;
    private readonly double _period;
    private readonly double _lineNoise;
    private int _copied;
    private int _harmonic = 1;
    private int _edge = int.MaxValue;
    private bool _hasResponse;
    private double _frequency;
    private double _level;

    public PulseSpectrum(PulseTest test, int row, double period, double noise)
    {
        _test = test;
        _record = test.Records[row];
        _means = new float[_record.Blocks & ~1];
        _period = period;
        Duration = _means.Length * _record.BlockScans * period;
        _lineNoise = noise * noise * Duration * period;
    }

    /// <summary>In seconds.</summary>
    public double Duration { get; }

    /// <summary>Does one slice. False means that the spectrum is complete.</summary>
    public bool Work()
    {
        int blocks = _means.Length;
        if (_copied < blocks)
        {
            for (int end = Signal.Clamp(_copied + BlocksPerSlice, 0, blocks); _copied < end; _copied++)
            {
                _means[_copied] = (float)((_record.SumBefore(_copied + 1) - _record.SumBefore(_copied)) / _record.BlockScans);
            }
        }
        else if (_edge < _test.Edges)
        {
            AddEdges(Stride * (Lines - 1));
        }
        else if (Lines == MostLines || _harmonic > HighestHarmonic * blocks)
        {
            return false;
        }
        else if (_hasResponse)
        {
            AddLine(Elementary.Pi * _harmonic / blocks);
            _harmonic += 1 + (_harmonic / 18);
            _hasResponse = false;
        }
        else
        {
            _hasResponse = _sum.Advance(_means, Elementary.TwoPi * _harmonic / blocks);
        }

        return true;
    }

    private void AddLine(double halfAngle)
    {
        double w = Elementary.TwoPi * _harmonic / Duration, block = Duration / _means.Length, sin = Elementary.Sin(halfAngle);

        // Averaging over blocks weakens every line, except for the ramp from the record's first value to its last.
        double scale = block * _record.BlockScans * Elementary.Sin(halfAngle / _record.BlockScans) / sin;
        double jump = _means[_means.Length - 1] - _means[0];
        double re = scale * _sum.Re, im = (scale * (_sum.Im - (jump / (2 * sin)))) + (jump / w), power = (re * re) + (im * im);
        _level = Elementary.Max(power, 0.6 * _level);
        double weight = 1 / (_lineNoise + (ModelError * ModelError * _level));
        Power += weight * power;
        NoisePower += weight * _lineNoise;

        int at = Stride * Lines++;
        Values[at + Frequency] = (float)w;
        Values[at + Weight] = (float)Elementary.Sqrt(weight);
        Values[at + Response] = (float)re;
        Values[at + Response + 1] = (float)im;
        _frequency = w;
        _edge = 0;
    }

    private void AddEdges(int at)
    {
        double w = _frequency;
        for (int end = Signal.Clamp(_edge + EdgesPerSlice, 0, _test.Edges); _edge < end; _edge++)
        {
            int size = _test.EdgeSize[_edge], to = at + Outputs + (2 * _test.EdgeOutput[_edge]);
            double angle = size == 0 ? 0 : w * _period * _test.EdgeMoment[_edge] / size, height = size / (w * Signal.Percent);
            Values[to] -= (float)(height * Elementary.Sin(angle));
            Values[to + 1] -= (float)(height * Elementary.Cos(angle));
        }
    }
}
