using NanoTune.Tuning;

namespace NanoTune.Firmware;

/// <summary>Readies an applied tune's gains in slices. Until the last, nothing is in force, and the loops hold their outputs.</summary>
internal sealed class HandOver
{
    private readonly TuneRun _run;
    private int _checked;
    private int _watched;
    private int _prepared;

    public HandOver(TuneRun run, SettingValues present)
    {
        _run = run;
        Values = present.Copy();
        run.Deliver(Values);
    }

    /// <summary>The settings with the new gains in them.</summary>
    public SettingValues Values { get; }

    /// <summary>The watch over each loop's trial, by the loop's number less one, once all are ready.</summary>
    public TrialWatch[] Trials { get; } = new TrialWatch[SettingValues.Loops];

    /// <summary>Checks or prepares one loop's controller. False means that all are ready.</summary>
    public bool Work(Precedent precedent)
    {
        Loop[] loops = _run.Loops;
        if (_checked < loops.Length)
        {
            if (SettingRules.Check(Values, loops[_checked++].Number) != null)
            {
                precedent.Mark(TuneStatus.Rejected, TuneReason.GainsOutOfRange);
            }

            return true;
        }

        if (_watched < loops.Length)
        {
            Loop loop = loops[_watched++];
            Trials[loop.Number - 1] = new TrialWatch(loop.Result, Values.Period);
            return true;
        }

        if (_prepared == loops.Length)
        {
            return false;
        }

        loops[_prepared++].PrepareController(Values);
        return true;
    }

    /// <summary>Gives the loops their present controllers back.</summary>
    public void Cancel(SettingValues present)
    {
        while (_prepared > 0)
        {
            _run.Loops[--_prepared].PrepareController(present);
        }
    }
}
