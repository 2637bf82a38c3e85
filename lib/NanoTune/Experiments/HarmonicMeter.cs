using NanoTune.Identification;
using NanoTune.Numerics;

namespace NanoTune.Experiments;

/// <summary>Records whole cycles of an input and a response, then finds the ratio of their first harmonics in slices. It allocates only when created.</summary>
internal sealed class HarmonicMeter
{
    private const int MostBlocks = 192;
    private const int BlocksPerSlice = 16;

    private readonly SignalRecord _inputs = new(MostBlocks);
    private readonly SignalRecord _responses = new(MostBlocks);
    private readonly double _period;
    private int _cycles;
    private int _block;
    private double _inputRe;
    private double _inputIm;
    private double _responseRe;
    private double _responseIm;

    public HarmonicMeter(double period) => _period = period;

    /// <summary>The result, once <see cref="IsDone"/>.</summary>
    public FrequencyPoint Point { get; } = new();

    public bool IsDone { get; private set; }

    /// <summary>Forgets everything, and begins a cycle.</summary>
    public void Restart()
    {
        _inputs.Clear();
        _responses.Clear();
        _cycles = _block = 0;
        _inputRe = _inputIm = _responseRe = _responseIm = 0;
        IsDone = false;
    }

    /// <summary>Appends one scan, unless the record is closed.</summary>
    public void Add(int input, int response)
    {
        if (_cycles == 0)
        {
            _inputs.Add(input);
            _responses.Add(response);
        }
    }

    /// <summary>Ends a record that holds this many cycles.</summary>
    public void Close(int cycles) => _cycles = cycles;

    /// <summary>Does one slice. False means that there was nothing to do.</summary>
    public bool Work()
    {
        if (_cycles == 0 || IsDone)
        {
            return false;
        }

        double radiansPerScan = Elementary.TwoPi * _cycles / _inputs.Scans;
        if (_block <= _inputs.Blocks)
        {
            SumBlocks(radiansPerScan * _inputs.BlockScans);
        }
        else
        {
            Conclude(radiansPerScan);
        }

        return true;
    }

    private void SumBlocks(double turn)
    {
        double cos = Elementary.Cos(turn * _block), sin = Elementary.Sin(turn * _block);
        double turnCos = Elementary.Cos(turn), turnSin = Elementary.Sin(turn);
        double inputMean = _inputs.Total / _inputs.Scans, responseMean = _responses.Total / _inputs.Scans;
        double inputBefore = _inputs.SumBefore(_block), responseBefore = _responses.SumBefore(_block);
        int blocks = _inputs.Blocks, scans = _inputs.BlockScans;
        for (int end = _block + BlocksPerSlice; _block < end && _block <= blocks; _block++)
        {
            int length = _block < blocks ? scans : _inputs.Scans - (blocks * scans);
            double input = -inputBefore + (inputBefore = _inputs.SumBefore(_block + 1)) - (inputMean * length);
            double response = -responseBefore + (responseBefore = _responses.SumBefore(_block + 1)) - (responseMean * length);
            _inputRe += input * cos;
            _inputIm -= input * sin;
            _responseRe += response * cos;
            _responseIm -= response * sin;
            double nextCos = (cos * turnCos) - (sin * turnSin);
            sin = (sin * turnCos) + (cos * turnSin);
            cos = nextCos;
        }
    }

    private void Conclude(double radiansPerScan)
    {
        double inputPower = (_inputRe * _inputRe) + (_inputIm * _inputIm);
        double responsePower = (_responseRe * _responseRe) + (_responseIm * _responseIm);
        double phase = Elementary.Atan2((_responseIm * _inputRe) - (_responseRe * _inputIm), (_responseRe * _inputRe) + (_responseIm * _inputIm));
        Point.Frequency = radiansPerScan / _period;
        Point.Magnitude = inputPower == 0 ? 0 : Elementary.Sqrt(responsePower / inputPower);
        Point.Phase = Elementary.Pi / 2 < phase ? phase - Elementary.TwoPi : phase;
        IsDone = true;
    }
}
