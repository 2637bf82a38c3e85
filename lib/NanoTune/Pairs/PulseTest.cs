using NanoTune.Experiments;
using NanoTune.Numerics;
using NanoTune.Tuning;

namespace NanoTune.Pairs;

/// <summary>Pulses each output down and up with both loops open, and records both deviations. It allocates only when created.</summary>
/// <remarks>
/// A pulse's edges show the dead times, and the decay after it the gains and lags. Each output's first pulse grows until either measurement
/// has made its swing, and is followed by a wait until both are half way back. Two more pulses, of the opposite areas, then cancel a
/// tank's curvature.
/// </remarks>
internal sealed class PulseTest
{
    /// <summary>Each loop's deviation.</summary>
    public readonly SignalRecord[] Records = { new(MostBlocks), new(MostBlocks) };

    /// <summary>Each change of an output: which one, by how much, and its size times the scan at which it took effect.</summary>
    public readonly int[] EdgeOutput = new int[MostEdges], EdgeSize = new int[MostEdges];

    public readonly long[] EdgeMoment = new long[MostEdges];

    /// <summary>By output: the scans of the wait.</summary>
    public readonly int[] WaitScans = new int[2];

    public int Edges;

    private const int MostBlocks = 640;
    private const int MostEdges = 24;
    private const int MostRepeats = 3;
    private const int Doublings = 3;
    private const int ShortestReview = 20;
    private const int FullSwing = 1000;
    private const int SwingInNoise = 30;
    private const int LongestWaitInPulses = 3;

    private readonly LoopPair _pair;
    private readonly Smoother[] _smoothers = new Smoother[2];
    private readonly int[] _swingSteps = new int[2];
    private readonly int[] _origin = new int[2];
    private readonly int[] _before = new int[2];
    private readonly long[] _areas = new long[2];
    private readonly int[] _lastEdges = new int[2];
    private readonly int _patience;
    private readonly int _decay;
    private Stage _stage;
    private int _output;
    private int _height;
    private int _scans;
    private int _nextReview;
    private int _atReview;
    private int _peak;
    private int _repeats;
    private int _pulseScans;
    private int _answerScans;

    /// <summary>Prepares a test. A thorough one waits for more of each decay.</summary>
    public PulseTest(LoopPair pair, bool isThorough)
    {
        _decay = isThorough ? 4 : 2;
        _pair = pair;
        _patience = pair.Loops[0].Timeout / 12;
        for (int i = 0; i < 2; i++)
        {
            ExperimentLoop loop = pair.Loops[i];
            int noise = loop.Sensor.Noise + (loop.Sensor.Resolution / 4);
            int swing = Signal.Clamp(loop.Limit / 12, 0, Signal.Clamp(pair.Room(i) / 6, Signal.Percent / 2, int.MaxValue));
            _swingSteps[i] = 1 + (Signal.Clamp(SwingInNoise * noise, swing, 3 * swing) / FullSwing);
            _origin[i] = loop.Deviation;
            _smoothers[i] = new Smoother(loop.Sensor);
        }
    }

    private enum Stage
    {
        Starting,
        First,
        Waiting,
        Second,
        Resting,
        Done,
    }

    public bool IsDone => _stage == Stage.Done;

    /// <summary>Records this scan, and sets its outputs.</summary>
    public void Step()
    {
        int move = 0, remainder = 0;
        bool isClear = false;
        for (int i = 0; i < 2; i++)
        {
            Records[i].Add(_pair.Loops[i].Sensor.Previous);

            // Under a rate limit an edge takes effect late, by the area that it lacks.
            EdgeMoment[_lastEdges[i]] += _pair.Wanted[i] - _pair.Loops[i].Output;
            int value = _smoothers[i].Step(), change = value - _before[i], offset = value - _origin[i];
            change = change < 0 ? -change : change;
            isClear |= change > 2 * _smoothers[i].ClearMove;
            change /= _swingSteps[i];
            move = change > move ? change : move;

            // The first output's pulse is still dying away when the second one's begins.
            offset = (offset < 0 ? -offset : offset) / _swingSteps[i];
            remainder = Signal.Clamp(remainder, offset < change ? offset : change, int.MaxValue);
        }

        ExperimentLoop loop = _pair.Loops[_output];
        _areas[_output] += SideOf(loop) * (loop.Output - loop.Holding);
        _peak = move > _peak ? move : _peak;
        _scans++;
        switch (_stage)
        {
            case Stage.Starting:
                Begin(loop);
                break;
            case Stage.First:
                Grow(loop, move, isClear);
                break;
            case Stage.Waiting when _scans >= _pulseScans && (remainder < _peak / _decay || _scans / (LongestWaitInPulses * _decay) >= _pulseScans || _scans >= _patience):
                EndWait(loop, remainder < _peak / _decay);
                break;
            case Stage.Second when _areas[_output] <= 0 || _scans >= _patience:
                Enter(Stage.Resting, 0);
                break;
            case Stage.Resting when _output == 0 && _scans >= WaitScans[0]:
                Reverse(1);
                break;
            case Stage.Resting when _scans >= WaitScans[_output]:
                _stage = Stage.Done;
                break;
        }
    }

