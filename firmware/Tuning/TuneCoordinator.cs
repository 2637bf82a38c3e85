using NanoTune.Tuning;

namespace NanoTune.Firmware;

/// <summary>The life of a tune outside the scan: its start, the hand-over of its gains, and the way back.</summary>
internal sealed class TuneCoordinator
{
    private readonly Station _station;

    // By loop: what came before the running tune, and before the last one that was applied.
    private readonly Precedent?[] _beforeRun = new Precedent[SettingValues.Loops];
    private readonly Precedent?[] _beforeGains = new Precedent[SettingValues.Loops];
    private HandOver? _handOver;
    private Loop? _concluding;

    public TuneCoordinator(Station station) => _station = station;

    /// <summary>Whether the last tune's gains are not in use, and the user has done nothing since.</summary>
    public bool HasBadNews { get; set; }

    /// <summary>Tunes a loop, or for 0 every loop that the board has.</summary>
    public Refusal? Start(int number)
    {
        Conclude();
        Refusal? refusal = _station.CheckReady(number == 0 ? 1 : number) ?? (number == 0 ? _station.CheckReady(_station.Loops.Length) : null);
        if (refusal != null)
        {
            return refusal;
        }

        TuneRun? run;
        refusal = number == 0 && _station.Loops.Length > 1
            ? PairMethods.Prepare(_station.Values, _station.Loops, out run)
            : TuneMethods.Prepare(_station.Values, _station.Loops[number == 0 ? 0 : number - 1], out run);
        if (run != null)
        {
            Begin(run);
        }

        return refusal;
    }

    public void AbortAll(TuneReason reason)
    {
        Conclude();
        foreach (Loop loop in _station.Loops)
        {
            loop.Run?.Abort(reason);
        }

        Conclude();
    }

    /// <summary>Ends a loop's tune and leaves the output where it is, for the user to take over.</summary>
    public void AbortToManual(Loop loop)
    {
        loop.Run?.Abort(TuneReason.User);
        loop.EnterManual();
        Conclude();
    }

    /// <summary>Takes back the last applied tune of a loop, or of every loop for 0.</summary>
    public Refusal? Undo(int number)
    {
        Refusal? refusal = new(RefusalKind.State, "there is no applied tune to undo since the last start");
        foreach (Loop loop in _station.Loops)
        {
            Precedent? precedent = _beforeGains[loop.Number - 1];
            if (precedent != null && (number == 0 || number == loop.Number))
            {
                refusal = _station.IsAny(LoopState.Tuning)
                    ? new Refusal(RefusalKind.Busy, "a tune is running; wait for the result, or send abort")
                    : Revert(precedent, TuneStatus.Aborted, TuneReason.Undone);
            }
        }

        return refusal;
    }

    /// <summary>Hands over from any tune that has ended, and rolls back any that failed its trial, all at once.</summary>
    public void Conclude()
    {
        while (ConcludeInSlices())
        {
        }
    }

    /// <summary>One slice of a running tune's work, of its hand-over, or of the storing of its gains. False means that there was nothing to do.</summary>
    public bool Work()
    {
        if (ConcludeInSlices())
        {
            return true;
        }

        foreach (Loop loop in _station.Loops)
        {
            if (loop.Run != null && loop.Run.Work())
            {
                return true;
            }
        }

        return StoreInSlices();
    }

    /// <summary>One slice of the storing of new gains, which waits while a flash write would stall a tune.</summary>
    public bool StoreInSlices() => !_station.IsAny(LoopState.Tuning) && _station.Store.Work(_station.Clock);

    private bool ConcludeInSlices()
    {
        // A hand-over works on a copy of the settings, so nothing else may change them until it is through.
        if (_concluding != null)
        {
            HandOverInSlices(_concluding.Run!, _beforeRun[_concluding.Number - 1]!);
            return true;
        }

        foreach (Loop loop in _station.Loops)
        {
            if (loop.Run != null && loop.Run.HasEnded)
            {
                _concluding = loop;
                return true;
            }

            if (loop.FailedTrial)
            {
                RollBack(_beforeGains[loop.Number - 1]!);
                return true;
            }
        }

        return false;
    }

    private void Begin(TuneRun run)
    {
        HasBadNews = false;
        Precedent precedent = new(run, _station.Values);
        foreach (Loop loop in run.Loops)
        {
            _beforeGains[loop.Number - 1]?.EndTrials();
            _beforeRun[loop.Number - 1] = precedent;
            run.ResultOf(loop).Status = TuneStatus.Running;
            loop.EnterTuning(run);
        }
    }

    private void HandOverInSlices(TuneRun run, Precedent precedent)
    {
        // A trip between two slices takes the verdict back.
        TuneStatus status = run.ResultOf(run.Loops[0]).Status;
        HandOver? handOver = _handOver;
        if (status != TuneStatus.Applied)
        {
            Release(run);
            handOver?.Cancel(_station.Values);
            HasBadNews = status != TuneStatus.Aborted;
            precedent.RestoreModes(LoopState.Tuning);
        }
        else if (handOver == null)
        {
            _handOver = new HandOver(run, _station.Values);
        }
        else if (!handOver.Work(precedent))
        {
            Release(run);
            Apply(handOver, precedent);
        }
    }

    private void Release(TuneRun run)
    {
        _concluding = null;
        _handOver = null;
        foreach (Loop loop in run.Loops)
        {
            _beforeRun[loop.Number - 1] = null;
            loop.ReleaseRun();
        }
    }

    private void Apply(HandOver handOver, Precedent precedent)
    {
        SettingValues values = handOver.Values;
        _station.AdoptGains(values);
        _station.Store.SaveLater(values);
        foreach (Loop loop in precedent.Loops)
        {
            Forget(_beforeGains[loop.Number - 1]);
        }

        foreach (Loop loop in precedent.Loops)
        {
            _beforeGains[loop.Number - 1] = precedent;
            loop.BeginTrial(values, handOver.Trials[loop.Number - 1]);
        }
    }

    private void RollBack(Precedent precedent)
    {
        precedent.EndTrials();
        HasBadNews = true;
        Revert(precedent, TuneStatus.Rejected, TuneReason.RolledBack);
    }

    private Refusal? Revert(Precedent precedent, TuneStatus status, TuneReason reason)
    {
        Refusal? refusal = Install(precedent.WithEarlierControllers(_station.Values), precedent.Loops);
        if (refusal == null)
        {
            Forget(precedent);
            precedent.Mark(status, reason);
            precedent.RestoreModes(LoopState.Auto);
        }

        return refusal;
    }

    private Refusal? Install(SettingValues values, Loop[] loops)
    {
        Refusal? refusal = SettingRules.Check(values, loops[0].Number) ?? (loops.Length > 1 ? SettingRules.Check(values, loops[1].Number) : null);
        if (refusal != null)
        {
            return refusal;
        }

        _station.Adopt(values);
        foreach (Loop loop in loops)
        {
            loop.Configure(values, Traits.Controller);
        }

        _station.Store.SaveLater(values);
        return null;
    }

    // A pair's gains go back together or not at all, so a newer tune of either loop ends the way back for both.
    private void Forget(Precedent? precedent)
    {
        for (int i = 0; i < _beforeGains.Length; i++)
        {
            _beforeGains[i] = _beforeGains[i] == precedent ? null : _beforeGains[i];
        }
    }
}
