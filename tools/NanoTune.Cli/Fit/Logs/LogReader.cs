using NanoTune.Cli.Shell;

namespace NanoTune.Cli.Fit.Logs;

/// <summary>Reads a log's rows, and keeps only the columns that are fitted.</summary>
internal sealed class LogReader
{
    private const double LargestValue = 1e30;
    private const int MostLevelsOfSteps = 5;

    private readonly LogFile _file;
    private readonly LogRequest _request;
    private readonly Layout _layout;
    private readonly ColumnChoice _columns;
    private readonly TimeColumn _times;
    private readonly List<int> _lines = [];
    private readonly List<Warning> _warnings = [];

    // The input, the measurement, the other inputs and the setpoint.
    private readonly (Column Column, Column? Time, NumberColumn Numbers)[] _signals;

    // Where each signal has times of its own, the signal that each time belongs to.
    private readonly List<byte>? _owners;
    private string _firstUnreadable = "";
    private int _unreadable;
    private int _rows;

    private LogReader(LogFile file, Layout layout, LogRequest request)
    {
        (_file, _layout, _request) = (file, layout, request);
        Array.ForEach(layout.Sample, row => IsTooWide(row));
        _columns = new ColumnChoice(layout, request);
        if (layout.IsByTag && _columns.Time is null)
        {
            throw CommandException.WrongUsage("--sample-time does not suit a file with a row for each tag and time.");
        }

        _times = new TimeColumn(_columns.Time, layout, request, _warnings);
        _owners = layout.IsByTag || _columns.HasOwnTimes ? [] : null;
        Column?[] signals = [_columns.Input, _columns.Output, .. _columns.OtherInputs, _columns.Setpoint];
        Column? TimeOf(Column signal) => (_columns.HasOwnTimes ? _columns.OwnTime(signal) : null) ?? _columns.Time;
        _signals = [.. signals.OfType<Column>().Select(signal => (signal, TimeOf(signal), new NumberColumn()))];
    }

    /// <exception cref="CommandException">The file cannot be read, or can be read in more than one way.</exception>
    public static Log Read(LogRequest request)
    {
        using LogFile opened = LogFile.Open(request.Path, request.Sheet);
        (LogFile file, Layout layout) = (opened, opened.FindLayout());
        if (opened is not PairText && TagTable.From(opened, layout) is { } byTag)
        {
            (file, layout) = byTag;
        }

        var reader = new LogReader(file, layout, request);
        IEnumerable<Column?> columns =
            reader._signals.SelectMany(signal => new[] { signal.Column, signal.Time }).Append(layout.Milliseconds);
        foreach (Row row in file.Rows([0, layout.Width, .. columns.OfType<Column>().Select(column => column.Index)]))
        {
            if (row.Line >= layout.FirstLine)
            {
                reader.Add(row);
            }
        }

        return reader.Finish();
    }

    private static int Levels(Series series) => series.Values.Where(double.IsFinite).Distinct().Take(100).Count();

    // Two lines that ran together cost only themselves, but decimal commas would shift every cell.
    private bool IsTooWide(Row row)
    {
        if (_file.Separator != "," || row.Cells.Length <= _layout.Width || !Cell.IsValue(row[_layout.Width]) || row.IsComment)
        {
            return false;
        }

        bool isRare = _layout.Sample.Count(other => other.Cells.Length > _layout.Width) <= _layout.Sample.Length / 20;
        bool hasPoints = _layout.Sample.Any(other => other.Cells.Any(cell => NumberCell.Read(cell) is { Mark: '.' }));
        return isRare && hasPoints ? true : throw CommandException.Failed(
            $"Line {row.Line} has {row.Cells.Length} cells, and the table {_layout.Width} columns. "
            + "If commas are also decimal marks, save the file with semicolons or tabs between the cells.");
    }

    // What a device says between its rows, comments, footers and a repeated header are no loss.
    private bool IsChatter(Row row)
    {
        bool isMisshapen = row.Cells.Length < _layout.LeastWidth || row.Cells.Length > _layout.Width;
        if (row.IsComment || (_columns.Time is null && _layout.IsLabelled(row) && _layout.Columns[0].Heading is "" or "X_Value"))
        {
            return true;
        }

        if (!isMisshapen && _columns.Time is not null && !_file.IsStamped)
        {
            return false;
        }

        (string input, string output) = (row[_columns.Input.Index], row[_columns.Output.Index]);
        string[] cells = _columns.Time is { } time && !(_file.IsStamped && time.Index == 0)
            ? [input, output, row[time.Index]]
            : [input, output];
        bool hasSignal = Cell.IsValue(input) || Cell.IsValue(output), hasText = cells.Any(Cell.IsText);
        return isMisshapen ? !hasSignal || (hasText && cells.Count(Cell.IsValue) < 2) : hasText && !hasSignal;
    }

