using System.Globalization;
using NanoTune.Cli.Shell;

namespace NanoTune.Cli.Fit.Logs;

/// <summary>Which columns are the time, the process's input and its output: as the user says, else by their names, else by their order.</summary>
internal sealed class ColumnChoice
{
    private const int MostOtherInputs = 2;

    private static readonly string[] TimeWords = ["time", "timestamp", "datetime", "date", "elapsed", "clock", "zeit", "uhrzeit", "tijd", "tid", "temps", "tiempo", "tempo", "czas", "время", "时间", "時間", "時刻"];
    private static readonly string[] SetpointWords = ["sp", "sv", "set", "setpoint", "ref", "reference", "target", "sollwert", "consigne", "consigna", "error"];
    private static readonly string[] CounterWords = ["index", "unnamed", "no", "nr", "n", "id", "row", "sample"];

    // A word that names the signal's part in the loop counts before one that names a thing.
    private static readonly (string[] Words, Role Role)[] Vocabulary =
    [
        (SetpointWords, Role.Other),
        (["pv", "y", "measurement", "measured", "meas", "sensor", "response", "istwert", "messwert", "regelgröße", "mesure"], Role.Output),
        (["input", "u", "op", "co", "mv", "drive", "command", "control", "controller", "actuator", "stellgröße", "stellwert", "eingang", "entrée", "entrada", "commande"], Role.Input),
        (["temp", "temperature", "temperatur", "température", "temperatura", "level", "height", "füllstand", "niveau", "nivel"], Role.Output),
        (["heater", "valve", "pump", "power", "duty", "pwm", "heizung", "ventil", "pumpe", "vanne", "pompe", "bomba", "válvula"], Role.Input),
        (["flow", "pressure", "speed", "durchfluss", "druck", "débit", "caudal"], Role.Output),
        (["output", "out", "ausgang", "sortie", "salida"], Role.Either),
    ];

    private readonly Layout _layout;

    /// <exception cref="CommandException">A column does not exist, or the file leaves the choice open.</exception>
    public ColumnChoice(Layout layout, LogRequest request)
    {
        _layout = layout;
        Column? input = Named("--input", request.Input), output = Named("--output", request.Output);
        Column[] free = [.. layout.ValueColumns.Where(column => column != input && column != output)];
        Time = Named("--time", request.Time) ?? FindTime(free);

        Column[] signals = [.. layout.ValueColumns.Where(column => column != Time && !IsTime(column) && !IsCounter(column) && RoleOf(column) != Role.Other)];
        Column[] With(Role role) => [.. signals.Where(column => RoleOf(column) == role)];
        (Column[] inputs, Column[] outputs, Column[] either) = (With(Role.Input), With(Role.Output), With(Role.Either));

        // "Output" is the controller's beside a measurement, and the process's beside an input. Beside a setpoint, "input" may be the controller's too.
        bool isControllerSide = outputs.Length == 0 && either.Length > 0 && inputs.Any(column => column.Words is ["input"]) && layout.Columns.Any(column => RoleOf(column) == Role.Other);
        if (isControllerSide && (input ?? output) is null)
        {
            throw Open("Beside a setpoint, 'input' and 'output' could be the controller's or the process's.");
        }

        (inputs, outputs) = (inputs.Length == 0 && outputs.Length > 0 ? either : inputs, outputs.Length == 0 && inputs.Length > 0 ? either : outputs);
        int place = request.Loop > 1 ? request.Loop - 1 : Math.Max(0, Math.Max(Array.IndexOf(inputs, input), Array.IndexOf(outputs, output)));
        Column? Pick(Column[] columns, Column? taken) => (columns.ElementAtOrDefault(place) ?? columns.FirstOrDefault()) is var column && column != taken ? column : null;
        input ??= Pick(inputs, output);
        output ??= Pick(outputs, input);

        Column[] rest = [.. signals.Where(column => column != input && column != output)];
        MayBeSwapped = (input is null && output is null) || ((request.Input ?? request.Output) is null && either.Contains(output));
        (Input, Output) = (input, output, rest) switch
        {
            ({ } one, { } other, _) => (one, other),
            ({ } one, null, [var other]) => (one, other),
            (null, { } other, [var one]) => (one, other),
            (null, null, [var one, var other]) => (one, other),
            _ when signals.Length < 2 => throw CommandException.Failed(
                $"A fit needs the time, the process's input and its output, but {(layout.ValueColumns.Any(column => RoleOf(column) == Role.Other) ? "apart from the setpoint " : "")}there are numbers only in {string.Join(" and ", signals.Prepend(Time))}. {Listing()}"),
            _ => throw Open("The names do not tell which columns to fit."),
        };
        if (Input == Output || Input == Time || Output == Time)
        {
            throw CommandException.WrongUsage($"The time, the input and the output must be three different columns. {Listing()}");
        }

        OtherInputs = [.. inputs.Where(column => column != Input && column != Output).Take(MostOtherInputs)];
    }

