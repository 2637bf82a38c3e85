using MathNet.Numerics.Statistics;
using NanoTune.Cli.Shell;
using static NanoTune.Cli.Shell.Figures;

namespace NanoTune.Cli.Fit.Logs;

/// <summary>Collects the time of each row, whether it is a clock's, a number, or only the row's place, and finds its unit.</summary>
internal sealed class TimeColumn
{
    private readonly Column? _column;
    private readonly Column? _milliseconds;
    private readonly LogRequest _request;
    private readonly List<Warning> _warnings;
    private readonly ClockColumn? _clock;
    private readonly double _period;
    private int _rows;
    private int _firstLine;

    /// <exception cref="CommandException">There is no time column, and nothing states the period.</exception>
    public TimeColumn(Column? column, Layout layout, LogRequest request, List<Warning> warnings)
    {
        (_column, _milliseconds, _request, _warnings) = (column, layout.Milliseconds, request, warnings);
        _clock = column is not null && layout.IsClock(column) ? new ClockColumn() : null;
        _period = column is not null ? 0 : request.SampleTime ?? PeriodIn(layout);
    }

    public NumberColumn Numbers { get; } = new();

    /// <summary>Adds nothing, and gives false, if the cell is no time.</summary>
    public bool TryAdd(Row row, Column? column)
    {
        _firstLine = _rows == 0 ? row.Line : _firstLine;
        string cell = column is null ? "" : row[column.Index];
        if (_clock is not null)
        {
            double thousandths = _milliseconds is null ? 0 : NumberCell.Read(row[_milliseconds.Index])?.Value ?? 0;
            return _clock.TryAdd(cell, row.Line, thousandths / 1000);
        }

        if (column is not null)
        {
            if (NumberCell.Read(cell) is not { } number)
            {
                return false;
            }

            Numbers.Add(number, cell, row.Line);
        }

        _rows++;
        return true;
    }

    /// <param name="finish">Settles a column's decimal marks.</param>
    /// <exception cref="CommandException">The times can be read in two ways.</exception>
    public (double[] Seconds, TimeUnit Unit) Finish(Func<NumberColumn, double[]> finish)
    {
        if (_column is null)
        {
            return ([.. Enumerable.Range(0, _rows).Select(row => row * _period)], TimeUnit.Second);
        }

        TimeUnit? stated = _request.TimeUnit
            ?? _column.Words.Reverse().Prepend(_column.Unit).Prepend(Numbers.Unit).Select(TimeUnit.Find)
            .FirstOrDefault(unit => unit is not null);
        if (_clock is not null)
        {
            return (_clock.Finish(stated ?? ClockUnit(_column)), TimeUnit.Second);
        }

        double[] times = finish(Numbers);
        TimeUnit unit = stated ?? UnitBySize(times, _column);
        double origin = times.FirstOrDefault();
        for (int i = 0; i < times.Length; i++)
        {
            times[i] = (times[i] - origin) * unit.Seconds;
        }

        return (times, unit);
    }

    private static TimeUnit? ClockUnit(Column column) =>
        column.Heading.Contains("m:ss", StringComparison.OrdinalIgnoreCase) ? TimeUnit.Second
        : column.Heading.Contains("h:mm", StringComparison.OrdinalIgnoreCase) ? TimeUnit.Find("min") : null;

    private double PeriodIn(Layout layout)
    {
        StatedPeriod period = StatedPeriod.Find(layout) ?? throw CommandException.WrongUsage(
            "No column looks like the time. Give the seconds between rows with --sample-time, or name the time's column with --time.");
        if (!period.HasUnit)
        {
            _warnings.Add(new Warning(
                "time-unit",
                $"Line {period.Line} gives the period as {period.Seconds}, which was taken as seconds. "
                    + "If that is wrong, give --sample-time."));
        }

        return period.Seconds;
    }

    private TimeUnit UnitBySize(double[] times, Column column)
    {
        // A spreadsheet's date is a number of days near 45,000.
        if (times is [> 30_000 and < 70_000 and var first, .., var last] && Math.Abs(last - first) < 0.005 * times.Length)
        {
            throw CommandException.Failed(
                $"Line {_firstLine}: the time {first} could be a spreadsheet's date, which counts days. "
                    + "Give --time-unit d, or --time-unit s.");
        }

        double[] opening = times[..Math.Min(times.Length, LogFile.SampleRows)];
        double[] steps = [.. opening.Zip(opening.Skip(1), (earlier, later) => Math.Abs(later - earlier)).Where(step => step > 0)];
        double step = steps.Median();

        // Unix time is about 2e9 s, which tells its unit. So is a board's count of microseconds after half an hour.
        TimeUnit? unix = TimeUnit.All.FirstOrDefault(unit => times.FirstOrDefault() * unit.Seconds is > 1e9 and < 4e9 && unit.Seconds <= 1);
        if (unix is not null && (unix != TimeUnit.Second || step < 900))
        {
            return unix;
        }

        // Nobody logs a test every 100 or 500 s, but many do every minute or five.
        bool isWholeMinutes = Math.Abs(Math.IEEERemainder(step, 60)) < 1.5
            && Math.Round(step / 60) is 2 or 3 or 4 or 5 or 10 or 15 or 20 or 30 or 60;
        bool isWhole = opening.All(double.IsInteger);
        TimeUnit unit = TimeUnit.Find(step >= 95_000 ? "us" : step >= (isWhole ? 95 : 950) && !isWholeMinutes ? "ms" : "s")!;
        bool couldBeTicks = step >= 95 || (isWhole && (step >= 5 || (step >= 2 && steps.Distinct().Count() > 1)));
        if (unit != TimeUnit.Second || couldBeTicks || column.Unit.Length + Numbers.Unit.Length > 0)
        {
            string other = unit == TimeUnit.Second ? "If it counts milliseconds, as millis() does, give --time-unit ms"
                : "If that is wrong, give --time-unit";
            _warnings.Add(new Warning(
                "time-unit",
                $"The unit of {column} is not known. It rises by {Format(step)} a row, and was taken as {unit.Name}. {other}."));
        }

        return unit;
    }
}
