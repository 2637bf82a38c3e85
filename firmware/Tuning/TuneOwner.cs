using System.Runtime.CompilerServices;
using NanoTune.Tuning;

namespace NanoTune.Firmware;

/// <summary>The life of a tune, from the press to the stored gains, their trial and the way back.</summary>
/// <remarks>
/// <code>
///   Start --> running --> ended --> checked --> in force --> auto, on trial --> kept, until Undo or a newer tune
///                           |          |                           |
///                           +----------+--> the earlier mode ------+ rolled back
/// </code>
/// Each arrow is a slice or more. Once a supervisor has given its verdict, only this class changes a result's status.
/// </remarks>
internal sealed class TuneOwner
{
    private readonly ControlSystem _system;
    private readonly SettingsStore _store;

    // Most calls find nothing to do, and see that sooner without the array.
    private readonly Loop _first;
    private readonly Loop _last;

    // By loop: the way back from the last tune that was applied.
    private readonly WayBack?[] _applied = new WayBack[SettingValues.Loops];
    private HandOver? _handOver;

    public TuneOwner(ControlSystem system, SettingsStore store)
    {
        _system = system;
        _store = store;
        _first = system.Loops[0];
        _last = system.Loops[system.Loops.Length - 1];
    }

    /// <summary>Whether the last tune's gains are not in use, and the user has done nothing since.</summary>
    public bool WasNotApplied { get; set; }

    /// <summary>Starts a tune of loops that are ready for one.</summary>
    public void Start(TuneRun run)
    {
        WasNotApplied = false;
        for (int i = 0; i < run.Loops.Length; i++)
        {
            Loop loop = run.Loops[i];
            EndTrials(_applied[loop.Number - 1]);
            run.Way.Results[i] = run.ResultOf(loop);
            loop.Tune = run;
            if (run.TakesTheOutput)
            {
                loop.Handle(ModeEvent.Tune);
            }
        }

        Mark(run.Way, TuneStatus.Running, TuneReason.None);
    }

    public void AbortAll()
    {
        Conclude();
        foreach (Loop loop in _system.Loops)
        {
            loop.Tune?.Abort(TuneReason.User);
        }

        Conclude();
    }

    /// <summary>Ends a loop's tune and leaves the output where it is, for the user to take over.</summary>
    public void AbortToManual(Loop loop)
    {
        loop.Tune?.Abort(TuneReason.User);
        if (loop.IsLive)
        {
            loop.Handle(ModeEvent.Manual);
        }

        Conclude();
    }

    /// <summary>Takes back the last applied tune of a loop, or of every loop for 0.</summary>
    public Refusal? Undo(int number)
    {
        Refusal? refusal = new(RefusalKind.State, "there is no applied tune to undo since the last start");
        foreach (Loop loop in _system.Loops)
        {
            WayBack? way = _applied[loop.Number - 1];
            if (way != null && (number == 0 || number == loop.Number))
            {
                refusal = _system.IsAny(LoopState.Tuning)
                    ? new Refusal(RefusalKind.Busy, "a tune is running; wait for the result, or send abort")
                    : Revert(way, TuneStatus.Aborted, TuneReason.Undone);
            }
        }

        return refusal;
    }

    /// <summary>Follows a change of the settings that rewires a loop.</summary>
    public void Rewire(Loop loop) => _applied[loop.Number - 1]?.ForgetOutputs();

    /// <summary>Hands over from any tune that has ended, and rolls back any that failed its trial, all at once.</summary>
    public void Conclude()
    {
        while (ConcludeInSlices())
        {
        }
    }

    /// <summary>
    /// One slice of a running tune's work, of its hand-over, or of the storing of its gains. False means that there was none.
    /// </summary>
    public bool Work() =>
        (_first.Tune != null || _last.Tune != null || _first.HasFailedTrial || _last.HasFailedTrial || _store.IsDue) && WorkOnce();

    /// <summary>One slice of the storing of new gains, which waits while a flash write would stall a tune.</summary>
    public bool StoreInSlices() => _store.IsDue && !_system.IsAny(LoopState.Tuning) && _store.Work(_system.Clock);

