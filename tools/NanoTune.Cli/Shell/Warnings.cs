using Spectre.Console;

namespace NanoTune.Cli.Shell;

/// <summary>One look for every warning in the terminal.</summary>
internal static class Warnings
{
    /// <summary>Writes a line that begins with "Warning:", in yellow where there is colour.</summary>
    public static void WriteWarning(this IAnsiConsole console, string text) =>
        console.MarkupLineInterpolated($"[yellow][bold]Warning:[/] {text}[/]");
}
