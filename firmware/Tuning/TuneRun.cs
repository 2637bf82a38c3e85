using NanoTune.Tuning;

namespace NanoTune.Firmware;

/// <summary>A tune in progress, of one loop or of both. It starts once each loop has a measurement.</summary>
internal abstract class TuneRun : ITune
{
    protected TuneRun(Loop[] loops) => Way = new WayBack(loops);

    /// <summary>How the loops stood before it.</summary>
    public WayBack Way { get; }

    public Loop[] Loops => Way.Loops;

    public abstract TunePhase Phase { get; }

    public virtual bool TakesTheOutput => true;

    /// <summary>The most heap that it holds at once on nanoCLR.</summary>
    public abstract int HeapBytes { get; }

    /// <summary>Why it was aborted, which also gives up gains that were ready.</summary>
    public TuneReason AbortReason { get; private set; }

    public bool HasEnded => HasStarted ? Phase == TunePhase.Idle : AbortReason != TuneReason.None;

    protected bool HasStarted { get; private set; }

    public abstract TuneResult ResultOf(Loop loop);

    /// <summary>The output stays as it is until the tune <see cref="HasStarted"/>.</summary>
    public abstract int Step(Loop loop);

    /// <summary>One slice between scans. False means that there was nothing to do.</summary>
    public bool Work()
    {
        if (HasStarted)
        {
            return Compute();
        }

        if (HasEnded || Loops[0].Input.Raw == Signal.Invalid || Loops[Loops.Length - 1].Input.Raw == Signal.Invalid)
        {
            return false;
        }

        Begin();
        return HasStarted = true;
    }

    public void Abort(TuneReason reason)
    {
        AbortReason = AbortReason == TuneReason.None ? reason : AbortReason;
        End(reason);
    }

    /// <summary>Writes into the settings what the tune found for a loop besides its gains, which are there already.</summary>
    public virtual void Deliver(SettingValues values, Loop loop)
    {
    }

    protected abstract void Begin();

    protected abstract bool Compute();

    protected abstract void End(TuneReason reason);
}
