using System.Globalization;
using NanoTune.Cli.Shell;

namespace NanoTune.Cli.Fit.Logs;

/// <summary>
/// Which columns are the time, the process's input and the measurement: as the user says, else by their names, else by their order.
/// </summary>
internal sealed class ColumnChoice
{
    private const int MostOtherInputs = 2;

    private static readonly string[] CounterWords = ["index", "unnamed", "no", "nr", "n", "id", "row", "sample"];

    private readonly Layout _layout;
    private readonly Column[] _times;

    /// <exception cref="CommandException">A column does not exist, or the file leaves the choice open.</exception>
    public ColumnChoice(Layout layout, LogRequest request)
    {
        _layout = layout;
        Column? input = Named("--input", request.Input), output = Named("--measurement", request.Output);
        Column? setpoint = Named("--setpoint", request.Setpoint);
        Column[] usable = [.. layout.ValueColumns.Where(column => column != layout.Milliseconds && !StatedPeriod.IsIn(column, layout))];
        _times = [.. usable.Where(layout.IsTime)];
        Column? time = Named("--time", request.Time)
            ?? FindTime([.. usable.Where(column => column != input && column != output && column != setpoint)], request);
        Time = request.SampleTime is null ? time : null;

        Column[] candidates = [.. usable.Except(_times).Where(column => column != time && column != setpoint && !IsCounter(column))];
        string[] shared = candidates.Length < 2 ? []
            : [.. candidates[0].Words.Where(word => candidates.All(column => column.Words.Contains(word)))];
        Dictionary<Column, Role> roles = candidates.ToDictionary(column => column, column => Roles.Of(column, shared));
        Column[] With(Role role) => [.. candidates.Where(column => roles[column] == role)];
        (Column[] inputs, Column[] outputs, Column[] either, Column[] setpoints) =
            (With(Role.Input), With(Role.Measurement), With(Role.Either), With(Role.Setpoint));
        Column[] signals = [.. candidates.Except(setpoints).Except(With(Role.Other))];

        // "Output" is the controller's beside a measurement, and the process's beside an input. Beside a setpoint, "input" may be the controller's too.
        bool isControllerSide = outputs.Length == 0 && either.Length > 0 && inputs.Any(column => column.Words is ["input"])
            && signals.Length < candidates.Length;
        if (isControllerSide && (input ?? output) is null)
        {
            throw Open("Beside a setpoint, 'input' and 'output' could be the controller's or the process's.");
        }

        (inputs, outputs) = (inputs.Length == 0 && outputs.Length > 0 ? either : inputs, outputs.Length == 0 && inputs.Length > 0 ? either : outputs);
        int place = request.Loop > 1 ? request.Loop - 1 : Math.Max(0, Math.Max(Array.IndexOf(inputs, input), Array.IndexOf(outputs, output)));
        Column? Pick(Column[] columns, Column? taken) => (columns.ElementAtOrDefault(place) ?? columns.FirstOrDefault()) is var column && column != taken ? column : null;
        input ??= Pick(inputs, output);
        output ??= Pick(outputs, input);
        bool areNamed = input is not null && output is not null && !either.Contains(output) && !Roles.IsMixed(input)
            && !Roles.IsMixed(output);
        MayBeSwapped = (request.Input ?? request.Output) is null && !areNamed;

        Column[] rest = WithoutOwnClock([.. signals.Where(column => column != input && column != output)], time, input ?? output);
        (Input, Output) = (input, output, rest) switch
        {
            ({ } one, { } other, _) => (one, other),
            ({ } one, null, [var other]) => (one, other),
            (null, { } other, [var one]) => (one, other),
            (null, null, [var one, var other]) => (one, other),
            _ when signals.Length < 2 => throw CommandException.Failed(
                "A fit needs the time, the process's input and its measurement, but "
                    + $"{(setpoints.Length > 0 ? "apart from the setpoint " : "")}"
                + $"there are numbers only in {string.Join(" and ", signals.Prepend(time).OfType<Column>())}. {Listing()}"),
            _ => throw Open("The names do not tell which columns to fit.", time is null && request.SampleTime is null),
        };
        if (Input == Output || Input == Time || Output == Time)
        {
            throw CommandException.WrongUsage($"The time, the input and the measurement must be three different columns. {Listing()}");
        }

        Setpoint = setpoint ?? setpoints.Where(column => column != Input && column != Output).ElementAtOrDefault(place);
        OtherInputs = [.. inputs.Where(column => column != Input && column != Output).Take(MostOtherInputs)];
        HasOwnTimes = request.Time is null && Time is not null && OwnTime(Input) is { } first
            && OwnTime(Output) is { } second && first != second;
    }

    /// <summary>Null if the rows are only counted.</summary>
    public Column? Time { get; }

    public Column Input { get; }

    public Column Output { get; }

    public Column? Setpoint { get; }

    /// <summary>Further actuators, which may disturb the test.</summary>
    public Column[] OtherInputs { get; }

    /// <summary>Whether the names leave open which of the two drives the other.</summary>
    public bool MayBeSwapped { get; }

    /// <summary>Whether each signal has a time column before it, as a trend's pens do.</summary>
    public bool HasOwnTimes { get; }

    public Column? OwnTime(Column signal) =>
        _layout.ValueColumns.FirstOrDefault(column => column.Index == signal.Index - 1 && IsPenTime(column));

    private static string Key(string name) => string.Concat(name.Where(char.IsLetterOrDigit)).ToLowerInvariant();