    // Down first, which is the safe way for a tank, unless there is no room.
    private static int SideOf(ExperimentLoop loop) => loop.Holding - loop.OutputMin < loop.Amplitude / 2 ? 1 : -1;

    private void Begin(ExperimentLoop loop)
    {
        _before[0] = _smoothers[0].Value;
        _before[1] = _smoothers[1].Value;
        _height = Signal.Clamp(loop.Amplitude >> Doublings, 1, Signal.Limit);

        // The timeout is the only hint of how slow the process may be.
        _nextReview = ShortestReview + (_patience / 100);
        _peak = _atReview = _answerScans = 0;
        Enter(Stage.First, SideOf(loop) * _height);
    }

    private void Grow(ExperimentLoop loop, int move, bool isClear)
    {
        if (_answerScans == 0 && (isClear || move >= FullSwing))
        {
            _answerScans = _scans;
            _atReview = move;
            _nextReview = _scans + ShortestReview + (_scans / 2);
        }

        bool isDue = _scans >= _nextReview, isFull = _height > loop.Amplitude * 3 / 4;
        if (move >= FullSwing || _scans >= _patience || (isDue && isFull && _answerScans != 0 && move - _atReview < move / 5))
        {
            _pair.Failure = _answerScans == 0 ? TuneReason.NoResponse : TuneReason.None;
            _pulseScans = _scans;
            Enter(Stage.Waiting, 0);
        }
        else if (isDue)
        {
            if (!isFull && move - _atReview < FullSwing / 4)
            {
                Drive(SideOf(loop) * (_height *= 2));
            }

            _atReview = move;
            _nextReview += ShortestReview + (_scans * 2 / 3);
            _smoothers[0].Suit(_scans);
            _smoothers[1].Suit(_scans);
        }
    }

    private void EndWait(ExperimentLoop loop, bool hasReturned)
    {
        // A weak pulse whose move never came back may have been cut short by a drift, which has had time to ease since.
        if (!hasReturned && _height <= loop.Amplitude / 4 && _repeats++ < MostRepeats)
        {
            _areas[_output] = 0;
            _stage = Stage.Starting;
            return;
        }

        WaitScans[_output] = _scans;

        // Steep edges tell most, but a pulse that is over before its answer begins has to be gentle.
        _pair.Amplitudes[_output] = (int)Elementary.Min(Elementary.Clamp(_areas[_output] / (double)_answerScans, _height, 4.0 * _height), loop.Amplitude);
        if (_output++ == 0)
        {
            _stage = Stage.Starting;
        }
        else
        {
            Reverse(0);
        }
    }

    private void Reverse(int output)
    {
        _output = output;
        Enter(Stage.Second, -SideOf(_pair.Loops[output]) * _pair.Amplitudes[output]);
    }

    private void Enter(Stage stage, int offset)
    {
        Drive(offset);
        _stage = stage;
        _scans = 0;
    }

    private void Drive(int offset)
    {
        ExperimentLoop loop = _pair.Loops[_output];
        int wanted = Signal.Clamp(loop.Holding + offset, loop.OutputMin, loop.OutputMax);
        EdgeOutput[_lastEdges[_output] = Edges] = _output;
        EdgeSize[Edges] = wanted - _pair.Wanted[_output];
        EdgeMoment[Edges] = (long)EdgeSize[Edges++] * Records[0].Scans;
        _pair.Wanted[_output] = wanted;
    }
}