    private void Add(Row row)
    {
        if (_owners is not null)
        {
            AddApart(row);
            return;
        }

        if (IsChatter(row))
        {
            return;
        }

        bool isGarbled = row.Cells.Length < _layout.LeastWidth || IsTooWide(row);
        if ((isGarbled && _columns.Time is not null) || !_times.TryAdd(row, _columns.Time))
        {
            bool isWord = _columns.Time is { } time && row[time.Index] is [_, ..] word && word.All(char.IsLetter);
            if (isGarbled || (Cell.IsValue(row[_columns.Output.Index]) && !isWord))
            {
                NoteUnreadable(row, isGarbled ? null : _columns.Time);
            }

            return;
        }

        // Where rows are only counted, a garbled one still takes its time.
        if (isGarbled)
        {
            NoteUnreadable(row, null);
        }

        LogFile.CheckSize(0, ++_rows);
        _lines.Add(row.Line);
        foreach ((Column column, _, NumberColumn numbers) in _signals)
        {
            AddSignal(isGarbled ? new Row(row.Line, []) : row, column, numbers);
        }
    }

    private void AddApart(Row row)
    {
        for (byte i = 0; i < _signals.Length; i++)
        {
            (Column column, Column? time, NumberColumn numbers) = _signals[i];
            if (Cell.IsMissing(row[column.Index]))
            {
                continue;
            }

            if (_times.TryAdd(row, time))
            {
                _owners!.Add(i);
                _lines.Add(row.Line);
                AddSignal(row, column, numbers);
            }
            else if (Cell.IsValue(row[column.Index]) && !row.IsComment)
            {
                NoteUnreadable(row, time);
            }
        }
    }

    private void AddSignal(Row row, Column column, NumberColumn numbers)
    {
        // A fit can do without the setpoint, so nothing in its column may stand in the way.
        string cell = row[column.Index];
        bool isSetpoint = ReferenceEquals(column, _columns.Setpoint);
        NumberCell? number = NumberCell.Read(cell) is { Value: > -LargestValue and < LargestValue } read ? read : null;
        if (number is null && !Cell.IsMissing(cell) && !isSetpoint)
        {
            NoteUnreadable(row, column);
        }

        numbers.Add(isSetpoint && number is { } target ? new NumberCell(target.Value) : number, cell, row.Line);
    }

    private void NoteUnreadable(Row row, Column? column) => _firstUnreadable = _unreadable++ > 0 ? _firstUnreadable
        : column is null ? $"line {row.Line}, which has {row.Cells.Length} cells"
        : $"{Cell.Quote(row[column.Index])} on line {row.Line}, in {column}";

    private Log Finish()
    {
        if (_unreadable > 0)
        {
            string loss = $"Cells that could not be read: {_unreadable}, starting with {_firstUnreadable}.";
            _warnings.Add(_unreadable <= _lines.Count / 4 ? new Warning("unreadable", $"{loss} They were left out.") : throw CommandException.Failed(loss));
        }

        char? mark =
            _times.Numbers.Marks.Union(_signals[0].Numbers.Marks).Union(_signals[1].Numbers.Marks).ToArray() is [var only] ? only : null;
        double[] Values(NumberColumn column) => column.Finish(_request.DecimalMark, mark, _file.UsualMark);
        double[][] values = [.. _signals.Select(signal => Values(signal.Numbers))];
        (double[] seconds, TimeUnit unit) = _times.Finish(Values);
        var order = new TimeOrder(unit, _warnings);
        Series[] series = _owners is null ? order.Together(seconds, values, _lines) : order.Apart(seconds, values, _lines, _owners);

        Log Oriented(int input, int output, params Warning[] notes)
        {
            LogSignal Signal(int i, SignalSpan? span) => LogSignal.Of(_signals[i].Column, _signals[i].Numbers.Unit, span);
            var timeline = new Timeline(series[input], series[output], _request, unit);
            IEnumerable<(Column Column, Series Series)> others =
                _columns.OtherInputs.Zip(series[2..]).Where(other => Levels(other.Second) > 1);
            return new Log(
                timeline.Recording, _columns.Time, unit, Signal(input, _request.InputSpan), Signal(output, _request.OutputSpan),
                [.. _warnings, .. notes, .. timeline.Warnings])
            {
                SampleCount = timeline.SampleCount,
                OtherInputs = [.. others.Select(other => (other.Column, timeline.AtSamples(other.Series)))],
                Setpoint = _columns.Setpoint is { } setpoint ? (setpoint, timeline.AtSamples(series[^1])) : null,
            };
        }

        Warning Swap(string reason) =>
            new("columns",
                $"The input was taken to be {_columns.Output}, because {reason}. If that is wrong, give --input and --measurement.");
        bool MovesInSteps(int one, int other) =>
            Levels(series[one]) is <= MostLevelsOfSteps and var levels && Levels(series[other]) > 4 * levels;
        return !_columns.MayBeSwapped || MovesInSteps(0, 1) ? Oriented(0, 1)
            : MovesInSteps(1, 0) && Levels(series[1]) > 1 ? Oriented(1, 0, Swap("it moves in steps"))
            : Oriented(0, 1) with { Swapped = Oriented(1, 0, Swap("the other column follows it")) };
    }
}
