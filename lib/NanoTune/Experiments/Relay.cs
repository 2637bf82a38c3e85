using NanoTune.Identification;
using NanoTune.Tuning;

namespace NanoTune.Experiments;

/// <summary>A relay that keeps an unknown process oscillating about the setpoint. No member but the constructor allocates.</summary>
/// <remarks>
/// It starts softly, takes its hysteresis from the noise, sizes its amplitude by the peaks and centres its bias by their symmetry. When a
/// switch is overdue it pushes harder. It keeps the loop's holding output up to date, and marks the loop's record.
/// </remarks>
internal sealed class Relay
{
    /// <summary>1 while the output is high, −1 while it is low.</summary>
    public int Side;

    /// <summary>Whether the relay switched in this scan.</summary>
    public bool HasSwitched;

    /// <summary>Why the process cannot be made to oscillate, once that has shown.</summary>
    public TuneReason Verdict;

    /// <summary>The scans by which each switch is put off, to reach a lower frequency.</summary>
    public int Delay;

    /// <summary>The delay is cut short where it would swing a double integrator further than this. No other process swings as far.</summary>
    public int DelayedSwingLimit;

    /// <summary>How far past the setpoint the deviation must go for the next switch, if that is more than the hysteresis.</summary>
    public int Threshold { get; set; }

    /// <summary>Whether the amplitude and the bias follow the peaks. An overdue switch is pushed for regardless.</summary>
    public bool IsAdapting = true;

    /// <summary>
    /// Whether the cycles only serve a fit. Lag does no harm then, so noise is met with more smoothing and less hysteresis.
    /// </summary>
    public bool IsForFit;

    /// <summary>Whether only the bias adapts.</summary>
    public bool KeepsAmplitude;

    /// <summary>The half cycles completed.</summary>
    public int Switches;

    /// <summary>The half cycles completed since the amplitude last changed, or the bias changed by much.</summary>
    public int SteadySwitches;

    /// <summary>The half cycles completed since the record last began.</summary>
    public int RecordedSwitches;

    /// <summary>The last completed half cycle, and the one before it.</summary>
    public HalfCycle Last = new(), BeforeLast = new();

    // More would cost the record its resolution.
    private const int MostRecordedSwitches = 24;
    private const int SlowHalfCycle = 32;

    // A process that settles within a reading shows its gain only if each level is held for a few.
    private const int FewestReadings = 4;
    private const double ProvenDeviation = 3;

    private readonly ExperimentLoop _loop;
    private readonly Smoother _smoother;
    private readonly FirstMove _firstMove;
    private readonly RelayAdaptation _adaptation;
    private readonly StallWatch _stallWatch;

    // A soft start would lose an unstable process, so the first return pulls as hard as the gains in use would.
    private readonly int _provenAmplitude;
    private HalfCycle _current = new();
    private bool _awaitsAnswer;
    private int _expected;
    private int _delayed;
    private int _shortestHalf;

    public Relay(ExperimentLoop loop)
    {
        _loop = loop;
        loop.Shape = Shape;
        _provenAmplitude = loop.Options.GainsInUse == null ? 0 : Signal.FromPercent(ProvenDeviation * loop.Options.GainsInUse.Kp);
        _smoother = new Smoother(loop.Sensor);
        DelayedSwingLimit = loop.Room + (loop.Room / 2);
        Levels = new RelayLevels(loop);
        _firstMove = new FirstMove(loop, Levels, _smoother);
        _adaptation = new RelayAdaptation(loop, Levels);
        _stallWatch = new StallWatch(loop, Levels);
    }

    public RelayLevels Levels { get; }

    /// <summary>The distance past the setpoint that noise alone does not reach.</summary>
    public int Hysteresis { get; private set; }

    /// <summary>The scans in the last two half cycles.</summary>
    public int CycleScans => Last.Scans + BeforeLast.Scans;

    /// <summary>The mean of the last two peaks.</summary>
    public int Swing => (Last.Peak + BeforeLast.Peak) / 2;

    /// <summary>The last cycle that ran without added delay.</summary>
    public CycleShape Shape { get; } = new();

    /// <summary>Gives this scan's output. The first call starts from the loop's holding output.</summary>
    public int Step()
    {
        if (Side == 0)
        {
            Start();
        }

        HasSwitched = false;
        int past = Side * _smoother.Step();
        Observe(-past);
        if (_awaitsAnswer)
        {
            return Levels.Bias + (AwaitAnswer() * Levels.Amplitude);
        }

        if (_adaptation.WantsLess && -past < _current.Peak * 3 / 4)
        {
            SteadySwitches = _adaptation.Shrink() ? -1 : SteadySwitches;
        }

        if (_delayed > 0 || (past > Hysteresis && past > Threshold && _current.Scans > _shortestHalf))
        {
            if (_delayed++ >= Delay || past + past + _current.Peak > DelayedSwingLimit)
            {
                Switch();
            }
        }
        else if (_current.Scans - Delay >= _stallWatch.NextReview)
        {
            Verdict = _stallWatch.Review(Side, _current.Scans - Delay, Signal.Most(Threshold, Hysteresis) - past, Hysteresis);
        }

        return Levels.Bias + (Side * Levels.Amplitude);
    }

