namespace NanoTune.Firmware;

/// <summary>How the loops of a tune stood before it, so that they can return there.</summary>
internal sealed class Precedent
{
    private readonly Posture[] _postures;
    private readonly SettingValues _values;

    public Precedent(Loop[] loops, SettingValues values)
    {
        Loops = loops;
        _values = values;
        _postures = new Posture[loops.Length];
        for (int i = 0; i < loops.Length; i++)
        {
            _postures[i] = new Posture(loops[i]);
        }
    }

    public Loop[] Loops { get; }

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
