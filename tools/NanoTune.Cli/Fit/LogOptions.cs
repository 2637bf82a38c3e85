using System.CommandLine;
using NanoTune.Cli.Fit.Logs;
using NanoTune.Cli.Shell;

namespace NanoTune.Cli.Fit;

/// <summary>The argument and the options that say how to read a log.</summary>
internal sealed class LogOptions
{
    private const string Detect = "detect";

    private readonly Argument<string> _file =
        new("FILE") { Description = $"A CSV, TSV or xlsx file, or a terminal's capture, of up to {LogFile.MostRows:N0} rows." };
    private readonly Option<string?> _time = Column("--time", "The time's column: a name, or a number from 1.");
    private readonly Option<string?> _input = Column("--input", "The column of what drives the process, such as the pump.", "--actuator");
    private readonly Option<string?> _output = Column("--measurement", "The measurement's column.", "--output");
    private readonly Option<string?> _setpoint = Column("--setpoint", "The setpoint's column, in a log of a closed loop.");
    private readonly Option<double?> _sampleTime = Options.OptionalNumber(
        "--sample-time", "The seconds between rows, if no column has the time.", "a number above 0", time => time is > 1e-9 and < 1e9);
    private readonly Option<int> _loop = Options.Whole("--loop", "The loop to load the gains into, and to take from a log of two.", 1, 2, 1);
    private readonly Option<SignalSpan?> _inputSpan =
        Span("--input-span", "The input's values at 0 % and 100 % of the device's output, such as 0..255.", "--actuator-span");
    private readonly Option<SignalSpan?> _outputSpan =
        Span("--measurement-span", "The measurement's values at 0 % and 100 % of the sensor's span, such as 0..30.", "--output-span");
    private readonly Option<double?> _from = Options.OptionalNumber("--from", "Fit from this long after the first row, in the log's unit of time.", "a number of 0 or more", value => value >= 0);
    private readonly Option<double?> _to = Options.OptionalNumber("--to", "Fit until this long after the first row.", "a number above 0", value => value > 0);
    private readonly Option<double?> _inputBefore = Options.OptionalNumber("--input-before", "The input before the first row, if the log starts with its step.", "a number", value => Math.Abs(value) < 1e30);
    private readonly Option<string> _timeUnit = Options.Choice("--time-unit", "What the time counts.", [Detect, .. TimeUnit.All.Select(unit => unit.Name)], Detect);
    private readonly Option<string> _decimal = Options.Choice("--decimal", "The decimal mark, where 1,234 could mean two things.", [Detect, "point", "comma"], Detect);
    private readonly Option<string?> _sheet = new("--sheet") { Description = "A workbook's sheet: a name, or a number from 1. Without it, the first with a table of numbers." };

    /// <summary>Adds them to <paramref name="command"/>.</summary>
    public LogOptions(Command command)
    {
        _inputBefore.Aliases.Add("--actuator-before");
        command.Add(_file);
        Array.ForEach<Option>([_time, _sampleTime, _input, _output, _setpoint, _loop, _inputSpan, _outputSpan], command.Add);
        Array.ForEach<Option>([_from, _to, _inputBefore, _timeUnit, _decimal, _sheet], command.Add);
    }

    public LogRequest Read(ParseResult parsed) => new(parsed.GetRequiredValue(_file))
    {
        Sheet = parsed.GetValue(_sheet),
        Time = parsed.GetValue(_time),
        SampleTime = parsed.GetValue(_sampleTime) is not null && parsed.GetValue(_time) is not null
            ? throw CommandException.WrongUsage("Give --time or --sample-time, not both.")
            : parsed.GetValue(_sampleTime),
        Setpoint = parsed.GetValue(_setpoint),
        Input = parsed.GetValue(_input),
        Output = parsed.GetValue(_output),
        Loop = parsed.GetValue(_loop),
        TimeUnit = TimeUnit.Find(parsed.GetRequiredValue(_timeUnit)),
        DecimalMark = parsed.GetValue(_decimal) switch { "point" => '.', "comma" => ',', _ => null },
        InputSpan = parsed.GetValue(_inputSpan),
        OutputSpan = parsed.GetValue(_outputSpan),
        From = parsed.GetValue(_from),
        To = parsed.GetValue(_to) <= parsed.GetValue(_from) ? throw CommandException.WrongUsage("--to must be later than --from.") : parsed.GetValue(_to),
        InputBefore = parsed.GetValue(_inputBefore),
    };

    private static Option<string?> Column(string name, string description, params string[] aliases) =>
        new(name, aliases) { Description = description, HelpName = "COL" };

    private static Option<SignalSpan?> Span(string name, string description, string alias) => new(name, alias)
    {
        Description = description,
        HelpName = "LOW..HIGH",
        CustomParser = result =>
        {
            SignalSpan? span = SignalSpan.Read(result.Tokens[0].Value);
            if (span is null)
            {
                result.AddError($"{name} must be two different numbers, as in 0..30, not '{result.Tokens[0].Value}'.");
            }

            return span;
        },
    };
}
