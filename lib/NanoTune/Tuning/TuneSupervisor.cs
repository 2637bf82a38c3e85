namespace NanoTune.Tuning;

/// <summary>Runs one tune of one loop.</summary>
public sealed class TuneSupervisor
{
    private readonly TuneOptions _options;
    private int _output;
    private int _scans;

    /// <summary>Prepares a tune.</summary>
    public TuneSupervisor(Tuner tuner, TuneOptions options)
    {
        _options = options;
        Result = new TuneResult { Method = tuner.Name };
    }

    /// <summary>How the tune stands or ended.</summary>
    public TuneResult Result { get; }

    /// <summary>What the tune is doing.</summary>
    public TunePhase Phase { get; private set; }

    /// <summary>Whether the tune has started and not yet ended.</summary>
    public bool IsRunning => Phase != TunePhase.Idle;

    /// <summary>Starts from the present measurement and output.</summary>
    public void Start(int measurement, int output)
    {
        _output = measurement == Signal.Invalid ? _output : output;
        Phase = TunePhase.Listening;
        Result.Status = TuneStatus.Running;
    }

    /// <summary>Takes one scan's measurement and gives that scan's output.</summary>
    public int Step(int measurement)
    {
        if (IsRunning && measurement != Signal.Invalid && _options.Timeout < ++_scans * _options.Period)
        {
            Abort(TuneReason.Timeout);
            Result.Status = TuneStatus.Failed;
        }

        return _output;
    }

    /// <summary>Does one slice of work between scans. False means that there was nothing to do.</summary>
    public bool Work() => Phase == TunePhase.Designing;

    /// <summary>Ends a running tune.</summary>
    public void Abort(TuneReason reason)
    {
        if (IsRunning)
        {
            Phase = TunePhase.Idle;
            Result.Status = TuneStatus.Aborted;
            Result.Reason = reason;
        }
    }
}
