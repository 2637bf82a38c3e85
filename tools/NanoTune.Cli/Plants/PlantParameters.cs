using System.Globalization;
using NanoTune.Cli.Shell;

namespace NanoTune.Cli.Plants;

/// <summary>The <c>name=value,name=value</c> after a plant's name.</summary>
internal sealed class PlantParameters
{
    private readonly Dictionary<string, string> _given = [];
    private readonly List<string> _known = [];

    public PlantParameters(string text)
    {
        foreach (string part in text.Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries))
        {
            string[] sides = part.Split('=', 2, StringSplitOptions.TrimEntries);
            _given[sides[0]] = sides.Length == 2
                ? sides[1]
                : throw CommandException.WrongUsage($"A plant's parameter is written name=value, with a decimal point, and '{part}' is not.");
        }
    }

    /// <summary>The value given for a parameter, or null.</summary>
    public double? Take(string name, double least, double most)
    {
        _known.Remove(name);
        _known.Add(name);
        if (!_given.Remove(name, out string? text))
        {
            return null;
        }

        return double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && value >= least && value <= most
            ? value
            : throw CommandException.WrongUsage($"The plant's {name} must be a number from {least} to {most}, not '{text}'.");
    }

    public void RefuseUnused(string plant)
    {
        if (_given.Keys.FirstOrDefault() is { } name)
        {
            throw CommandException.WrongUsage(_known.Count == 0 ? $"The plant {plant} takes no parameters." : Spelling.Unknown($"{plant} parameter", name, _known));
        }
    }
}
