using NanoTune.Experiments;
using NanoTune.Tuning;

namespace NanoTune.Pairs;

/// <summary>Pulses each output down and up with both loops open, and records both deviations. It allocates only when created.</summary>
/// <remarks>
/// A pulse's edges show the dead times, and the decay after it the gains and lags. The first pulse grows until either measurement has made
/// its swing, and is followed by a wait until both are half way back. The second has the opposite area, which cancels a tank's curvature.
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
    private const int MostEdges = 18;
    private const int Doublings = 3;
    private const int FullSwing = 1000;
    private const int SwingInNoise = 30;
    private const int LongestWaitInPulses = 12;

    private readonly LoopPair _pair;
    private readonly Smoother[] _smoothers = new Smoother[2];
    private readonly int[] _swings = new int[2];
    private readonly int[] _before = new int[2];
    private readonly int _patience;
    private Stage _stage;
    private int _output;
    private int _side;
    private int _height;
    private int _scans;
    private int _nextReview;
    private int _atReview;
    private int _peak;
    private int _pulseScans;
    private long _area;
    private bool _hasAnswered;

    public PulseTest(LoopPair pair)
    {
        _pair = pair;
        _patience = pair.Loops[0].Timeout / 12;
        for (int i = 0; i < 2; i++)
        {
            ExperimentLoop loop = pair.Loops[i];
            int noise = loop.Sensor.Noise + (loop.Sensor.Resolution / 4);
            int swing = Signal.Clamp(pair.Room(i) / 4, Signal.Percent / 2, loop.Limit / 6);
            _swings[i] = 1 + Signal.Clamp(SwingInNoise * noise, swing, 2 * swing);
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
        int move = 0;
        bool isClear = false;
        for (int i = 0; i < 2; i++)
        {
            Records[i].Add(_pair.Loops[i].Sensor.Previous);
            int change = _smoothers[i].Step() - _before[i];
            change = change < 0 ? -change : change;
            isClear |= change > 2 * _smoothers[i].ClearMove;
            move = Signal.Clamp((int)((long)FullSwing * change / _swings[i]), move, int.MaxValue);
        }

        // Under a rate limit an edge takes effect late, by the area that it lacks.
        ExperimentLoop loop = _pair.Loops[_output];
        EdgeMoment[Edges == 0 ? 0 : Edges - 1] += _pair.Wanted[_output] - loop.Output;
        _area += _side * (loop.Output - loop.Holding);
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
            case Stage.Waiting when _scans >= _pulseScans && (move < _peak / 2 || _scans / LongestWaitInPulses >= _pulseScans || _scans >= _patience):
                WaitScans[_output] = _scans;
                _pair.Amplitudes[_output] = _height = Signal.Clamp(2 * _height, 0, loop.Amplitude);
                Enter(Stage.Second, -_side * _height);
                break;
            case Stage.Second when _area <= 0 || _scans >= _pulseScans:
                Enter(Stage.Resting, 0);
                break;
            case Stage.Resting when _scans >= WaitScans[_output]:
                _stage = _output == 0 ? Stage.Starting : Stage.Done;
                _output = 1;
                break;
        }
    }

    private void Begin(ExperimentLoop loop)
    {
        _before[0] = _smoothers[0].Value;
        _before[1] = _smoothers[1].Value;
        _side = loop.Holding - loop.OutputMin < loop.Amplitude / 2 ? 1 : -1;
        _height = loop.Amplitude >> Doublings;
        _nextReview = 20 + (_patience / 100);
        _area = _peak = _atReview = 0;
        _hasAnswered = false;
        Enter(Stage.First, _side * _height);
    }

    private void Grow(ExperimentLoop loop, int move, bool isClear)
    {
        bool isDue = _scans >= _nextReview, isFull = _height > loop.Amplitude * 3 / 4;
        _hasAnswered |= isClear || move >= FullSwing;
        if (move >= FullSwing || _scans >= _patience || (isDue && isFull && _hasAnswered && move - _atReview < move / 5))
        {
            _pair.Failure = _hasAnswered ? TuneReason.None : TuneReason.NoResponse;
            _pulseScans = _scans;
            Enter(Stage.Waiting, 0);
        }
        else if (isDue)
        {
            if (!isFull && move - _atReview < FullSwing / 4)
            {
                Drive(_side * (_height *= 2));
            }

            _atReview = move;
            _nextReview += Signal.Clamp(_scans * 3 / 4, 20 + (_patience / 100), int.MaxValue);
            _smoothers[0].Suit(_scans);
            _smoothers[1].Suit(_scans);
        }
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
        EdgeOutput[Edges] = _output;
        EdgeSize[Edges] = wanted - _pair.Wanted[_output];
        EdgeMoment[Edges] = (long)EdgeSize[Edges++] * Records[0].Scans;
        _pair.Wanted[_output] = wanted;
    }
}
