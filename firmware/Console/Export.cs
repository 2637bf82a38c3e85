namespace NanoTune.Firmware;

/// <summary>Every stored setting as a KEY=VALUE pair, one at a time.</summary>
internal sealed class Export
{
    private readonly SettingValues _values;
    private int _index;

    public Export(SettingValues values) => _values = values;

    /// <summary>The next pair with a blank before it, or null after the last.</summary>
    public string? Next()
    {
        _index += SettingValues.IsLive(_index) ? 1 : 0;
        if (_index >= SettingValues.Count)
        {
            return null;
        }

        Setting setting = SettingsTable.At(_index);
        return " " + setting.Key + "=" + setting.Format(_values[_index++], new Scale(_values, setting.Loop));
    }
}
