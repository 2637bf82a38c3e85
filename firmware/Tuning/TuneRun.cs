using NanoTune.Tuning;

namespace NanoTune.Firmware;

/// <summary>A tune in progress, of one loop or of both. It starts once each loop has a measurement.</summary>
internal abstract class TuneRun
{
    private bool _started;
    private bool _cancelled;

    protected TuneRun(Loop[] loops) => Loops = loops;

    public Loop[] Loops { get; }

    public abstract TunePhase Phase { get; }

    public bool HasEnded => _started ? Phase == TunePhase.Idle : _cancelled;

    protected bool HasStarted => _started;

    public abstract TuneResult ResultOf(Loop loop);

    /// <summary>The scan: gives a loop's output, which stays as it is until the tune <see cref="HasStarted"/>.</summary>
    public abstract int Step(Loop loop);

    /// <summary>One slice between scans. False means that there was nothing to do.</summary>
    public bool Work()
    {
        if (_started)
        {
            return Compute();
        }

        if (_cancelled || !Loops[0].HasMeasurement || !Loops[Loops.Length - 1].HasMeasurement)
        {
            return false;
        }

        Begin();
        return _started = true;
    }

    /// <summary>Ends the tune, without allocating. Gains that are ready but not yet handed over are given up too.</summary>
    public void Abort(TuneReason reason)
    {
        _cancelled = true;
        End(reason);
        foreach (Loop loop in Loops)
        {
            TuneResult result = ResultOf(loop);
            if (result.Status is TuneStatus.Running or TuneStatus.Applied)
            {
                result.Status = TuneStatus.Aborted;
                result.Reason = reason;
            }
        }
    }

    /// <summary>Writes what the tune found into the settings.</summary>
    public abstract void Deliver(SettingValues values);

    protected abstract void Begin();

    protected abstract bool Compute();

    protected abstract void End(TuneReason reason);
}
