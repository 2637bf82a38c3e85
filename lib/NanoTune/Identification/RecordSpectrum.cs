using NanoTune.Experiments;
using NanoTune.Numerics;

namespace NanoTune.Identification;

/// <summary>A record's input and response at the harmonics of its length that the input excites most. Times are in blocks, signals in percent.</summary>
internal sealed class RecordSpectrum
{
    public const int MostLines = 20;

    /// <summary>Each line's frequency, in radians a block.</summary>
    public readonly double[] Angle = new double[MostLines];

    public readonly double[] InputRe = new double[MostLines];
    public readonly double[] InputIm = new double[MostLines];
    public readonly double[] ResponseRe = new double[MostLines];
    public readonly double[] ResponseIm = new double[MostLines];

    private const int MostHarmonics = 64;
    private const int AlwaysKept = 2;
    private const int BlocksPerSlice = 28;

    // Far enough to take in a relay's third harmonic.
    private const double HighestInCycles = 3.7;

    private readonly ExperimentRecord _record;
    private readonly FourierSum _sum = new();
    private readonly float[] _inputs;
    private readonly float[] _responses;
    private readonly int _harmonics;
    private int _copied;
    private int _harmonic;
    private int _responsesDone;
    private bool _hasInput;

    public RecordSpectrum(ExperimentRecord record, int cycleScans)
    {
        _record = record;
        Blocks = record.UsableBlocks & ~1;
        CycleBlocks = cycleScans / (double)record.Outputs.BlockScans;
        _inputs = new float[Blocks];
        _responses = new float[Blocks];
        _harmonics = (int)Elementary.Min(Elementary.Clamp(HighestInCycles * Blocks / CycleBlocks, MostLines, MostHarmonics), Blocks * 0.4);
    }

    /// <summary>The length of the record.</summary>
    public int Blocks { get; }

    /// <summary>The period of the experiment's oscillation.</summary>
    public double CycleBlocks { get; }

    /// <summary>The lines kept.</summary>
    public int Lines { get; private set; }

    /// <summary>The response's summed squared magnitude over the lines.</summary>
    public double ResponsePower { get; private set; }

    /// <summary>The input at the end of the record.</summary>
    public double LastInput => _inputs[Blocks - 1];

    public double InputSum => _record.Outputs.SumBefore(Blocks) / _record.Outputs.BlockScans;

    public double ResponseSum => _record.Deviations.SumBefore(Blocks) / _record.Outputs.BlockScans;

    /// <summary>Does one slice. False means that the spectrum is complete.</summary>
    public bool Work()
    {
        if (_copied < Blocks)
        {
            Copy(_record.Outputs, _inputs);
            _copied = Copy(_record.Deviations, _responses);
        }
        else if (_harmonic < _harmonics)
        {
            TransformInput();
        }
        else if (_responsesDone < Lines)
        {
            TransformResponse();
        }
        else
        {
            return false;
        }

        return true;
    }

    private int Copy(SignalRecord signal, float[] means)
    {
        int end = _copied + BlocksPerSlice < Blocks ? _copied + BlocksPerSlice : Blocks;
        double before = signal.SumBefore(_copied), scale = 1.0 / signal.BlockScans;
        for (int block = _copied; block < end; block++)
        {
            means[block] = (float)((-before + (before = signal.SumBefore(block + 1))) * scale);
        }

        return end;
    }

    private void TransformInput()
    {
        double angle = Elementary.TwoPi * (_harmonic + 1) / Blocks;
        if (!_hasInput)
        {
            _hasInput = _sum.Advance(_inputs, angle);
            if (Lines == MostLines || !_hasInput)
            {
                // The search for a line to give up gets a slice of its own.
                return;
            }
        }

        int line = Lines < MostLines ? Lines++ : WeakerLine((_sum.Re * _sum.Re) + (_sum.Im * _sum.Im));
        if (line >= 0)
        {
            Angle[line] = angle;
            InputRe[line] = _sum.Re;
            InputIm[line] = _sum.Im;
        }

        _hasInput = false;
        _harmonic++;
    }

    // The line with the least input, if that is below the given power; otherwise −1.
    private int WeakerLine(double power)
    {
        int weakest = -1;
        for (int line = AlwaysKept; line < Lines; line++)
        {
            double its = (InputRe[line] * InputRe[line]) + (InputIm[line] * InputIm[line]);
            if (its < power)
            {
                power = its;
                weakest = line;
            }
        }

        return weakest;
    }

    private void TransformResponse()
    {
        if (_sum.Advance(_responses, Angle[_responsesDone]))
        {
            ResponseRe[_responsesDone] = _sum.Re;
            ResponseIm[_responsesDone++] = _sum.Im;
            ResponsePower += (_sum.Re * _sum.Re) + (_sum.Im * _sum.Im);
        }
    }
}
