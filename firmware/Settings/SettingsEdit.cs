namespace NanoTune.Firmware;

/// <summary>A copy of the settings that is being changed. The order of its keys makes no difference.</summary>
internal sealed class SettingsEdit
{
    private const byte Given = 1;
    private const byte GivenInUnits = 2;

    private readonly byte[] _marks = new byte[SettingValues.Count];

    // By loop, with the device's own at 0.
    private readonly int[] _changed = new int[SettingValues.Loops + 1];
    private int _firstInUnits = SettingValues.Count;
    private int _lastInUnits;

    public SettingsEdit(SettingValues basis)
    {
        Basis = basis;
        Values = basis.Copy();
    }

    public SettingValues Basis { get; }

    public SettingValues Values { get; }

    /// <summary>What the changes disturb in a loop, those to the device's own settings included; none if they leave it alone.</summary>
    public Traits Changed(int loop)
    {
        Traits shared = (Traits)_changed[0] & (Traits.Controller | Traits.Rewires);
        return (Traits)_changed[loop] | (shared == Traits.None ? shared : shared | Traits.Any);
    }

    public bool ChangesAny(Traits traits) => ((_changed[0] | _changed[1] | _changed[2]) & (int)traits) != 0;

    public bool Differs(DeviceKey key) => Values[key] != Basis[key];

    /// <summary>Whether a key was named, if only with the value that it had.</summary>
    public bool Names(int loop, LoopKey key) => _marks[SettingValues.IndexOf(loop, (int)key)] != 0;

    /// <summary>Takes a value as the console writes it.</summary>
    public Refusal? Set(string key, string text)
    {
        Setting? setting = SettingsTable.Find(key);
        if (setting == null)
        {
            return KeyAdvice.Unknown(key);
        }

        Refusal? refusal = setting.Parse(text, new Scale(Values, setting.Loop), out double value);
        if (refusal != null || !setting.FollowsSpan || text == "off")
        {
            return refusal ?? Set(setting, value);
        }

        // The span may be yet to come, so the number waits as it was written.
        int index = setting.Index;
        Values[index] = value;
        _marks[index] = GivenInUnits;
        _firstInUnits = index < _firstInUnits ? index : _firstInUnits;
        _lastInUnits = index > _lastInUnits ? index : _lastInUnits;
        return null;
    }

    /// <summary>Takes a value in the table's own units.</summary>
    public Refusal? Set(Setting setting, double value)
    {
        if (!setting.Accepts(value))
        {
            return setting.OutOfRange(new Scale(Values, setting.Loop));
        }

        int index = setting.Index;
        Values[index] = value;
        _marks[index] = Given;
        bool counts = value != Basis[index]
            ? !setting.Has(Traits.Live)
            : setting.Has(Traits.Setpoint) && setting.Loop == 2 && Basis.IsCascade;
        _changed[setting.Loop] |= counts ? (int)(setting.Traits | Traits.Any) : 0;
        return null;
    }

    public Refusal? Set(int loop, LoopKey key, double value) => Set(SettingsTable.Of(loop, (int)key), value);

    /// <summary>Takes a value that has been in force before.</summary>
    public void Put(int index, double value)
    {
        _marks[index] = Given;
        if (value != Values[index])
        {
            Set(SettingsTable.At(index), value);
        }
    }

    /// <summary>Settles what depends on several keys, after the last.</summary>
    public Refusal? Finish()
    {
        for (int index = _firstInUnits; index <= _lastInUnits; index++)
        {
            Refusal? refusal = _marks[index] == GivenInUnits ? Convert(SettingsTable.At(index)) : null;
            if (refusal != null)
            {
                return refusal;
            }
        }

        for (int loop = 1; loop <= SettingValues.Loops; loop++)
        {
            // A safe value is chosen for an actuator, so it stays with that one when the loops swap them.
            if (Differs(DeviceKey.Pairing) && !Names(loop, LoopKey.OutputSafe))
            {
                Set(loop, LoopKey.OutputSafe, Basis[SettingValues.Loops + 1 - loop, LoopKey.OutputSafe]);
            }

            _changed[loop] |= Values.HighestOutput(loop) == Basis.HighestOutput(loop) ? 0 : (int)Traits.Any;

            // A model holds only for the process as the loop saw it then.
            Traits ofActuator = Changed(Values[DeviceKey.Pairing] == 0 ? loop : SettingValues.Loops + 1 - loop) & Traits.Actuator;
            if ((ofActuator | (Changed(loop) & (Traits.Rewires | Traits.Input | Traits.Wiring))) != Traits.None)
            {
                Values.SetTunedModel(loop, null);
            }

            // Whoever types a gain means it to be used, and a schedule would override it.
            if (Values[loop, LoopKey.SchedulePoints] != 0 && !Names(loop, LoopKey.SchedulePoints)
                && (Names(loop, LoopKey.Kp) || Names(loop, LoopKey.Ti) || Names(loop, LoopKey.Td) || Names(loop, LoopKey.Ty)))
            {
                Set(loop, LoopKey.SchedulePoints, 0);
            }
        }

        return null;
    }

    /// <summary>Null if a loop's settings are unchanged, or fit together.</summary>
    public Refusal? Check(int loop) => Changed(loop) == Traits.None ? null : SettingRules.Check(Values, loop);

    private Refusal? Convert(Setting setting)
    {
        Scale scale = new(Values, setting.Loop);
        double percent = scale.ToPercent(Values[setting.Index], setting.Traits);
        return SettingRules.CheckSpan(Values, setting.Loop) ?? (percent == Setting.Off ? setting.OutOfRange(scale) : Set(setting, percent));
    }
}
