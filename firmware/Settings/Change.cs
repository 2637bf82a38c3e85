using NanoTune.Text;

namespace NanoTune.Firmware;

/// <summary>Settings and modes that take effect together, or not at all.</summary>
internal sealed class Change
{
    private const int NoMode = -1;

    private readonly Station _station;
    private readonly SettingValues _basis;
    private readonly SettingValues _values;

    // By loop, with the device's own at 0.
    private readonly bool[] _altered = new bool[SettingValues.Loops + 1];
    private readonly int[] _traits = new int[SettingValues.Loops + 1];
    private readonly int[] _modes = { NoMode, NoMode, NoMode };

    public Change(Station station)
    {
        _station = station;
        _basis = station.Values;
        _values = _basis.Copy();
    }

    /// <summary>Stages a value as the console writes it.</summary>
    public Refusal? Set(string key, string text)
    {
        Setting? setting = SettingsTable.Find(key);
        if (setting == null)
        {
            return KeyAdvice.Unknown(key);
        }

        return setting.Parse(text, new Scale(_values, setting.Loop), out double value) ?? Set(setting, value);
    }

    /// <summary>Stages a value in the table's own units.</summary>
    public Refusal? Set(Setting setting, double value)
    {
        if (!setting.Accepts(value))
        {
            return setting.OutOfRange(new Scale(_values, setting.Loop));
        }

        int index = SettingValues.IndexOf(setting.Loop, setting.Id);
        if (_values[index] != value || setting.Has(Traits.Live))
        {
            _values[index] = value;
            _altered[setting.Loop] = true;
            _traits[setting.Loop] |= (int)setting.Traits;
        }

        return null;
    }

    public Refusal? Set(int loop, LoopKey key, double value) => Set(SettingsTable.Of(loop, (int)key), value);

    /// <summary>Stages whatever differs in another set of values, except the present outputs.</summary>
    public void SetAll(SettingValues other)
    {
        for (int index = 0; index < SettingValues.Count; index++)
        {
            if (other[index] != _values[index] && !SettingValues.IsLive(index))
            {
                Set(SettingsTable.At(index), other[index]);
            }
        }
    }

    /// <summary>Stages manual or auto.</summary>
    public void SetMode(int loop, LoopState mode) => _modes[loop] = (int)mode;

    public Refusal? Commit()
    {
        Refusal? refusal = CheckDevice() ?? CheckLoop(1) ?? CheckLoop(2);
        if (refusal != null)
        {
            return refusal;
        }

        _station.Adopt(_values);
        foreach (Loop loop in _station.Loops)
        {
            Apply(loop);
        }

        return null;
    }

    private bool Differs(DeviceKey key) => _values[key] != _basis[key];

    private bool Alters(int loop) => _altered[loop] || Differs(DeviceKey.Period);

    private bool SetsOutput(int loop) => (_traits[loop] & (int)Traits.Live) != 0;

    private bool TakesOverFromTune(int loop) =>
        _modes[loop] == (int)LoopState.Manual && loop <= _station.Loops.Length && _station.Loops[loop - 1].State == LoopState.Tuning;

    private Refusal? CheckDevice()
    {
        if (_station.Values != _basis)
        {
            return new Refusal(RefusalKind.Busy, "a tune or another link changed the settings meanwhile; send this again");
        }

        if (!Differs(DeviceKey.Pairing))
        {
            return null;
        }

        if (_station.Loops.Length < SettingValues.Loops)
        {
            return new Refusal(RefusalKind.State, "this board has one output, so pairing must be straight");
        }

        return _station.IsControlling ? new Refusal(RefusalKind.State, "put both loops in manual before changing the pairing") : null;
    }

    private Refusal? CheckLoop(int number)
    {
        bool commanded = _modes[number] != NoMode || SetsOutput(number);
        if (!commanded && !Alters(number))
        {
            return null;
        }

        if (!Alters(number) && TakesOverFromTune(number))
        {
            return null;
        }

        // A loop that is not wired keeps its settings, so that an export from a larger board still imports.
        Refusal? refusal = commanded ? _station.CheckReady(number) : number <= _station.Loops.Length ? _station.CheckNotTuning(number) : null;
        return refusal ?? SettingRules.Check(_values, number) ?? (SetsOutput(number) ? CheckOutput(number) : null);
    }

    private Refusal? CheckOutput(int number)
    {
        string loop = number.ToString();
        if (_modes[number] != (int)LoopState.Manual && _station.Loops[number - 1].State != LoopState.Manual)
        {
            return new Refusal(RefusalKind.State, "the controller sets " + loop + ".output in auto; send mode " + loop + " manual first");
        }

        double output = _values[number, LoopKey.Output];
        double min = _values[number, LoopKey.OutputMin];
        double max = _values[number, LoopKey.OutputMax];
        return output < min || max < output
            ? new Refusal(RefusalKind.Range, loop + ".output must be within its limits, from " + NumberText.Format(min) + " to " + NumberText.Format(max) + " %")
            : null;
    }

    private void Apply(Loop loop)
    {
        int number = loop.Number;
        if (Alters(number))
        {
            loop.Configure(_values, (Traits)(_traits[0] | _traits[number]));
        }

        _station.Tunes.HasBadNews &= _modes[number] == NoMode;
        if (TakesOverFromTune(number))
        {
            _station.Tunes.AbortToManual(loop);
        }

        bool raisesFloor = _basis[number, LoopKey.OutputMin] < _values[number, LoopKey.OutputMin];
        if (_modes[number] == (int)LoopState.Manual || (raisesFloor && loop.State == LoopState.Manual && !_station.IsStopped))
        {
            loop.EnterManual();
        }

        if (SetsOutput(number))
        {
            loop.EnterManual(_values.SignalOf(number, LoopKey.Output));
        }

        if (_modes[number] == (int)LoopState.Auto)
        {
            loop.EnterAuto();
        }
    }
}
