using System.Globalization;
using NanoTune.Cli.Shell;

namespace NanoTune.Cli.Simulation;

/// <summary>A setting and its value, as the console takes them.</summary>
internal sealed record Assignment(string Key, string Value)
{
    public Assignment(string key, double value)
        : this(key, value.ToString("G9", CultureInfo.InvariantCulture))
    {
    }

    /// <summary>The value, if it is a number.</summary>
    public double? Number => double.TryParse(Value, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) && double.IsFinite(number) ? number : null;

    /// <summary>Reads <c>KEY=VALUE</c>.</summary>
    public static Assignment Parse(string text) =>
        text.ToLowerInvariant().Split('=', 2, StringSplitOptions.TrimEntries) is [{ Length: > 0 } key, { Length: > 0 } value]
            ? new Assignment(key, value)
            : throw CommandException.WrongUsage($"--set takes KEY=VALUE, such as 1.tune.ms=1.4, not '{text}'.");

    public override string ToString() => $"{Key}={Value}";
}
