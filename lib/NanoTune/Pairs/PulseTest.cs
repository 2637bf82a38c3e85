using NanoTune.Experiments;
using NanoTune.Numerics;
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
    public const int MostEdges = (2 * (Doublings + 2 + BurstPulses + 1)) + (3 * MostRepeats);

    public readonly PulseRecord Record;

    /// <summary>By output: the scans of the wait.</summary>
    public readonly int[] WaitScans = new int[2];

    private const int Doublings = 3;
    private const int MostRepeats = 3;
    private const int BurstPulses = 3;
    private const int FullSwing = 1000;
    private const int LongestWaitInPulses = 3;

    // A swing is a share of the limit and of the room, or up to three times that to stand 30 deviations clear of the noise.
    private const int LimitShares = 12, RoomShares = 6, MostSwingFactor = 3, SwingInNoise = 30;

    // A wait lasts until the move has fallen by this factor, and at most a share of the timeout; with no answer, of the horizon.
    private const int UsualDecay = 2, ThoroughDecay = 4, TimeoutShares = 12;

    // The scans between reviews of a growing pulse: their bounds, and the shares of the longest silence that they and the first one follow.
    private const int FewestReviewScans = 8, MostReviewScans = 20, ReviewShares = 150, FirstReviewShares = 100;

    // A move counts as large, and a pulse as strong, from a quarter of the full one. It has levelled off when it gains under a fifth.
    private const int Quarters = 4, LevelShares = 5;

    // A burst is at most this many times as high as the first pulse.
    private const int MostBurstFactor = 4;

    private readonly LoopPair _pair;
    private readonly Smoother[] _smoothers = new Smoother[2];

    // By loop: a thousandth of its swing, its deviation before the test and before this pulse, and the way that the pulse moved it, if far.
    private readonly int[] _swingSteps = new int[2], _origin = new int[2], _before = new int[2], _sides = new int[2];

    // By output.
    private readonly int[] _burstScans = new int[2];
    private readonly int _longestWait;
    private readonly int _longestSilence;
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
        Record = new PulseRecord(pair.Workspace, pair.Period);
        _decay = isThorough ? ThoroughDecay : UsualDecay;
        _longestWait = pair.Loops[0].Timeout / TimeoutShares;
        _longestSilence = pair.Horizon / TimeoutShares;
        _shortestReview = Signal.Clamp(_longestSilence / ReviewShares, FewestReviewScans, MostReviewScans);
        _firstReview = _shortestReview + Signal.Clamp(_longestSilence / FirstReviewShares, 0, pair.Loops[0].Pace / 2);
        for (int i = 0; i < 2; i++)
        {
            ExperimentLoop loop = pair.Loops[i];
            int swing =
                Signal.Clamp(loop.Limit / LimitShares, 0, Signal.Clamp(pair.Room(i) / RoomShares, Signal.Percent / 2, int.MaxValue));
            _swingSteps[i] = 1 + (Signal.Clamp(SwingInNoise * pair.NoiseOf(i), swing, MostSwingFactor * swing) / FullSwing);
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

    /// <summary>Records this scan, sets its outputs, and gives any reason to end the tune.</summary>
    public TuneReason Step()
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
                return Grow(loop);
            case Stage.Waiting when _scans >= _pulseScans
                && (_remainder < _peak / _decay || _scans / (LongestWaitInPulses * _decay) >= _pulseScans || _scans >= _longestWait):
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

        return TuneReason.None;
    }

    // Down first, which is the safe way for a tank, unless there is no room.
    private static int SideOf(ExperimentLoop loop) => loop.Holding - loop.OutputMin < loop.Amplitude / 2 ? 1 : -1;

    // A pump keeps a third of its flow, so that no tank runs dry and each stays near to linear.
    private static int MostHeight(ExperimentLoop loop) =>
        SideOf(loop) > 0 ? loop.Amplitude : Signal.Clamp((loop.Holding - loop.OutputMin) / 3 * 2, 1, loop.Amplitude);

    private void Observe(int index)
    {
        ExperimentLoop loop = _pair.Loops[index];
        Record.Add(index, loop.Sensor.Previous, _pair.Wanted[index] - loop.Output);
        if (_stage > Stage.Waiting)
        {
            return;
        }

        int value = _smoothers[index].Step(), change = value - _before[index], offset = value - _origin[index];

        // A drift can carry a measurement back past where it began, and there is then nothing to wait for.
        _sides[index] = _stage == Stage.Pulsing ? change / (_swingSteps[index] * (FullSwing / Quarters)) : _sides[index];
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

        // A late answer that came suddenly and went far shows a strong process with a long dead time. Later pulses wait as long to grow.
        bool wasSudden = _pulseScans - _answerScans < _answerScans * 2 / 3 && _peak > FullSwing * 3 / 2;
        _nextReview = _firstReview = Signal.Clamp(wasSudden ? _answerScans : 0, _firstReview, int.MaxValue);
        _area = _peak = _atReview = _answerScans = 0;
        _isClear = false;
        Enter(Stage.Pulsing, SideOf(loop) * _height);
    }

    private TuneReason Grow(ExperimentLoop loop)
    {
        _area += loop.Output - loop.Holding;
        if (_answerScans == 0 && (_isClear || _move >= FullSwing))
        {
            _answerScans = _scans;
            _atReview = _move;
            _nextReview = _scans + _shortestReview + (_scans / 2);
        }

        bool isDue = _scans >= _nextReview, isFull = _height > MostHeight(loop) * (Quarters - 1) / Quarters;
        bool isLevel = isDue && isFull && _answerScans != 0 && _move - _atReview < _move / LevelShares;
        if (_move >= FullSwing || isLevel || _scans >= (_answerScans == 0 ? _longestSilence : _longestWait))
        {
            _pulseScans = _scans;
            Enter(Stage.Waiting, 0);
            return _answerScans == 0 ? TuneReason.NoResponse : TuneReason.None;
        }

        if (isDue)
        {
            if (!isFull && _move - _atReview < FullSwing / Quarters)
            {
                Drive(SideOf(loop) * (_height *= 2));
            }

            _atReview = _move;
            _nextReview += _shortestReview + (_scans * 2 / 3);
            _smoothers[0].Suit(_scans);
            _smoothers[1].Suit(_scans);
        }

        return TuneReason.None;
    }

    private void EndWait(ExperimentLoop loop)
    {
        _stage = Stage.Starting;

        // A weak pulse whose move never came back may have been cut short by a drift, which has had time to ease since.
        if (_remainder >= _peak / _decay && _height <= MostHeight(loop) / Quarters && _repeats++ < MostRepeats)
        {
            return;
        }

        // Steep edges tell most, but a pulse that is over before its answer begins has to be gentle.
        long area = SideOf(loop) * _area;
        int height = (int)Elementary.Clamp(area / _answerScans, _height, MostBurstFactor * _height);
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
        Record.AddEdge(_output, wanted - _pair.Wanted[_output]);
        _pair.Wanted[_output] = wanted;
    }
}
