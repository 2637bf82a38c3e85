using NanoTune.Experiments;
using NanoTune.Tuning;

namespace NanoTune.Pairs;

/// <summary>Pulses each output with both loops open, and records both deviations. It allocates only when created.</summary>
/// <remarks>
/// A pulse's edges show the dead times, and the decay after it the gains and lags. Each output's first pulse grows until either measurement
/// has made its swing, and is followed by a wait until both are half way back. Then each output gives a burst of three pulses, whose edges
/// reach the frequencies at which a PID works, and whose sum, opposite to the first pulse, cancels a tank's curvature.
/// </remarks>
internal sealed class PulseTest
{
    /// <summary>Each loop's deviation.</summary>
    public readonly SignalRecord[] Records = { new(MostBlocks), new(MostBlocks) };

    /// <summary>Each change of an output: which one, and by how much.</summary>
    public readonly int[] EdgeOutput = new int[MostEdges], EdgeSize = new int[MostEdges];

    /// <summary>Each change's size times the scan at which it took effect.</summary>
    public readonly long[] EdgeMoment = new long[MostEdges];

    /// <summary>By output: the scans of the wait.</summary>
    public readonly int[] WaitScans = new int[2];

    public int Edges;

    private const int MostBlocks = 640;
    private const int Doublings = 3;
    private const int MostRepeats = 3;
    private const int BurstPulses = 3;
    private const int MostEdges = (2 * (Doublings + 2 + BurstPulses + 1)) + (3 * MostRepeats);
    private const int FullSwing = 1000;
    private const int SwingInNoise = 30;
    private const int LongestWaitInPulses = 3;

    private readonly LoopPair _pair;
    private readonly Smoother[] _smoothers = new Smoother[2];

    // By loop: a thousandth of its swing, its deviation before the test and before the present pulse, and the way that the pulse moved it, if far.
    private readonly int[] _swingSteps = new int[2], _origin = new int[2], _before = new int[2], _sides = new int[2];

    // By output.
    private readonly int[] _burstScans = new int[2], _lastEdges = new int[2];
    private readonly int _patience;
    private readonly int _shortestReview;
    private readonly int _decay;
    private Stage _stage;
    private int _output;
    private int _height;
    private int _scans;
    private int _firstReview;
    private int _nextReview;
    private int _atReview;
    private int _answerScans;
    private int _pulseScans;
    private int _repeats;
    private int _burstPulses;
    private long _area;

    // In thousandths of a swing, of whichever loop has more: the move since the pulse began, its peak, and what has yet to die away.
    private int _move;
    private int _peak;
    private int _remainder;
    private bool _isClear;

    /// <summary>Prepares a test. A thorough one waits for more of each decay.</summary>
    public PulseTest(LoopPair pair, bool isThorough)
    {
        _pair = pair;
        _decay = isThorough ? 4 : 2;
        _patience = pair.Loops[0].Timeout / 12;
        _shortestReview = Signal.Clamp(_patience / 150, 8, 20);

        // The scan and the timeout are the only hints of how slow the process may be.
        _firstReview = _shortestReview + Signal.Clamp(_patience / 100, 0, pair.Loops[0].Pace / 2);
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
        Pulsing,
        Waiting,
        Bursting,
        Resting,
        Done,
    }

    public bool IsDone => _stage == Stage.Done;

    /// <summary>Records this scan, and sets its outputs.</summary>
    public void Step()
    {
        _move = _remainder = 0;
        Observe(0);
        Observe(1);
        _scans++;
        ExperimentLoop loop = _pair.Loops[_output];
        switch (_stage)
        {
            case Stage.Starting:
                BeginPulse(loop);
                break;
            case Stage.Pulsing:
                Grow(loop);
                break;
            case Stage.Waiting when _scans >= _pulseScans && (_remainder < _peak / _decay || _scans / (LongestWaitInPulses * _decay) >= _pulseScans || _scans >= _patience):
                EndWait(loop);
                break;
            case Stage.Bursting when _scans >= _burstScans[_output]:
                Burst(_output, _burstPulses + 1);
                break;
            case Stage.Resting when _scans >= WaitScans[_output] && _output == 0:
                Burst(1, 0);
                break;
            case Stage.Resting when _scans >= WaitScans[_output]:
                _stage = Stage.Done;
                break;
        }
    }

    // Down first, which is the safe way for a tank, unless there is no room.
    private static int SideOf(ExperimentLoop loop) => loop.Holding - loop.OutputMin < loop.Amplitude / 2 ? 1 : -1;

