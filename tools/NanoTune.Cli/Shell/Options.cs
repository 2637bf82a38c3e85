using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;

namespace NanoTune.Cli.Shell;

/// <summary>Options that check their own values. One with no <c>fallback</c> is required.</summary>
internal static class Options
{
    public static Option<bool> Json() => new("--json") { Description = "Print one JSON object and nothing else." };

    /// <summary>A number above 0.</summary>
    public static Option<double> Positive(string name, string description, double? fallback = null) =>
        Number(name, description, "a number above 0", value => value > 0, fallback);

    /// <summary>A number of 0 or more.</summary>
    public static Option<double> NotNegative(string name, string description, double? fallback = null) =>
        Number(name, description, "a number of 0 or more", value => value >= 0, fallback);

    /// <summary>A finite number that meets a condition, which <paramref name="wanted"/> puts in words.</summary>
    public static Option<double> Number(string name, string description, string wanted, Func<double, bool> isAllowed, double? fallback = null) =>
        Checked(name, description, fallback, result => ParseNumber(result, name, wanted, isAllowed));

    /// <summary>Like <see cref="Number"/>, but null when it is not given.</summary>
    public static Option<double?> OptionalNumber(string name, string description, string wanted, Func<double, bool> isAllowed) =>
        new(name) { Description = description, CustomParser = result => ParseNumber(result, name, wanted, isAllowed) };

    /// <summary>A whole number within bounds.</summary>
    public static Option<int> Whole(string name, string description, int least, int most, int? fallback = null) =>
        Checked(name, description, fallback, result =>
        {
            if (!int.TryParse(result.Tokens[0].Value, CultureInfo.InvariantCulture, out int value) || value < least || value > most)
            {
                result.AddError($"{name} must be a whole number from {least} to {most}, not '{result.Tokens[0].Value}'.");
            }

            return value;
        });

    /// <summary>One of some lower-case names, typed in any case.</summary>
    public static Option<string> Choice(string name, string description, IReadOnlyCollection<string> choices, string? fallback = null)
    {
        var option = new Option<string>(name) { Description = description, HelpName = string.Join('|', choices), Required = fallback is null };
        option.DefaultValueFactory = fallback is null ? null : _ => fallback;
        option.CustomParser = result =>
        {
            string choice = result.Tokens[0].Value.ToLowerInvariant();
            if (!choices.Contains(choice))
            {
                result.AddError(Spelling.Unknown(name.TrimStart('-'), result.Tokens[0].Value, choices));
            }

            return choice;
        };
        return option;
    }

    /// <summary>Where to write an HTML report. A path that cannot be a file is refused before the work starts.</summary>
    public static Option<string?> Report(string description = "Write a self-contained HTML report to this file.")
    {
        var option = new Option<string?>("--report") { Description = description, HelpName = "FILE" };
        option.Validators.Add(result =>
        {
            string path = result.Tokens.Count > 0 ? result.Tokens[^1].Value : "";
            if (path.Length == 0 || Directory.Exists(path))
            {
                result.AddError($"--report needs a file's name, and '{path}' is not one.");
            }
            else if (Path.GetDirectoryName(Path.GetFullPath(path)) is var folder && !Directory.Exists(folder))
            {
                result.AddError($"--report: the folder '{folder}' does not exist.");
            }
        });
        return option;
    }

    private static double ParseNumber(ArgumentResult result, string name, string wanted, Func<double, bool> isAllowed)
    {
        string text = result.Tokens[0].Value;
        if (!double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) || !double.IsFinite(value) || !isAllowed(value))
        {
            result.AddError($"{name} must be {wanted}, not '{text}'.{(text.Contains(',') ? " Write decimals with a point, not a comma." : "")}");
        }

        return value;
    }

    private static Option<T> Checked<T>(string name, string description, T? fallback, Func<ArgumentResult, T> parse)
        where T : struct => new(name)
        {
            Description = description,
            Required = fallback is null,
            CustomParser = parse,
            DefaultValueFactory = fallback is { } value ? _ => value : null,
        };
}
