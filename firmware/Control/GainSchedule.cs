using NanoTune.Control;
using NanoTune.Numerics;

namespace NanoTune.Firmware;

/// <summary>Follows the measurement through a loop's gain schedule. It works in doubles, so it runs between scans.</summary>
/// <remarks>
/// The place in the schedule is a slow mean of the measurement, so that noise cannot make the gains chatter, but is never left far behind
/// by a real move.
/// </remarks>
internal sealed class GainSchedule
{
    private const int MeanBits = 6;
    private const int MostBehind = 2 * Signal.Percent;
    private const int LeastMove = Signal.Percent / 5;

    private int _mean;
    private int _place;
    private int _lowest;
    private int _highest;

    public GainSchedule(int measurement) => _mean = measurement;

    public void Configure(SettingValues values, int loop)
    {
        _lowest = values.SignalOf(loop, LoopKey.FirstPoint);
        _highest = values.SignalOf(loop, SettingValues.PointKey((int)values[loop, LoopKey.SchedulePoints] - 1));
        _place = Signal.Clamp(_mean, _lowest, _highest);
    }

    /// <summary>Takes a scan's measurement. True means that the gains have changed.</summary>
    public bool Follow(int measurement)
    {
        _mean = Signal.Clamp(_mean + ((measurement - _mean) >> MeanBits), measurement - MostBehind, measurement + MostBehind);
        int place = Signal.Clamp(_mean, _lowest, _highest), move = place > _place ? place - _place : _place - place;
        bool isAtAnEnd = _mean < _lowest - LeastMove || _mean > _highest + LeastMove;
        if (move < (isAtAnEnd ? 1 : LeastMove))
        {
            return false;
        }

        _place = place;
        return true;
    }

    /// <summary>The gains at the present place.</summary>
    public PidGains Gains(SettingValues values, int loop)
    {
        double place = Signal.ToPercent(_place);
        int above = 1;
        while (above < values[loop, LoopKey.SchedulePoints] - 1 && values[loop, SettingValues.PointKey(above)] < place)
        {
            above++;
        }

        double from = values[loop, SettingValues.PointKey(above - 1)], to = values[loop, SettingValues.PointKey(above)];
        double share = _place == _lowest ? 0 : _place == _highest ? 1 : Elementary.Clamp((place - from) / (to - from), 0, 1);
        return PidGains.Between(values.GainsOf(loop, above - 1), values.GainsOf(loop, above), share);
    }
}
