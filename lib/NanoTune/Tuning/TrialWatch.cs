using NanoTune.Numerics;

namespace NanoTune.Tuning;

/// <summary>Watches a loop after a tune, and says when its new gains should be taken back. Only its constructor allocates.</summary>
/// <remarks>
/// It splits the measurement into swings between turning points, ignoring anything that noise could cause. A stable loop's swings shrink,
/// whatever started them. The verdict is given after a run of swings that keep their size and their rhythm, at a period the loop itself
/// could have, with the output swinging too. Wide swings that grow count double. A setpoint change starts the count again.
/// </remarks>
public sealed class TrialWatch
{
    private const int SwingsForVerdict = 8;
    private const int SmallestSwing = Signal.Percent;
    private const int SwingInNoise = 10;
    private const int SwingInRipple = 4;
    private const int SwingInSteps = 3;

    // Each apparent spike counts for so many scans. When they overlap twice, they are an oscillation at the rate of the scan.
    private const int SpikeScans = 8;

    // The scans miss the peaks of so short a swing by up to half of its size.
    private const int CoarseSwingScans = 4;

    // A sticking valve or a ripple in the load makes small swings with any gains. An unstable loop's do not stay small.
    private const int HarmfulSwing = 4 * Signal.Percent;
    private const int WideSwing = 10 * Signal.Percent;
    private const double TrialInLoopPeriods = 40;
    private const double ShortestTrialSeconds = 600;

    private readonly int _turn;
    private readonly int _harmfulSwing;

    private readonly int _longestSwingScans;
    private int _scansLeft;
    private int _setpoint;
    private int _newer;
    private int _older;
    private int _spikes;
    private int _direction;
    private int _extreme;
    private int _lastExtreme;
    private int _scans;
    private int _lowestOutput;
    private int _highestOutput;
    private int _swings;
    private int _lastSwing;
    private int _lastScans;
    private int _scansBeforeLast;
    private int _largestCycle;

    /// <summary>Starts the trial of an applied tune's gains, at a scan period in seconds.</summary>
    public TrialWatch(TuneResult result, double period)
    {
        // A loop that turns unstable oscillates near its gain or phase crossover, and neither period exceeds this by much.
        double loopPeriod = result.Gains == null ? 0 : Elementary.TwoPi * result.Gains.Ti;
        loopPeriod = Elementary.Max(loopPeriod, result.Model == null ? 0 : 4 * result.Model.DeadTime);
        period = Elementary.Max(period, Control.PidRange.MinPeriod);
        _scansLeft = (int)Elementary.Min(Elementary.Max(TrialInLoopPeriods * loopPeriod, ShortestTrialSeconds) / period, int.MaxValue);
        _longestSwingScans = (int)Elementary.Clamp(loopPeriod / period, 10, int.MaxValue / 4);

        // Waves keep their size, so they need less allowance than noise.
        double ripple = result.Sensor.Ripple, white = Elementary.Sqrt((result.Noise * result.Noise) - (ripple * ripple));
        double turn = (SwingInNoise * white) + (SwingInRipple * ripple) + (SwingInSteps * result.Sensor.Step);
        _turn = Signal.Clamp(Signal.FromPercent(turn), SmallestSwing, Signal.Span);
        _harmfulSwing = HarmfulSwing + Signal.FromPercent(result.Sensor.Step + (2 * ripple));

    }

    /// <summary>Whether the trial is still on. It lasts forty of the loop's periods, and at least ten minutes.</summary>
    public bool IsWatching => _scansLeft > 0;

    /// <summary>Whether a wide swing is being followed by a wider one. If a protection trips now, the gains are to blame.</summary>
    public bool IsDiverging => IsWatching && WideSwing < _lastSwing && _lastSwing < _direction * (_extreme - _lastExtreme);

    /// <summary>Takes one scan's <see cref="Signal"/>s. True, given once, means that the loop oscillates.</summary>
    public bool Step(int setpoint, int measurement, int output)
    {
        if (_scansLeft <= 0 || measurement == Signal.Invalid)
        {
            return false;
        }

        _scansLeft--;
        if (_direction == 0 || setpoint > _setpoint + (_turn >> 2) || setpoint < _setpoint - (_turn >> 2))
        {
            Restart(setpoint, measurement, output);
        }

        // The median of three takes out spikes.
        int low = _newer < _older ? _newer : _older, high = _newer + _older - low;
        int level = measurement < low ? low : measurement > high ? high : measurement;
        if (level != measurement || _spikes != 0)
        {
            bool isSpike = measurement - level > _turn >> 1 || level - measurement > _turn >> 1;
            _spikes = Signal.Clamp(_spikes + (isSpike ? SpikeScans : -1), 0, 4 * SpikeScans);
            level = _spikes > 2 * SpikeScans ? measurement : level;
        }

        _older = _newer;
        _newer = measurement;
        _lowestOutput = output < _lowestOutput ? output : _lowestOutput;
        _highestOutput = output > _highestOutput ? output : _highestOutput;
        _scans++;
        int advance = _direction * (level - _extreme);
        if (advance > 0)
        {
            _extreme = level;
        }

        return advance < -_turn && EndSwing(level, output);
    }

    private void Restart(int setpoint, int measurement, int output)
    {
        _setpoint = setpoint;
        _newer = _older = _extreme = _lastExtreme = measurement;
        _lowestOutput = _highestOutput = output;
        _direction = 1;
        _scans = _swings = _lastSwing = _largestCycle = 0;
    }

    private bool EndSwing(int level, int output)
    {
        int swing = _direction * (_extreme - _lastExtreme);
        int cycle = swing + _lastSwing;

        // Like is compared with like, a rise with a rise, because a saturated loop's two halves differ.
        int slack = 1 + (_scans / 4);
        bool keepsRhythm = _scans <= _scansBeforeLast + slack && _scans >= _scansBeforeLast - slack && _scans <= _longestSwingScans;
        bool keepsSize = cycle >= _largestCycle - (_largestCycle / (_scans <= CoarseSwingScans ? 2 : 6));
        int drive = _highestOutput - _lowestOutput;
        bool isHarmful = drive > 0 && (swing > _harmfulSwing || drive > WideSwing);
        bool isGrowing = swing > WideSwing && swing > _lastSwing + (_lastSwing / 8) && _scans <= _lastScans + slack && _scans >= _lastScans - slack;
        _swings = !isHarmful ? 0 : isGrowing ? _swings + 2 : keepsRhythm && keepsSize ? _swings + 1 : 0;
        _largestCycle = _swings == 0 || cycle > _largestCycle ? cycle : _largestCycle;
        _lastSwing = swing;
        _scansBeforeLast = _lastScans;
        _lastScans = _scans;
        _lastExtreme = _extreme;
        _extreme = level;
        _direction = -_direction;
        _lowestOutput = _highestOutput = output;
        _scans = 0;
        _scansLeft = _swings >= SwingsForVerdict ? 0 : _scansLeft;
        return _swings >= SwingsForVerdict;
    }
}
