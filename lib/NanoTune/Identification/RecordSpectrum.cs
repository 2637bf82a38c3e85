using NanoTune.Numerics;

namespace NanoTune.Identification;

/// <summary>A record's input and response at the harmonics of its length that the input excites most.</summary>
/// <remarks>Times are in blocks, and signals in percent. The record may go on growing meanwhile.</remarks>
internal sealed class RecordSpectrum
{
    public const int MostLines = 20;

    /// <summary>Each line's frequency, in radians a block.</summary>
    public readonly float[] Angle = new float[MostLines];

    public readonly float[] InputRe = new float[MostLines], InputIm = new float[MostLines];
    public readonly float[] ResponseRe = new float[MostLines], ResponseIm = new float[MostLines];

    /// <summary>What an actuator with a play of 1 % loses of the input: half of it, against the last move.</summary>
    public readonly float[] SlackRe = new float[MostLines], SlackIm = new float[MostLines];

    /// <summary>How much each line counts, and the squared error that the last fit left in it.</summary>
    public readonly float[] Weight = new float[MostLines], Error = new float[MostLines];

    /// <summary>The length of the record, and the scans in each block.</summary>
    public readonly int Blocks, BlockScans;

    /// <summary>The period of the experiment's oscillation.</summary>
    public readonly double CycleBlocks;

    /// <summary>The lines kept.</summary>
    public int Lines;

    /// <summary>The response's summed squared magnitude over the weighted lines.</summary>
    public double ResponsePower;

    /// <summary>The mean of the squared weights.</summary>
    public double MeanWeight = 1;

    /// <summary>The input and its slack at the end of the record.</summary>
    public double LastInput, LastSlack;

    public double InputSum, ResponseSum, SlackSum;

    /// <summary>The most play that is credible: half of the input's range.</summary>
    public double MostPlay;

    private const int MostHarmonics = 64;
    private const int AlwaysKept = 2;
    private const int BlocksPerSlice = 32;

    // Far enough to take in a relay's third harmonic, but short of where a slow sensor folds the response back.
    private const double HighestInCycles = 3.7;
    private const double HighestOfReadingRate = 0.45;

    // Smaller moves are a controller's noise, which a valve with play does not follow.
    private const float SmallestMove = 1;

    private readonly ExperimentRecord _record;
    private readonly FourierSum _sum = new();
    private readonly int _harmonics;
    private float[]? _inputs;
    private float[]? _responses;
    private Stage _stage;
    private int _next;
    private bool _hasInput;

    public RecordSpectrum(ExperimentRecord record, int cycleScans, int sensorInterval)
    {
        _record = record;
        Blocks = record.UsableBlocks & ~1;
        BlockScans = record.Outputs.BlockScans;
        CycleBlocks = cycleScans / (double)BlockScans;
        InputSum = record.Outputs.SumBefore(Blocks) / BlockScans;
        ResponseSum = record.Deviations.SumBefore(Blocks) / BlockScans;
        _inputs = new float[Blocks];
        _responses = new float[Blocks];
        double highest = HighestOfReadingRate * Blocks / Elementary.Max(sensorInterval / (double)BlockScans, 1);
        _harmonics = (int)Elementary.Min(Elementary.Clamp(HighestInCycles * Blocks / CycleBlocks, MostLines, MostHarmonics), highest);
    }

    private enum Stage
    {
        Copying,
        Inputs,
        Responses,
        Slackening,
        Slacks,
        Done,
    }

    /// <summary>Whether the record's blocks doubled before they were copied.</summary>
    public bool IsSpoilt => _stage == Stage.Copying && _record.Outputs.BlockScans != BlockScans;

    /// <summary>Does one slice. False means that the spectrum is complete.</summary>
    public bool Work()
    {
        switch (_stage)
        {
            case Stage.Copying when _next < Blocks:
                Copy(_record.Outputs, _inputs!);
                _next = Copy(_record.Deviations, _responses!);
                LastInput = _inputs![_next - 1];
                break;
            case Stage.Inputs when _next < _harmonics:
                TransformInput();
                break;
            case Stage.Responses when _next < Lines:
                Transform(_responses!, ResponseRe, ResponseIm);
                break;
            case Stage.Slackening when _next < Blocks:
                FindSlack();
                break;
            case Stage.Slacks when _next < Lines:
                Transform(_responses!, SlackRe, SlackIm);
                break;
            case Stage.Done:
                _inputs = _responses = null;
                return false;
            default:
                _stage++;
                _next = 0;
                break;
        }

        return true;
    }

    private int Copy(SignalRecord signal, float[] means)
    {
        int end = _next + BlocksPerSlice < Blocks ? _next + BlocksPerSlice : Blocks;
        double before = signal.SumBefore(_next), scale = 1.0 / BlockScans;
        for (int block = _next; block < end; block++)
        {
            means[block] = (float)((-before + (before = signal.SumBefore(block + 1))) * scale);
        }

        return end;
    }

    // It takes the place of the responses, which are no longer needed.
    private void FindSlack()
    {
        float[] inputs = _inputs!, slacks = _responses!;
        double first = _record.EarlierSide / 2.0, slack = _next == 0 ? first : LastSlack + first;
        double before = _next == 0 ? 0 : inputs[_next - 1];
        double mean = InputSum / Blocks;
        int block = _next;
        for (int end = block + (2 * BlocksPerSlice); block < end && block < Blocks; before = inputs[block++])
        {
            slack += (inputs[block] - before) / (2 * SmallestMove);
            slack = slack < -0.5 ? -0.5 : slack < 0.5 ? slack : 0.5;
            slacks[block] = (float)(slack - first);
            SlackSum += slack;
            double offset = inputs[block] - mean;
            MostPlay = MostPlay < offset ? offset : MostPlay;
        }

        LastSlack = slack - first;
        _next = block;
    }

    private void TransformInput()
    {
        float angle = (float)(Elementary.TwoPi * (_next + 1) / Blocks);
        if (!_hasInput)
        {
            _hasInput = _sum.Advance(_inputs!, angle);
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
            InputRe[line] = (float)_sum.Re;
            InputIm[line] = (float)_sum.Im;
            Weight[line] = 1;
        }

        _hasInput = false;
        _next++;
    }

    // The line with the least input, if that is below the given power; otherwise −1.
    private int WeakerLine(double power)
    {
        int weakest = -1;
        for (int line = AlwaysKept; line < Lines; line++)
        {
            double re = InputRe[line], im = InputIm[line], its = (re * re) + (im * im);
            if (its < power)
            {
                power = its;
                weakest = line;
            }
        }

        return weakest;
    }

    private void Transform(float[] samples, float[] re, float[] im)
    {
        if (_sum.Advance(samples, Angle[_next]))
        {
            re[_next] = (float)_sum.Re;
            im[_next++] = (float)_sum.Im;
            ResponsePower += _stage == Stage.Responses ? (_sum.Re * _sum.Re) + (_sum.Im * _sum.Im) : 0;
        }
    }
}
