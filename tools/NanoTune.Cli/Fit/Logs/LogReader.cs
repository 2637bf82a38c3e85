using NanoTune.Cli.Fit.Models;
using NanoTune.Cli.Shell;

namespace NanoTune.Cli.Fit.Logs;

/// <summary>Reads a log in one pass, and keeps only the columns that are fitted.</summary>
internal sealed class LogReader
{
    private const double LargestValue = 1e30;

    private readonly LogFile _file;
    private readonly LogRequest _request;
    private readonly Layout _layout;
    private readonly ColumnChoice _columns;
    private readonly ClockColumn? _clock;
    private readonly NumberColumn _times = new();
    private readonly NumberColumn _inputs = new();
    private readonly NumberColumn _outputs = new();
    private readonly List<int> _lines = [];
    private readonly List<Warning> _warnings = [];
    private readonly NumberColumn[] _otherInputs;
    private string _firstUnreadable = "";
    private int _unreadable;

    private LogReader(LogFile file, LogRequest request)
    {
        _file = file;
        _request = request;
        _layout = new Layout([.. file.Rows().Take(LogFile.SampleRows)]);
        Array.ForEach(_layout.Sample, CheckWidth);
        _columns = new ColumnChoice(_layout, request);
        _otherInputs = Array.ConvertAll(_columns.OtherInputs, _ => new NumberColumn());
        _clock = _columns.IsClock(_columns.Time) ? new ClockColumn() : null;
    }

    /// <exception cref="CommandException">The file cannot be read, or can be read in more than one way.</exception>
    public static Log Read(LogRequest request)
    {
        using LogFile file = LogFile.Open(request.Path, request.Sheet);
        var reader = new LogReader(file, request);
        foreach (Row row in file.Rows().SkipWhile(row => row.Line < reader._layout.Sample[0].Line))
        {
            reader.Add(row);
        }

        return reader.Finish();
    }

    private static int Levels(double[] values) => values.Where(double.IsFinite).Distinct().Take(100).Count();

    private void CheckWidth(Row row)
    {
        if (_file.SplitsAtCommas && row.Cells.Length > _layout.Width && Cell.IsValue(row[_layout.Width]) && !row.IsComment)
        {
            throw CommandException.Failed(
                $"Line {row.Line} has {row.Cells.Length} cells, and the table {_layout.Width} columns. If commas are also decimal marks, save the file with semicolons or tabs between the cells.");
        }
    }

    private void Add(Row row)
    {
        CheckWidth(row);
        string time = row[_columns.Time.Index];
        if (_clock is null && NumberCell.Read(time) is { } number)
        {
            _times.Add(number, time, row.Line);
        }
        else if (_clock?.TryAdd(time, row.Line) != true)
        {
            // Comments, footers and a repeated header are no loss.
            if (Cell.IsValue(row[_columns.Output.Index]) && !row.IsComment)
            {
                NoteUnreadable(row, _columns.Time);
            }

            return;
        }

        _lines.Add(row.Line);
        AddSignal(row, _columns.Input, _inputs);
        AddSignal(row, _columns.Output, _outputs);
        for (int i = 0; i < _otherInputs.Length; i++)
        {
            AddSignal(row, _columns.OtherInputs[i], _otherInputs[i]);
        }
    }

    private void AddSignal(Row row, Column column, NumberColumn numbers)
    {
        string cell = row[column.Index];
        NumberCell? number = NumberCell.Read(cell) is { Value: > -LargestValue and < LargestValue } read ? read : null;
        if (number is null && !Cell.IsMissing(cell))
        {
            NoteUnreadable(row, column);
        }

        numbers.Add(number, cell, row.Line);
    }

    private void NoteUnreadable(Row row, Column column) =>
        _firstUnreadable = _unreadable++ == 0 ? $"{Cell.Quote(row[column.Index])} on line {row.Line}, in {column}" : _firstUnreadable;

    private Log Finish()
    {
        if (_unreadable > 0)
        {
            string loss = $"Cells that could not be read: {_unreadable}, starting with {_firstUnreadable}.";
            _warnings.Add(_unreadable <= _lines.Count / 4 ? new Warning("unreadable", $"{loss} They were left out.") : throw CommandException.Failed(loss));
        }

        char? mark = _times.Marks.Union(_inputs.Marks).Union(_outputs.Marks).ToArray() is [var only] ? only : null;
        double[] Values(NumberColumn column) => column.Finish(_request.DecimalMark, mark, _file.UsualMark);
        (LogSignal Signal, double[] Values) input = (LogSignal.Of(_columns.Input, _inputs.Unit, null), Values(_inputs));
        (LogSignal Signal, double[] Values) output = (LogSignal.Of(_columns.Output, _outputs.Unit, null), Values(_outputs));
        if (_columns.MayBeSwapped && Levels(output.Values) is > 1 and <= 5 && Levels(input.Values) > 4 * Levels(output.Values))
        {
            (input, output) = (output, input);
            _warnings.Add(new Warning("columns", $"The input was taken to be {input.Signal.Column}, because it moves in steps. If that is wrong, give --input and --output."));
        }

        (double[] seconds, TimeUnit unit) = _clock is null ? Elapsed(Values(_times)) : (_clock.Finish(StatedTimeUnit() ?? ClockUnit()), TimeUnit.Second);
        (Recording recording, double[][] others) = new Timeline(seconds, input.Values, output.Values, Array.ConvertAll(_otherInputs, Values), _lines, _warnings).ToRecording(_request, unit);
        return new Log(
            recording, _columns.Time, unit, input.Signal with { Span = _request.InputSpan ?? input.Signal.Span }, output.Signal with { Span = _request.OutputSpan ?? output.Signal.Span }, _warnings)
        {
            OtherInputs = [.. _columns.OtherInputs.Zip(others).Where(other => Levels(other.Second) > 1)],
        };
    }

    private TimeUnit? StatedTimeUnit() =>
        _request.TimeUnit ?? _columns.Time.Words.Reverse().Prepend(_columns.Time.Unit).Prepend(_times.Unit).Select(TimeUnit.Find).FirstOrDefault(unit => unit is not null);

    private TimeUnit? ClockUnit() => _columns.Time.Heading.ToLowerInvariant() is var heading && heading.Contains("m:ss", StringComparison.Ordinal) ? TimeUnit.Second
        : heading.Contains("h:mm", StringComparison.Ordinal) ? TimeUnit.Find("min") : null;

    private (double[] Seconds, TimeUnit Unit) Elapsed(double[] times)
    {
        TimeUnit unit = StatedTimeUnit() ?? UnitBySize(times);
        return ([.. times.Select(time => (time - times[0]) * unit.Seconds)], unit);
    }

    private TimeUnit UnitBySize(double[] times)
    {
        if (_columns.Time.Unit.Length + _times.Unit.Length > 0)
        {
            _warnings.Add(new Warning("time-unit", $"The unit of {_columns.Time} is not known, and was taken as seconds. If that is wrong, give --time-unit."));
        }

        // A spreadsheet's date is a number of days near 45,000.
        if (times is [> 30_000 and < 70_000 and var first, .., var last] && Math.Abs(last - first) < 0.005 * times.Length)
        {
            throw CommandException.Failed($"Line {_lines[0]}: the time {first} could be a spreadsheet's date, which counts days. Give --time-unit d, or --time-unit s.");
        }

        // Unix time is about 2e9 s, which tells its unit.
        return TimeUnit.All.FirstOrDefault(unit => times.FirstOrDefault() * unit.Seconds is > 1e9 and < 4e9 && unit.Seconds < 1) ?? TimeUnit.Second;
    }
}