    private enum Role
    {
        Unknown,
        Input,
        Output,
        Either,
        Other,
    }

    public Column Time { get; }

    public Column Input { get; }

    public Column Output { get; }

    /// <summary>Further actuators, which may disturb the test.</summary>
    public Column[] OtherInputs { get; }

    /// <summary>Whether only their order, or the word "output", told the input from the output.</summary>
    public bool MayBeSwapped { get; }

    /// <summary>Whether a column holds clock times or dates.</summary>
    public bool IsClock(Column column) => Cells(column).Count(cell => ClockCell.Read(cell) is not null) > Cells(column).Count(cell => NumberCell.Read(cell) is not null);

    private static Role RoleOf(Column column) => Vocabulary.FirstOrDefault(entry => column.Words.Intersect(entry.Words).Any()).Role;

    private static string Key(string name) => string.Concat(name.Where(char.IsLetterOrDigit)).ToLowerInvariant();

    private IEnumerable<string> Cells(Column column) => _layout.Sample.Select(row => row[column.Index]);

    private bool IsTime(Column column) => IsClock(column) || (column.Words.Intersect(TimeWords).Any() && RoleOf(column) == Role.Unknown);

    private bool IsCounter(Column column) =>
        _layout.Header is not null && column.Words.All(CounterWords.Contains)
        && Cells(column).Take(3).Select(NumberCell.Read).ToArray() is [{ } first, { } second, { } third] && second.Value == first.Value + 1 && third.Value == first.Value + 2;

    // Of a date, a clock and an elapsed time, the finest. "T" may be a temperature, so it and a bare unit count only after these.
    private Column FindTime(Column[] columns) =>
        columns.Where(IsTime).MaxBy(column => Cells(column).Distinct().Count())
        ?? columns.FirstOrDefault(column => column.Name == "t" || TimeUnit.Find(column.Unit) is not null || (column.Words.Length > 0 && TimeUnit.Find(column.Words[^1]) is { Name: not ("h" or "d") }))
        ?? columns.FirstOrDefault(column => RoleOf(column) == Role.Unknown && !IsCounter(column))
        ?? throw Open("No column looks like the time.");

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
        Func<Column, bool>[] likenesses =
        [
            column => column.Heading == name.Trim() || column.Name == name.Trim(),
            column => Key(column.Heading) == key,
            column => Key(column.Name) == key || Key(column.Name) == bare,
            column => key.Length > 1 && Key(column.Heading).Contains(key, StringComparison.Ordinal),
        ];
        return likenesses.Select(isLike => columns.Where(column => column.Heading.Length > 0 && isLike(column)).ToArray()).FirstOrDefault(found => found.Length > 0) switch
        {
            [var only] => only,
            null => throw CommandException.WrongUsage($"{option}: no column is called '{name}'. {Listing()}"),
            var several => throw CommandException.WrongUsage($"{option}: '{name}' could be column {string.Join(" or ", several.Select(column => column.Index + 1))}; give the number. {Listing()}"),
        };
    }

    private CommandException Open(string cause) =>
        CommandException.WrongUsage($"{cause} Give --time, --input (what drives the process) and --output (the measurement). {Listing()}");

    private string Listing() => _layout.Header is null
        ? $"The file has {_layout.Columns.Length} columns and no header."
            + (_layout.Columns.Length > 3 && !_layout.Sample.Any(row => row.Cells.Any(cell => cell.AsSpan().ContainsAny('.', ','))) ? " If commas are also its decimal marks, save it with semicolons or tabs between the cells." : "")
        : $"The columns are: {string.Join(", ", _layout.Columns.Where(column => column.Heading.Length > 0).Take(30).Select(column => $"{column.Index + 1} {column}"))}.";
}