    private static bool HasUnit(Column column) =>
        TimeUnit.Find(column.Unit) is not null
            || (column.Words.Length > 0 && TimeUnit.Find(column.Words[^1]) is { Name: not ("h" or "d") });

    private bool IsPenTime(Column column) => _times.Contains(column) && (Time is null || _layout.IsClock(column) == _layout.IsClock(Time))
        && !_layout.IsByTag && column.Unit == Time?.Unit;

    private bool IsCounter(Column column) => _layout.Header is not null && column.Words.All(CounterWords.Contains)
        && _layout.Numbers(column) is [var first, var second, var third, ..] && second == first + 1 && third == first + 2;

    // Beside a terminal's stamp, a device may print its own clock without a name.
    private Column[] WithoutOwnClock(Column[] rest, Column? time, Column? chosen) =>
        rest.Length == (chosen is null ? 3 : 2) && time is not null && _times.Contains(time)
            && _layout.RunsOneWay(rest[0]) ? rest[1..] : rest;

    // Of a date, a clock and an elapsed time, the finest; a device's own is better than a terminal's stamp, which waits in buffers.
    // "T" may be a temperature, so it and a bare unit count only after these.
    private Column? FindTime(Column[] columns, LogRequest request)
    {
        Column[] unknown = [.. columns.Where(column => Roles.Of(column) == Role.Unknown && !IsCounter(column))];
        bool isOneTooMany = columns.Length > 2 - new[] { request.Input, request.Output }.Count(name => name is not null);
        return columns.Intersect(_times).Where(KeepsTime)
            .MaxBy(column => _layout.Cells(column).Distinct().Count() * (HasUnit(column) ? 1.05 : 1))
            ?? columns.FirstOrDefault(column => (column.Name == "t" || HasUnit(column)) && _layout.RunsOneWay(column))
            ?? unknown.Take(1).FirstOrDefault(column => isOneTooMany && _layout.RunsOneWay(column));
    }

    // A panel's "Time_ms" counts millionths of a day, which only the clock beside it shows.
    private bool KeepsTime(Column column)
    {
        double[] numbers = _layout.Numbers(column);
        double Span(Column clock) => _layout.Cells(clock).Select(ClockCell.Read).Where(cell => cell?.Form == ClockForm.FromHours)
            .ToArray() is [{ } first, .., { } last]
            ? Math.Abs(Math.IEEERemainder(last.Seconds - first.Seconds, 86400))
            : 0;
        double elapsed =
            _times.Where(clock => clock.Heading != TerminalLine.Heading || !HasUnit(column)).Select(Span).DefaultIfEmpty().Max();
        double unit = column.Words.Prepend(column.Unit).Select(TimeUnit.Find).LastOrDefault(found => found is not null)?.Seconds ?? 1;
        double counted = numbers is [var from, .., var to] ? Math.Abs(to - from) * unit : elapsed;
        return _layout.IsClock(column) || elapsed < 3 || (counted > 43200 && HasUnit(column))
            || Math.Abs(counted - elapsed) < 1 + (elapsed / 2);
    }

    private Column? Named(string option, string? name)
    {
        Column[] columns = _layout.Columns;
        if (name is null)
        {
            return null;
        }

        if (int.TryParse(name, CultureInfo.InvariantCulture, out int number))
        {
            return columns.ElementAtOrDefault(number - 1) ?? throw CommandException.WrongUsage($"{option}: there is no column {number}. {Listing()}");
        }

        string key = Key(name), bare = Key(new Column(0, name).Name);
        bool IsIn(string heading) => key.Length > 1 && Key(heading).Contains(key, StringComparison.Ordinal);
        Func<Column, bool>[] likenesses =
        [
            column => column.Heading == name.Trim() || column.Name == name.Trim(),
            column => Key(column.Heading) == key,
            column => Key(column.Name) == key || Key(column.Name) == bare,
            column => column.OtherNames.Any(other => Key(other) == key),
            column => IsIn(column.Heading) && (option == "--time" || !_layout.IsTime(column)),
            column => column.OtherNames.Prepend(column.Heading).Any(IsIn),
        ];
        return likenesses.Select(isLike => columns.Where(column => column.Heading.Length > 0 && isLike(column)).ToArray()).FirstOrDefault(found => found.Length > 0) switch
        {
            [var only] => only,
            null => throw CommandException.WrongUsage($"{option}: no column is called '{name}'. {Listing()}"),
            var several => throw CommandException.WrongUsage($"{option}: '{name}' could be column {string.Join(" or ", several.Select(column => column.Index + 1))}; give the number. {Listing()}"),
        };
    }

    private CommandException Open(string cause, bool lacksTime = false) => CommandException.WrongUsage(
        $"{cause} Give --input (what drives the process) and "
            + $"--measurement{(lacksTime ? ", and --time or --sample-time" : "")}. {Listing()}");

    private string Listing() => _layout.Columns.All(column => column.Heading is "" or TerminalLine.Heading)
        ? $"The file has {_layout.Columns.Length} columns and no header."
            + (_layout.Columns.Length > 3 && !_layout.Sample.Any(row => row.Cells.Any(cell => cell.AsSpan().ContainsAny('.', ','))) ? " If commas are also its decimal marks, save it with semicolons or tabs between the cells." : "")
        : $"The columns are: {string.Join(", ", _layout.Columns.Where(column => column.Heading.Length > 0).Take(30).Select(column => $"{column.Index + 1} {column}"))}.";
}
