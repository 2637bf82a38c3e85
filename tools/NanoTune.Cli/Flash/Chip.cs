using System.Text.RegularExpressions;
using NanoTune.Cli.Shell;

namespace NanoTune.Cli.Flash;

/// <summary>What nanoff says of the chip on a port.</summary>
internal sealed partial record Chip(string Family, string Name, int FlashMegabytes, bool HasSlowCrystal)
{
    /// <summary>The runtime that serves every revision of the classic ESP32, at its full speed.</summary>
    public const string UsualTarget = "ESP32_REV0";

    private const int LeastMegabytes = 4;

    public string Target => Name.Contains("PICO") ? "ESP32_PICO" : HasSlowCrystal ? "ESP32_PSRAM_XTAL26_REV0" : UsualTarget;

    /// <summary>Reads the answer to <c>--devicedetails</c>.</summary>
    /// <exception cref="CommandException">The firmware cannot run on it. nanoff would only warn, and flash it all the same.</exception>
    public static Chip Read(string details)
    {
        if (Description().Match(details) is not { Success: true } found)
        {
            throw CommandException.Failed($"nanoff did not say what chip this is. Use nanoff {Nanoff.Version}. It said:\n{details.Trim()}");
        }

        string family = found.Groups["family"].Value;
        var chip = new Chip(
            family,
            found.Groups["name"].Success ? found.Groups["name"].Value : family,
            found.Groups["unit"].Value == "MB" ? int.Parse(found.Groups["size"].Value, null) : 0,
            details.Contains("Crystal 26"));
        return chip switch
        {
            { Family: not "ESP32" } => throw CommandException.Failed(
                $"This board has an {family}, and NanoTune needs a classic ESP32, such as an ESP32-DevKitC. Nothing was written."),
            { FlashMegabytes: < LeastMegabytes } => throw CommandException.Failed(
                $"This board has less than the {LeastMegabytes} MB of flash that NanoTune needs. Use another. Nothing was written."),
            _ => chip,
        };
    }

    [GeneratedRegex(
        @"Connected to:\s+(?<family>\S+)( \((?<name>[^\r\n]*)\))?.*?Flash size (?<size>\d{1,4})(?<unit>MB|kB)",
        RegexOptions.Singleline)]
    private static partial Regex Description();
}
