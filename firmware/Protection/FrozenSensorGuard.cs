namespace NanoTune.Firmware;

/// <summary>Detects a reading that repeats exactly although it ought to move.</summary>
/// <remarks>
/// Standing still is no evidence, since a quiet loop does that too. It becomes evidence when the reading was noisy until it stopped,
/// or when the output has since moved far. An empty tank reads a steady zero, so the ends of the converter's range never count.
/// </remarks>
internal sealed class FrozenSensorGuard
{
    private const int OutputMove = 10 * Signal.Percent;

    // Noise earns credit whenever it turns round and lands on a third value, and every other scan costs one. A coarse sensor
    // that flickers between two steps earns none, because it may well come to rest on one of them.
    private const int NoiseCredit = 4;
    private const int NoisyFrom = 100;
    private const int MostCredit = 200;

    private int _stillLimit;
    private int _answerLimit;
    private int _last = Signal.Invalid;
    private int _beforeLast = Signal.Invalid;
    private int _credit;
    private int _stillScans;
    private int _outputThen;
    private int _unansweredScans;

    public void Configure(SettingValues values, int loop) => _stillLimit = Patience.ScansStill(values, loop);

    public void SetPatience(SettingValues values, int loop, bool tuning) => _answerLimit = Patience.ScansForAnswer(values, loop, LoopKey.TripFrozen, tuning);

    public void Reset() => _credit = _stillScans = _unansweredScans = 0;

    /// <summary>Takes a scan's raw reading and the output before it. True means frozen.</summary>
    public bool Step(int raw, int output)
    {
        int last = _last;
        if (raw == last)
        {
            return StepStill(output);
        }

        int credit = _credit - _stillScans + (((raw - last) ^ (last - _beforeLast)) < 0 && raw != _beforeLast ? NoiseCredit : -1);
        _credit = credit > MostCredit ? MostCredit : credit < 0 ? 0 : credit;
        _beforeLast = last;
        _last = raw;
        _stillScans = 0;
        return false;
    }

    private bool StepStill(int output)
    {
        if (_stillScans == 0)
        {
            _outputThen = output;
            _unansweredScans = 0;
        }

        // An input that has only ever shown one value is left to the no-effect guard.
        if (_last is 0 or Signal.Span || _beforeLast == Signal.Invalid || _stillLimit == 0)
        {
            _credit = 0;
            return false;
        }

        _stillScans += _stillScans < _stillLimit ? 1 : 0;
        bool moved = output - _outputThen >= OutputMove || _outputThen - output >= OutputMove;
        _unansweredScans = moved ? _unansweredScans + 1 : 0;
        return (_credit >= NoisyFrom && _stillScans >= _stillLimit) || _unansweredScans >= _answerLimit;
    }
}