    private static void Mark(WayBack way, TuneStatus status, TuneReason reason)
    {
        for (int i = 0; i < way.Loops.Length; i++)
        {
            TuneResult result = way.Loops[i].Result = way.Results[i];
            result.Status = status;
            result.Reason = reason;
        }
    }

    private static void EndTrials(WayBack? way)
    {
        for (int i = 0; way != null && i < way.Loops.Length; i++)
        {
            way.Loops[i].WatchTrial(null);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool WorkOnce()
    {
        if (ConcludeInSlices())
        {
            return true;
        }

        foreach (Loop loop in _system.Loops)
        {
            if (loop.Tune != null && ((TuneRun)loop.Tune).Work())
            {
                return true;
            }
        }

        return StoreInSlices();
    }

    private bool ConcludeInSlices()
    {
        // A hand-over works on a copy of the settings, so nothing else may change them until it is through.
        if (_handOver != null)
        {
            StepHandOver(_handOver);
            return true;
        }

        foreach (Loop loop in _system.Loops)
        {
            if (loop.Tune != null && ((TuneRun)loop.Tune).HasEnded)
            {
                _handOver = new HandOver((TuneRun)loop.Tune);
                return true;
            }

            if (loop.HasFailedTrial)
            {
                WayBack way = _applied[loop.Number - 1]!;
                EndTrials(way);
                WasNotApplied = true;
                Revert(way, TuneStatus.Rejected, TuneReason.RolledBack);
                return true;
            }
        }

        return false;
    }

    private void StepHandOver(HandOver handOver)
    {
        TuneRun run = handOver.Run;
        TuneStatus status = run.Way.Results[0].Status;
        if (handOver.IsInForce || (status == TuneStatus.Applied && run.AbortReason == TuneReason.None))
        {
            if (handOver.IsOutOfRange)
            {
                Mark(run.Way, TuneStatus.Rejected, TuneReason.GainsOutOfRange);
            }
            else if (!handOver.Work(_system))
            {
                Release(run);
                PutOnTrial(handOver);
            }

            return;
        }

        // A trip between two slices takes the verdict back.
        if (status is TuneStatus.Running or TuneStatus.Applied)
        {
            Mark(run.Way, status = TuneStatus.Aborted, run.AbortReason);
        }

        Release(run);
        WasNotApplied = status != TuneStatus.Aborted;
        run.Way.RestoreModes(Mode.Tuning);
    }

    private void Release(TuneRun run)
    {
        _handOver = null;
        foreach (Loop loop in run.Loops)
        {
            loop.Tune = null;
        }
    }

    private void PutOnTrial(HandOver handOver)
    {
        WayBack way = handOver.Run.Way;
        _store.SaveLater(_system.Values);
        foreach (Loop loop in way.Loops)
        {
            Forget(_applied[loop.Number - 1]);
        }

        for (int i = 0; i < way.Loops.Length; i++)
        {
            Loop loop = way.Loops[i];
            _applied[loop.Number - 1] = way;
            if (loop.Mode == Mode.Tuning)
            {
                loop.Handle(ModeEvent.Auto);
            }

            loop.WatchTrial(handOver.Trials[i]);
        }
    }

    private Refusal? Revert(WayBack way, TuneStatus status, TuneReason reason)
    {
        SettingsEdit edit = new(_system.Values);
        way.RestoreControllers(edit);
        Refusal? refusal = edit.Check(1) ?? edit.Check(2);
        if (refusal == null)
        {
            EndTrials(way);
            _system.Apply(edit);
            Forget(way);
            Mark(way, status, reason);
            way.RestoreModes(Mode.Auto);
            _system.RecordBiases();
            _store.SaveLater(_system.Values);
        }

        return refusal;
    }

    // A pair's gains go back together or not at all, so a newer tune of either loop ends the way back for both.
    private void Forget(WayBack? way)
    {
        for (int i = 0; i < _applied.Length; i++)
        {
            _applied[i] = _applied[i] == way ? null : _applied[i];
        }
    }
}