    // A pump keeps a third of its flow, so that no tank runs dry and each stays near to linear.
    private static int MostHeight(ExperimentLoop loop) => SideOf(loop) > 0 ? loop.Amplitude : Signal.Clamp((loop.Holding - loop.OutputMin) / 3 * 2, 1, loop.Amplitude);

    private void Observe(int index)
    {
        ExperimentLoop loop = _pair.Loops[index];
        Records[index].Add(loop.Sensor.Previous);

        // Under a rate limit an edge takes effect late, by the area that it lacks.
        EdgeMoment[_lastEdges[index]] += _pair.Wanted[index] - loop.Output;
        if (_stage > Stage.Waiting)
        {
            return;
        }

        int value = _smoothers[index].Step(), change = value - _before[index], offset = value - _origin[index];

        // A drift can carry a measurement back past where it began, and there is then nothing to wait for.
        _sides[index] = _stage == Stage.Pulsing ? change / (_swingSteps[index] * (FullSwing / 4)) : _sides[index];
        change = (long)change * _sides[index] < 0 ? 0 : change < 0 ? -change : change;
        _isClear = _isClear || change > 2 * _smoothers[index].ClearMove;
        change /= _swingSteps[index];
        _move = change > _move ? change : _move;
        _peak = change > _peak ? change : _peak;

        // The first output's pulse is still dying away when the second one's begins.
        offset = (offset < 0 ? -offset : offset) / _swingSteps[index];
        offset = offset < change ? offset : change;
        _remainder = offset > _remainder ? offset : _remainder;
    }

    private void BeginPulse(ExperimentLoop loop)
    {
        _before[0] = _smoothers[0].Value;
        _before[1] = _smoothers[1].Value;
        _height = Signal.Clamp(MostHeight(loop) >> Doublings, 1, Signal.Limit);

        // A late answer that came suddenly and went far shows a strong process with a long dead time. Later pulses wait as long before they grow.
        bool wasSudden = _pulseScans - _answerScans < _answerScans * 2 / 3 && _peak > FullSwing * 3 / 2;
        _nextReview = _firstReview = Signal.Clamp(wasSudden ? _answerScans : 0, _firstReview, int.MaxValue);
        _area = _peak = _atReview = _answerScans = 0;
        _isClear = false;
        Enter(Stage.Pulsing, SideOf(loop) * _height);
    }

    private void Grow(ExperimentLoop loop)
    {
        _area += loop.Output - loop.Holding;
        if (_answerScans == 0 && (_isClear || _move >= FullSwing))
        {
            _answerScans = _scans;
            _atReview = _move;
            _nextReview = _scans + _shortestReview + (_scans / 2);
        }

        bool isDue = _scans >= _nextReview, isFull = _height > MostHeight(loop) * 3 / 4;
        if (_move >= FullSwing || _scans >= _patience || (isDue && isFull && _answerScans != 0 && _move - _atReview < _move / 5))
        {
            _pair.Failure = _answerScans == 0 ? TuneReason.NoResponse : TuneReason.None;
            _pulseScans = _scans;
            Enter(Stage.Waiting, 0);
        }
        else if (isDue)
        {
            if (!isFull && _move - _atReview < FullSwing / 4)
            {
                Drive(SideOf(loop) * (_height *= 2));
            }

            _atReview = _move;
            _nextReview += _shortestReview + (_scans * 2 / 3);
            _smoothers[0].Suit(_scans);
            _smoothers[1].Suit(_scans);
        }
    }

    private void EndWait(ExperimentLoop loop)
    {
        _stage = Stage.Starting;

        // A weak pulse whose move never came back may have been cut short by a drift, which has had time to ease since.
        if (_remainder >= _peak / _decay && _height <= MostHeight(loop) / 4 && _repeats++ < MostRepeats)
        {
            return;
        }

        // Steep edges tell most, but a pulse that is over before its answer begins has to be gentle.
        long area = SideOf(loop) * _area;
        int height = Signal.Clamp((int)(area / _answerScans > 4 * _height ? 4 * _height : area / _answerScans), _height, int.MaxValue);
        _pair.Amplitudes[_output] = height = Signal.Clamp(height, 1, MostHeight(loop));
        _burstScans[_output] = (int)(area / height);
        WaitScans[_output] = _scans;
        if (_output++ == 1)
        {
            Burst(0, 0);
        }
    }

    private void Burst(int output, int pulse)
    {
        _output = output;
        _burstPulses = pulse;
        int offset = (pulse % 2 == 0 ? -1 : 1) * SideOf(_pair.Loops[output]) * _pair.Amplitudes[output];
        Enter(pulse < BurstPulses ? Stage.Bursting : Stage.Resting, pulse < BurstPulses ? offset : 0);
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
