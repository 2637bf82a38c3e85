using System.Globalization;
using NanoTune.Cli.Shell;

namespace NanoTune.Cli.Fit.Logs;

/// <summary>Collects clock times and dates, and turns them into seconds that run on past midnight.</summary>
internal sealed class ClockColumn
{
    private const double Hour = 3600;
    private const double Day = 24 * Hour;

    private static readonly DateTimeFormatInfo[] DateOrders = [DateTimeFormatInfo.InvariantInfo, new() { ShortDatePattern = "dd/MM/yyyy" }];

    private readonly LongList _seconds = new();
    private readonly List<(int Index, int Line, string Date)> _dates = [];
    private readonly HashSet<ClockForm> _forms = [];
    private string _example = "";

    /// <summary>Adds nothing, and gives false, if the cell is no time.</summary>
    public bool TryAdd(string cell, int line, double laterBy)
    {
        if (ClockCell.Read(cell) is not { } clock)
        {
            return false;
        }

        if (clock.Date.Length > 0 && (_dates.Count == 0 || _dates[^1].Date != clock.Date))
        {
            _dates.Add((_seconds.Count, line, clock.Date));
        }

        _example = _seconds.Count == 0 ? $"Line {line}: {Cell.Quote(cell)}" : _example;
        _forms.Add(clock.Form);
        _seconds.Add(clock.Seconds + laterBy);
        return true;
    }

    /// <param name="unit">The unit stated for the column, which tells hh:mm from mm:ss.</param>
    /// <exception cref="CommandException">The times can be read in two ways, or a date in none.</exception>
    public double[] Finish(TimeUnit? unit)
    {
        double[] seconds = _seconds.Take();
        double turn = _forms.Contains(ClockForm.FromHours) ? Day : Hour;
        if (_forms.SetEquals([ClockForm.TwoFields]))
        {
            double lastField = unit?.Seconds ?? throw CommandException.Failed(
                $"{_example} could be hours and minutes, or minutes and seconds. Give the last field's unit: --time-unit min or --time-unit s.");
            (seconds, turn) = lastField >= 60 ? ([.. seconds.Select(time => 60 * time)], Day) : (seconds, Hour);
        }

        if (_dates.Count > 1)
        {
            AddDays(seconds);
        }
        else
        {
            Unwrap(seconds, turn);
        }

        return seconds;
    }

    private static void Unwrap(double[] seconds, double turn)
    {
        // Only a jump of nearly a whole turn is the clock passing zero; a log may also run backwards.
        double added = 0;
        for (int i = 1; i < seconds.Length; i++)
        {
            double jump = seconds[i] + added - seconds[i - 1];
            added -= Math.Abs(jump) > 0.75 * turn && Math.Abs(jump) <= turn ? Math.CopySign(turn, jump) : 0;
            seconds[i] += added;
        }
    }

    private static double DayNumber(string date, DateTimeFormatInfo order) =>
        DateTime.TryParse(date, order, out DateTime day) || DateTime.TryParseExact(date, "yyyyMMdd", order, DateTimeStyles.None, out day) ? DateOnly.FromDateTime(day).DayNumber : double.NaN;

    // From 01/02 to 02/02 is a day or a month, and a test that is logged through midnight takes the day.
    private void AddDays(double[] seconds)
    {
        double[][] readings = [.. DateOrders.Select(order => _dates.Select(entry => DayNumber(entry.Date, order)).ToArray())];
        double[]? days = readings.Where(reading => reading.All(double.IsFinite)).MinBy(reading => reading.Zip(reading.Skip(1), (from, to) => Math.Abs(to - from)).Sum());
        if (days is null)
        {
            (_, int line, string date) = _dates[readings.Max(reading => Array.FindIndex(reading, double.IsNaN))];
            throw CommandException.Failed($"Line {line}: the date {Cell.Quote(date)} cannot be read, or not in the same way as those above it. Write dates as 2025-03-31.");
        }

        for (int i = 0, date = 0; i < seconds.Length; i++)
        {
            date += date + 1 < _dates.Count && _dates[date + 1].Index == i ? 1 : 0;
            seconds[i] += Day * (days[date] - days[0]);
        }
    }
}
