namespace NanoTune.Firmware;

/// <summary>A reply with a word for each setting.</summary>
internal sealed class SettingsListing : IReplyParts
{
    private readonly SettingValues? _values;
    private int _index;

    /// <summary>Lists every stored setting as a KEY=VALUE pair, or without values the names of the device's and of one loop's.</summary>
    public SettingsListing(SettingValues? values) => _values = values;

    public string? Next()
    {
        _index += _values != null && SettingValues.IsLive(_index) ? 1 : 0;
        if (_index >= (_values == null ? SettingValues.IndexOf(2, 0) : SettingValues.Count))
        {
            return null;
        }

        Setting setting = SettingsTable.At(_index++);
        return _values == null
            ? (setting.Loop == 1 && setting.Id == 0 ? "; each loop, after 1. or 2.: " : " ") + setting.Name
            : " " + setting.Key + "=" + setting.Format(_values[setting.Index], new Scale(_values, setting.Loop));
    }
}
