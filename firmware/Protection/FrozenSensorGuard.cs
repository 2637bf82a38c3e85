namespace NanoTune.Firmware;

/// <summary>Detects a reading that repeats exactly although it ought to move.</summary>
/// <remarks>
/// Standing still is no evidence, since a quiet loop does that too. It becomes evidence when the reading was noisy until it stopped,
/// or when the output has since moved far. An empty tank reads a steady zero, so the ends of the converter's range never count.
/// </remarks>
internal sealed class FrozenSensorGuard
{
    private const int OutputMove = 10 * Signal.Percent;

    // Noise earns credit whenever it turns round and lands on a third value, and every other reading costs one. A coarse sensor
    // that flickers between two steps earns none, because it may well come to rest on one of them.
    private const int NoiseCredit = 4;
    private const int NoisyFrom = 100;
    private const int MostCredit = 200;

    private int _stillLimit;
    private int _answerLimit;
    private int _readingsPerCheck;
    private int _changes;
    private int _last = Signal.Invalid;
    private int _beforeLast = Signal.Invalid;
    private int _credit;
    private int _stillChecks;
    private int _outputThen;
    private int _unansweredChecks;

    public void Configure(SettingValues values, int loop, InputChannel input, bool tuning)
    {
        double scansPerReading = Numerics.Elementary.Max(input.UpdateInterval / values.Period, 1);
        _stillLimit = TripDelay.ForStillness(values, loop, scansPerReading);
        _answerLimit = TripDelay.ForAnswer(values, loop, LoopKey.TripFrozen, tuning);
        _readingsPerCheck = (int)Numerics.Elementary.Max(TripDelay.ScansPerCheck(values) / scansPerReading, 1);
    }

    public void Reset() => _credit = _stillChecks = _unansweredChecks = 0;

    /// <summary>Takes the output from before a command, whose move would otherwise fall between two checks.</summary>
    public void NoteCommand(InputChannel input, int output)
    {
        if (input.Changes != _changes)
        {
            Step(input, output);
        }

        if (_stillChecks == 0)
        {
            StepStill(output);
        }
    }

    /// <summary>One check, with the output before it. True means frozen.</summary>
    public bool Step(InputChannel input, int output)
    {
        int raw = input.Raw, last = _last, changes = input.Changes - _changes;
        if (changes == 0 && raw == last)
        {
            return StepStill(output);
        }

        int credit = _credit - _readingsPerCheck;
        if (((raw - last) ^ (last - _beforeLast)) < 0 && raw != _beforeLast && raw != last)
        {
            credit += (NoiseCredit + 1) * Signal.Least(changes, _readingsPerCheck);
        }

        if (_stillChecks != 0)
        {
            credit = _stillChecks > MostCredit ? 0 : credit - (_stillChecks * _readingsPerCheck);
            _stillChecks = 0;
        }

        _credit = (uint)credit <= MostCredit ? credit : credit < 0 ? 0 : MostCredit;
        _changes += changes;
        _beforeLast = last;
        _last = raw;
        return false;
    }

    private bool StepStill(int output)
    {
        if (_stillChecks == 0)
        {
            _outputThen = output;
            _unansweredChecks = 0;
        }

        // An input that has only ever shown one value is left to the no-effect guard.
        if (_last is 0 or Signal.Span || _beforeLast == Signal.Invalid || _stillLimit == 0)
        {
            _credit = 0;
            return false;
        }

        _stillChecks += _stillChecks < _stillLimit ? 1 : 0;
        bool moved = output - _outputThen >= OutputMove || _outputThen - output >= OutputMove;
        _unansweredChecks = moved ? _unansweredChecks + 1 : 0;
        return (_credit >= NoisyFrom && _stillChecks >= _stillLimit) || _unansweredChecks >= _answerLimit;
    }
}
