using NanoTune.Tuning;

namespace NanoTune.Firmware;

/// <summary>How the loops of a tune stood before it, so that they can return there.</summary>
internal sealed class Precedent
{
    private readonly Posture[] _postures;
    private readonly TuneResult[] _results;
    private readonly SettingValues _values;

    public Precedent(TuneRun run, SettingValues values)
    {
        Loop[] loops = Loops = run.Loops;
        _results = new TuneResult[loops.Length];
        _values = values;
        _postures = new Posture[loops.Length];
        for (int i = 0; i < loops.Length; i++)
        {
            _postures[i] = new Posture(loops[i]);
            _results[i] = run.ResultOf(loops[i]);
        }
    }

    public Loop[] Loops { get; }

    /// <summary>Changes the verdict on the tune, and makes it the loops' latest result.</summary>
    public void Mark(TuneStatus status, TuneReason reason)
    {
        for (int i = 0; i < Loops.Length; i++)
        {
            _results[i].Status = status;
            _results[i].Reason = reason;
            Loops[i].Result = _results[i];
        }
    }

    public void EndTrials()
    {
        foreach (Loop loop in Loops)
        {
            loop.EndTrial();
        }
    }

    /// <summary>Returns the loops to their earlier modes, but only those still in the state that the tune left them in.</summary>
    public void RestoreModes(LoopState from)
    {
        for (int i = 0; i < Loops.Length; i++)
        {
            if (Loops[i].State == from)
            {
                _postures[i].Restore(Loops[i]);
            }
        }
    }

    /// <summary>A copy of the present settings with the earlier controllers in it.</summary>
    public SettingValues WithEarlierControllers(SettingValues present)
    {
        SettingValues values = present.Copy();
        foreach (Loop loop in Loops)
        {
            for (LoopKey key = 0; key < LoopKey.Count; key++)
            {
                double earlier = _values[loop.Number, key];
                if (earlier != values[loop.Number, key] && SettingsTable.Of(loop.Number, (int)key).Has(Traits.Controller))
                {
                    values[loop.Number, key] = earlier;
                }
            }
        }

        return values;
    }
}