    private void Start()
    {
        Arrival arrival = _loop.Arrival;
        _smoother.Reset();
        _awaitsAnswer = arrival.ResponseScans == 0;
        Levels.Centre(_loop.Holding, arrival.Amplitude != 0 ? arrival.Amplitude : _loop.Amplitude / 4);
        Side = Levels.IsCramped && _awaitsAnswer ? (_loop.OutputMax - Levels.Bias < Levels.Bias - _loop.OutputMin ? -1 : 1) : arrival.Side;
        if (_awaitsAnswer)
        {
            _firstMove.Start(Side);
        }
        else
        {
            Expect(arrival.ResponseScans);
        }
    }

    private int AwaitAnswer()
    {
        int side = _firstMove.Step();
        Verdict = _firstMove.Verdict;
        if (_firstMove.ResponseScans != 0)
        {
            _awaitsAnswer = false;
            Expect(_firstMove.ResponseScans);
        }

        return side;
    }

    private void Observe(int behind)
    {
        HalfCycle half = _current;
        half.Scans++;
        half.OutputSum += _loop.Output;
        half.Area += behind < 0 ? -behind : behind;
        if (behind > half.Peak)
        {
            half.Peak = behind;
            half.PeakScans = half.Scans;
        }
    }

    private void Expect(int halfCycleScans)
    {
        // A switch within the dead time is the noise's doing, and must not make the process seem quick.
        int dead = _loop.Arrival.DeadScans;
        halfCycleScans = halfCycleScans > 2 * dead ? halfCycleScans : 2 * dead;
        _loop.Guard.ResponseScans = _expected = halfCycleScans;
        if (IsForFit)
        {
            _smoother.Suit(7 * halfCycleScans, Swing / 30);
        }
        else
        {
            _smoother.Suit(halfCycleScans);
        }

        Hysteresis = IsForFit ? _smoother.Band * 2 / 3 : _smoother.Band;
        _shortestHalf = Signal.Clamp(halfCycleScans >> 3, FewestReadings * _loop.Sensor.Interval + (2 * _loop.Window) - 3, int.MaxValue);
        _shortestHalf = _shortestHalf > dead ? _shortestHalf : dead;
        _loop.Sensor.IsLearning = halfCycleScans >= SlowHalfCycle + (8 * (_loop.Sensor.Interval - 1));

        // Stopping and returning a sluggish process takes up to four times as long as its first answer.
        _stallWatch.Expect(Switches == 1 && _loop.Arrival.IsAtRest ? 2 * halfCycleScans : halfCycleScans);
    }

    private void Switch()
    {
        HalfCycle spare = BeforeLast;
        _current.Amplitude = Levels.Amplitude;
        BeforeLast = Last;
        Last = _current;
        Switches++;
        SteadySwitches = _stallWatch.HasPushed ? 0 : SteadySwitches + 1;
        MarkRecord();
        if (Delay == 0 && Switches > 1)
        {
            Shape.Describe(Last, BeforeLast, spare.Amplitude, Hysteresis);
        }

        Shape.LatestSwing = Swing;

        if (SteadySwitches >= 3)
        {
            _loop.Holding = (int)((Last.OutputSum + BeforeLast.OutputSum) / CycleScans);
        }

        if (Switches > 1 && IsAdapting && _adaptation.Adapt(this, spare.Peak))
        {
            SteadySwitches = 0;
        }

        if (Switches == 1 && Levels.Amplitude < _provenAmplitude)
        {
            Levels.Resize(_provenAmplitude);
        }

        Expect(ExpectedScans());
        _current = spare;
        _current.Clear();
        _current.Peak = Side * _smoother.Value;
        _loop.LikelyCause = TuneReason.None;
        _loop.Sensor.Turns = _delayed = 0;
        Side = -Side;
        HasSwitched = true;
    }

    // A wrong bias stretches one half of the cycle, so the other is the better guide. One false switch must not make the process seem fast.
    private int ExpectedScans()
    {
        int last = _stallWatch.OwnScans(Last.Scans), shorter = Switches == 1 || last < BeforeLast.Scans ? last : BeforeLast.Scans;
        return Signal.Clamp(shorter, Switches == 1 ? _expected : _expected * (IsForFit ? 1 : 2) / 3, int.MaxValue);
    }

    // A moved bias means a load or a long excursion, and a linear model is better off without either.
    private void MarkRecord()
    {
        ExperimentRecord record = _loop.Record;
        if (_stallWatch.HasMovedBias && RecordedSwitches == 0 && Switches > 1)
        {
            // A stall on both sides: the hysteresis is wider than a weak process can swing, or the amplitude smaller than a valve's play.
            _loop.Sensor.Ripple /= 2;
            _loop.Arrival.MostAmplitude = Levels.Amplitude * 3 / 2;
        }

        RecordedSwitches = _stallWatch.HasMovedBias ? 0 : RecordedSwitches + 1;
        if (Switches == 1 && _loop.Arrival.IsMoving && RecordedSwitches != 0)
        {
            // Only now has the output been steady for a dead time.
            _loop.Arrival.IsMoving = false;
            RecordedSwitches = 0;
            record.Restart(_loop.Output, Side);
        }
        else if (RecordedSwitches == 0)
        {
            _loop.Arrival.IsMoving = false;
            // The pushes outran the process, which left and came back on the mean output.
            int excess = Side * (Levels.Bias - (int)(Last.OutputSum / Last.Scans));
            Levels.Shift(excess > 0 ? -Side * excess * 2 / 3 : 0);
            _loop.Holding = Levels.Bias;
            record.Restart(_loop.Output, Side);
        }
        else if (record.IsOn)
        {
            record.MarkEnd();
            record.IsOn = RecordedSwitches < MostRecordedSwitches;
        }
    }
}
